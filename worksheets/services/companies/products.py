"""A company's products. Changing one changes the drafts that use it, and never a signed record."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from worksheets.catalog import all_forms, product_library
from worksheets.catalog.form import Sheet
from worksheets.catalog.library import Facts, name_key
from worksheets.catalog.questions import Step, Suggestion
from worksheets.errors import Refusal
from worksheets.models import Company, Product, State, User, Worksheet
from worksheets.services.core import access, events
from worksheets.services.core.transactions import writing
from worksheets.services.drafts import updating
from worksheets.text import whole_number


def facts_by_name(company_id: int) -> dict[str, Facts]:
    return dict(Product.objects.filter(company=company_id).values_list("key", "facts"))


def products_to_offer(worksheet: Worksheet, sheet: Sheet, step: Step) -> dict[str, Suggestion]:
    """The company's products, for a step that has none yet.

    Each is keyed by the action of the button that chooses it.
    """
    library, prefix = sheet.form.library, step.library_prefix
    if library is None or prefix is None or library.facts_in(sheet.answers, prefix):
        return {}
    return {f"product-{each.pk}": _offer(each, sheet, prefix) for each in worksheet.company.products.all()}


def _offer(product: Product, sheet: Sheet, prefix: str) -> Suggestion:
    library = product_library()
    answers = {**library.copy_of(product.facts, sheet.answers, prefix), f"{prefix}name": product.name}
    return Suggestion(product.name, library.describe(product.facts), answers)


def answers_for_chosen_product(worksheet: Worksheet, sheet: Sheet, step: Step, action: str) -> Mapping[str, str]:
    """The answers that copy the product which an action names."""
    number = whole_number(action.removeprefix("product-"))
    is_meant = step.library_prefix is not None and action.startswith("product-")
    product = worksheet.company.products.filter(pk=number).first() if number and is_meant else None
    return _offer(product, sheet, step.library_prefix or "").answers if product else {}


@dataclass(frozen=True)
class Mismatch:
    """A worksheet's copy says something other than the company's product of the same name."""

    step: Step
    product: Product
    facts: Facts  # as the worksheet's copy has them


def mismatches(worksheet: Worksheet, sheet: Sheet) -> list[Mismatch]:
    copies = list(_copies(sheet))
    kept = worksheet.company.products.filter(key__in=[name_key(name) for _, name, _ in copies]) if copies else ()
    by_key = {product.key: product for product in kept}
    found = ((step, by_key.get(name_key(name)), facts) for step, name, facts in copies)
    return [Mismatch(step, product, facts) for step, product, facts in found if product and product.facts != facts]


def add_new_products(user: User, worksheet: Worksheet, sheet: Sheet) -> None:
    """Add to the company's products those of a worksheet that are complete, and that it lacks."""
    if not (copies := list(_copies(sheet))):
        return
    with writing():
        known = facts_by_name(worksheet.company.pk)
        for _, name, facts in copies:
            if name_key(name) not in known:
                known[name_key(name)] = facts
                save_product(user, Product(company=worksheet.company), name, facts)


def _copies(sheet: Sheet) -> Iterator[tuple[Step, str, Facts]]:
    """The products on a worksheet that have a name, and nothing wrong with their facts."""
    if (library := sheet.form.library) is None:
        return
    for step in sheet.steps:
        if step.library_prefix is None or not (name := sheet.known.get(f"{step.library_prefix}name")):
            continue
        wrong = (q.key.removeprefix(step.library_prefix) for q in step.questions if q.key in sheet.errors)
        if not any(map(library.is_a_fact, wrong)):
            yield step, name, library.facts_in(sheet.answers, step.library_prefix)


def save_product(user: User, product: Product, name: str, facts: Facts) -> int:
    """Save a product, and return how many drafts changed with it."""
    with writing():
        access.require_member(user, product.company)
        others = product.company.products.exclude(pk=product.pk)
        if others.filter(key=name_key(name)).exists():
            raise Refusal(f"{product.company} already has a product named {name}.", "name")
        if product.pk and not Product.objects.filter(pk=product.pk, version=product.version).exists():
            raise Refusal("Someone has changed this product since you opened it. Save again to put yours in its place.")
        old_key = product.key
        is_new = product.pk is None
        product.name, product.key, product.facts = name, name_key(name), facts
        product.version += 0 if is_new else 1
        product.save()
        events.log("product-saved", user, company=product.company_id, name=name)
        return 0 if is_new else _change_drafts(user, product, old_key)


def _change_drafts(user: User, product: Product, old_key: str) -> int:
    library, changed = product_library(), 0
    for worksheet in (each for each in worksheets_of(product.company) if each.editable):
        changes = library.updates(worksheet.answers, {old_key: product.facts})
        for prefix in library.prefixes(worksheet.answers) if old_key != product.key else ():
            if name_key(worksheet.answers.get(f"{prefix}name", "")) == old_key:
                changes[f"{prefix}name"] = product.name
        if changes:
            updating.update_draft(user, worksheet, changes)
            changed += 1
    return changed


def remove_product(user: User, product: Product) -> None:
    """Remove a product from its company's list. Worksheets keep their copies of it."""
    with writing():
        access.require_member(user, product.company)
        events.log("product-removed", user, company=product.company_id, name=product.name)
        product.delete()


def worksheets_of(company: Company) -> list[Worksheet]:
    """The company's worksheets that can hold products."""
    form_ids = [form.id for form in all_forms().values() if form.library]
    found = Worksheet.objects.filter(equipment__facility__company=company, form_id__in=form_ids)
    return list(found.exclude(state=State.DISCARDED).select_related("equipment__facility__company").order_by("pk"))


def worksheets_by_product(company: Company) -> dict[str, list[Worksheet]]:
    """The worksheets that use each product, by the product's key."""
    library = product_library()
    by_key: dict[str, list[Worksheet]] = {}
    for worksheet in worksheets_of(company):
        names = (worksheet.answers.get(f"{prefix}name", "") for prefix in library.prefixes(worksheet.answers))
        for key in set(map(name_key, names)):
            by_key.setdefault(key, []).append(worksheet)
    return by_key
