"""What a step's buttons do to its answers, besides saving them."""

from collections.abc import Mapping

from worksheets.catalog.common.ingredient_questions import UPLOAD
from worksheets.catalog.form import Sheet
from worksheets.catalog.questions import Action, Step, Suggestion
from worksheets.models import User, Worksheet
from worksheets.services.companies import products
from worksheets.web.drafts import heat_input_prompts
from worksheets.web.drafts.joined_steps import slugs_in

CHANGE_THE_PRODUCT = "change-product"


def suggestions(worksheet: Worksheet, sheet: Sheet, step: Step) -> dict[str, Suggestion]:
    """By the action that takes each."""
    return {**_numbered(step), **products.products_to_offer(worksheet, sheet, step)}


def _numbered(step: Step) -> dict[str, Suggestion]:
    return {f"suggestion-{number}": each for number, each in enumerate(step.suggestions)}


def take_action(action: str, worksheet: Worksheet, sheet: Sheet, step: Step) -> tuple[Mapping[str, str], str]:
    """The answers that it changes, and where to go.

    That is "continue", "stay", "stay:<key>", "go:<step>", "then:<step>" or `UPLOAD`.
    """
    if suggestion := _numbered(step).get(action):
        return suggestion.answers, "stay"
    if action.startswith("unit:"):
        return heat_input_prompts.answered_by(action, worksheet, sheet), "continue"
    if copy := products.answers_for_chosen_product(worksheet, sheet, step, action):
        return copy, "stay"
    return take_form_action(action, sheet, step)


def take_form_action(action: str, sheet: Sheet, step: Step) -> tuple[Mapping[str, str], str]:
    """Like `take_action`, for Continue and for the buttons that the form itself defines on a step."""
    pressed = next((each for each in step.actions if action == f"do:{each.name}"), None)
    if action == "continue" or (pressed and pressed.checks):
        for each in step.actions:
            if each.on_continue and (changes := each.changes(sheet.answers)):
                return changes, _destination(each)
    return (pressed.changes(sheet.answers), _destination(pressed)) if pressed else ({}, action)


def _destination(action: Action) -> str:
    if action.name == UPLOAD:
        return UPLOAD
    if action.then:
        return f"{'then' if action.checks else 'go'}:{action.then}"
    return f"stay:{action.after}"


def after_saving(action: str, user: User, worksheet: Worksheet, sheet: Sheet, slug: str) -> str:
    """Keep the company's products in step with a worksheet's. Returns what to tell the person, if anything."""
    if action == "continue" or action == "exit" or action.startswith("then:"):
        products.add_new_products(user, worksheet, sheet)
    for mismatch in products.mismatches(worksheet, sheet) if action == CHANGE_THE_PRODUCT else ():
        if mismatch.step.slug in slugs_in(slug):
            count = products.save_product(user, mismatch.product, mismatch.product.name, mismatch.facts)
            return changed_in_words(mismatch.product.name, count)
    return ""


def changed_in_words(name: str, drafts: int) -> str:
    others = f" {drafts} draft{'s' * (drafts != 1)} changed with it." if drafts else ""
    return f"{name} is saved for the whole company.{others} Signed records stay as they are."
