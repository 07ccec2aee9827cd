"""The coating worksheet's questions: a step for each product, and how the products are applied."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from functools import lru_cache, partial

from worksheets.calc.factors import Tables
from worksheets.calc.units import Dimension
from worksheets.catalog.common import identical_units, ingredient_questions, yearly_use
from worksheets.catalog.common.contents import Content, densest
from worksheets.catalog.forms.coating import use
from worksheets.catalog.inputs import numbers_ever_used
from worksheets.catalog.questions import Action, Amount, Question, Step, Suggestion, Text, YesNo

MOST_PRODUCTS, MATERIALS = 50, "materials/"
TOO_MANY = f"A worksheet takes up to {MOST_PRODUCTS} products. Keep each step's worst, or put the rest on a second one."
TRANSFER, SUGGESTED = "transfer_efficiency", "default-transfer-efficiency"
MIXED_IN = "mixed_in"
USE_IN_THIS_BOOTH = ("rate", "step", MIXED_IN)
_TAKES_TURNS = "If it is used instead of another product"
# For each row of the suggested efficiencies, the ways of applying paint that an equipment list's notes may name.
_SPRAYS = {
    "spray": ("conventional", "airless"),
    "air-assisted": ("air-assisted",),
    "electrostatic": ("electrostatic",),
    "hvlp": ("hvlp",),
    "dip": ("dip",),
    "by-hand": ("brush",),
}
_HOURS_WORKED = yearly_use.hours_question("it")


def by_product(answers: Mapping[str, str]) -> dict[int, dict[str, str]]:
    """The answers under each product's number, so that a large booth's are looked through once."""
    by_text: dict[str, dict[str, str]] = defaultdict(dict)
    for key, text in answers.items():
        if key.startswith(MATERIALS):
            by_text[key.split("/", 2)[1]][key] = text
    numbers = numbers_ever_used(dict.fromkeys(by_text, ""), "", MOST_PRODUCTS)
    return {number: by_text[str(number)] for number in numbers}


def product_steps(answers: Mapping[str, str], count: int | None = None) -> list[Step]:
    """A step for each product, including any that was removed, and a spare step while there is room.

    `count` is the number of identical booths, if it is known.
    """
    products = by_product(answers)
    numbers = range(1, min(max(products, default=0) + 1, MOST_PRODUCTS) + 1)
    used = [number for number in numbers if any(products.get(number, {}).values())] or [1]
    return [_product_step(number, products.get(number, {}), tuple(used), count) for number in numbers]


def slug_of(number: int) -> str:
    return f"product-{number}"


def _product_step(number: int, own: Mapping[str, str], used: tuple[int, ...], count: int | None) -> Step:
    name = " ".join(own.get(f"{MATERIALS}{number}/name", "").split())[:80]
    step = _cached_product_step(number, name, tuple(own), tuple(map(bool, own.values())), used)
    product_name, amount, *others = step.questions
    about_use = identical_units.asking_whose(amount, own.get(amount.key, ""), count)
    if number == used[0]:  # The hours are the booth's, so they are asked once, beside its first product.
        about_use.append(_HOURS_WORKED)
    return replace(step, questions=[product_name, *about_use, *others])


@lru_cache(maxsize=128)
def _cached_product_step(
    number: int, name: str, keys: tuple[str, ...], filled: tuple[bool, ...], used: tuple[int, ...]
) -> Step:
    """Its questions follow from which boxes are filled, and not from what is in them."""
    own = {key: "filled" if is_filled else "" for key, is_filled in zip(keys, filled, strict=True)}
    prefix, subject, is_spare = f"{MATERIALS}{number}/", f"Product {number}", number not in used
    ingredients = ingredient_questions.questions(own, prefix, subject, per_gallon=True, must_say=not is_spare)
    actions = ingredient_questions.actions(prefix, ingredients)
    if free := _free_number(number, used):
        actions.append(Action("add", "Add another product", then=slug_of(free), checks=True))
    if not is_spare and any(filled):
        actions.append(_remove_action(number, prefix, used))
    return Step(
        slug_of(number),
        name or subject,
        name or ("What is used here?" if used == (number,) else "Add a product"),
        [*product_questions(prefix, subject, is_spare), *ingredients],
        "Enter each paint, ink, adhesive, thinner and clean-up solvent, with its safety data sheet in hand."
        + ("" if free else f" {TOO_MANY}"),
        lines=(f"W{number}", f"R{number}", *(("PTE", "Eh") if number == used[0] else ())),
        suggestions_title="Your company's products",
        actions=actions,
        within="Products",
        is_spare=is_spare,
        library_prefix=prefix,
        terms=("safety-data-sheet", "voc", "hap", "cas-number"),
    )


def _free_number(number: int, used: tuple[int, ...]) -> int | None:
    return next((other for other in range(1, MOST_PRODUCTS + 1) if other not in (*used, number)), None)


def _remove_action(number: int, prefix: str, used: tuple[int, ...]) -> Action:
    remaining = next((other for other in used if other != number), 1)
    return Action("remove", "Remove this product", partial(_cleared_answers, prefix), then=slug_of(remaining))


def _cleared_answers(prefix: str, answers: Mapping[str, str]) -> dict[str, str]:
    return {key: "" for key in answers if key.startswith(prefix)}


@lru_cache(maxsize=256)
def product_questions(prefix: str, subject: str, is_spare: bool) -> tuple[Question, ...]:
    needed_with = (f"{prefix}name",) if is_spare else ()  # once anything is typed, it is no longer spare
    return (
        Text(
            key=f"{prefix}name",
            label="Product's name",
            missing="Enter the product's name.",
            needed_with=needed_with,
            longest=80,
            subject=subject,
        ),
        use.question(prefix, subject, needed_with),
        Text(
            key=f"{prefix}step",
            label="Step of the job",
            hint="Such as “Primer” or “Top coat”. Give the same step to products that take turns, such as two "
            "colors, and only the worst counts. A product with no step adds to all the others.",
            longest=40,
            subject=subject,
            group=_TAKES_TURNS,
        ),
        YesNo(
            key=prefix + MIXED_IN,
            label="Is it used together with the other products of its step?",
            hint="A part B, hardener, catalyst, reducer or thinner is mixed in.",
            options={"no": "No, it is used instead of them", "yes": "Yes, it is mixed in or used at the same time"},
            subject=subject,
            group=_TAKES_TURNS,
        ),
        Content(
            key=f"{prefix}voc",
            label="VOC content",
            hint="As applied, in lb/gal, g/L or percent by weight, from section 9 of the data sheet. Use its “actual” "
            "or “material” figure: the “regulatory” or “less water” one is another quantity.",
            missing="Enter the VOC content. If it has none, enter 0%.",
            needed_with=needed_with,
            subject=subject,
        ),
        Amount(
            key=f"{prefix}density",
            label="Density",
            hint="Such as 9.2 lb/gal. For a specific gravity or relative density, add SG, as in 0.83 SG.",
            needed_when="with any content in percent, or with use in pounds",
            dimensions=[Dimension.PER_GALLON],
            most=int(densest()),
            subject=subject,
        ),
        Content(
            key=f"{prefix}solids",
            label="Solids",
            hint="In lb/gal or percent by weight, not by volume. For a solvent, enter 0%.",
            subject=subject,
        ),
    )


def application_step(tables: Tables) -> Step:
    transfer = Amount(
        key=TRANSFER,
        label="Transfer efficiency",
        hint="The percent of the solids that lands on the work. If you apply them in several ways, give the lowest. "
        "Without it we assume the lowest of the usual figures.",
        dimensions=[Dimension.PERCENT],
        bare_unit="%",
        allow_zero=True,
        most=100,
        noted=("spray",),
    )
    usual = [
        Suggestion(row.label, f"{row.value}%", {TRANSFER: row.value}, likely_if={"spray": _SPRAYS.get(row.key, ())})
        for row in tables[SUGGESTED].rows
        if row.value
    ]
    title = "How are the products applied?"
    return Step(
        "application",
        "Application",
        title,
        [transfer],
        suggestions=usual,
        suggestions_title="Usual figures",
        terms=("transfer-efficiency",),
    )
