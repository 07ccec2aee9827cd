"""A company's paints and solvents, and the page on which one is entered or changed."""

from collections.abc import Mapping
from typing import Any

from django.contrib import messages
from django.http import HttpResponseBase
from django.shortcuts import redirect, render

from worksheets.catalog import product_library
from worksheets.catalog.form import Sheet
from worksheets.errors import Refusal
from worksheets.models import Company, Product
from worksheets.services.companies import products
from worksheets.services.core import access, factor_tables
from worksheets.text import storable
from worksheets.web.core.permissions import BOTH, WRITE, Request, signed_in
from worksheets.web.core.tables import Table
from worksheets.web.drafts import data_sheet, step_actions
from worksheets.web.drafts.step_form import StepForm, feedback, is_plainly_wrong, save_origin_in, typed_in

ON_A_PAGE = 100


@signed_in(access.companies, guests=True)
def product_list(request: Request, company: Company) -> HttpResponseBase:
    used, library = products.worksheets_by_product(company), product_library()

    def words(each: Product) -> str:
        return " ".join([each.name, *each.facts.values()])

    sorts = {"Most used": lambda each: -len(used.get(each.key, []))}
    table = Table(request, "products", list(company.products.all()), words, sorts, order="Name", size=ON_A_PAGE)
    rows = [(each, library.describe(each.facts), used.get(each.key, [])) for each in table.rows]
    context = {"company": company, "within": company, "rows": rows, "table": table}
    return render(request, "companies/products.html", context)


@signed_in(access.companies, BOTH, upload=data_sheet.LARGEST_FILE, guests=True)
def product_new(request: Request, company: Company) -> HttpResponseBase:
    return _edit(request, Product(company=company))


@signed_in(access.products, BOTH, upload=data_sheet.LARGEST_FILE, guests=True)
def product(request: Request, found: Product) -> HttpResponseBase:
    if "remove" in request.POST:
        products.remove_product(request.user, found)
        messages.success(request, f"{found} is off the list. Worksheets that use it keep their copy.")
        return redirect("products", found.company_id)
    return _edit(request, found)


@signed_in(methods=WRITE, repeatable=True, guests=True)
def product_readings(request: Request) -> HttpResponseBase:
    """What we understand by the page as it stands. Nothing is saved."""
    sheet = _as_sent(request)
    return render(request, "wizard/feedback.html", {"feedback": feedback(sheet, sheet.steps[0], sheet.errors)})


def _edit(request: Request, found: Product) -> HttpResponseBase:
    if request.method != "POST":
        return _page(request, found, _filled({**found.facts, "name": found.name}), {}, found.version)
    sheet, version = _as_sent(request), save_origin_in(request.POST).version
    changes, action = step_actions.take_form_action(request.POST.get("action", "continue"), sheet, sheet.steps[0])
    if action == step_actions.UPLOAD:
        return data_sheet.upload_for_unsaved_page(
            request, sheet, found.company, lambda changes: _unsaved_page(request, found, sheet, changes, version)
        )
    if action != "continue":
        return _unsaved_page(request, found, sheet, changes, version)
    if sheet.errors:
        return _page(request, found, sheet, sheet.errors, version)
    latest, found.version = found.version, version if found.pk else found.version
    try:
        count = products.save_product(
            request.user, found, sheet.known["name"], product_library().facts_in(sheet.answers, "")
        )
    except Refusal as refusal:
        return _page(request, found, sheet, {refusal.field: str(refusal)}, version if refusal.field else latest)
    messages.success(request, step_actions.changed_in_words(found.name, count))
    return redirect("products", found.company_id)


def _unsaved_page(
    request: Request, found: Product, sheet: Sheet, changes: Mapping[str, str], version: int
) -> HttpResponseBase:
    sheet = _filled({**sheet.answers, **changes})
    wrong = {key: text for key, text in sheet.errors.items() if is_plainly_wrong(sheet.questions[key], sheet)}
    return _page(request, found, sheet, wrong, version)


def _as_sent(request: Request) -> Sheet:
    """The product as it was posted.

    The form offers one more ingredient row than is filled, so the post is read again until no new row turns up.
    """
    answers: dict[str, str] = {}
    while (typed := typed_in(_filled(answers).steps[0], request.POST)).keys() - answers.keys():
        answers = {key: storable(text) for key, text in typed.items()}
    last_row = {key: "" for key in answers if key.endswith("/name") and request.POST.get("action") == "do:rows"}
    return _filled({**last_row, **{key: text for key, text in answers.items() if text}})


def _filled(answers: Mapping[str, str]) -> Sheet:
    return product_library().editor.fill(answers, factor_tables.tables_in_force())


def _page(request: Request, found: Product, sheet: Sheet, errors: Mapping[Any, str], version: int) -> HttpResponseBase:
    context = {
        "product": found,
        "within": found.company,
        "form": StepForm(sheet, sheet.steps[0], errors, version),
        "uses": products.worksheets_by_product(found.company).get(found.key, []) if found.pk else [],
    }
    return render(request, "companies/product.html", context)
