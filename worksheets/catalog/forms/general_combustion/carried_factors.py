"""Bringing an agency form's figures over to the general worksheet, where a permit limit can be claimed on them.

A site factor has only its basis to say where it came from. So the basis of a carried factor is stored as "As on", the
form's title, and the applicant's own basis if there was one. This module alone writes and reads that text.
"""

from collections.abc import Container, Iterable, Mapping
from dataclasses import replace
from decimal import Decimal

from worksheets.calc.factors import Tables
from worksheets.calc.numbers import as_published, rounded_down, significant
from worksheets.calc.result import Emission
from worksheets.calc.terms import POUNDS_PER_TON
from worksheets.catalog.common.claims import SULFUR
from worksheets.catalog.common.combustion_questions import CONTROL_ANSWERS, in_full
from worksheets.catalog.equipment import Unit
from worksheets.catalog.form import Form, Sheet

CARRIED = "As on "
_LONGEST_BASIS = 120


class AgencyTitles:
    """The titles of agencies' forms. They are looked up only when one is asked about, since agencies add forms."""

    def __init__(self, forms: Iterable[Form]) -> None:
        self._forms = forms

    def __contains__(self, title: object) -> bool:
        return any(form.agency and form.title == title for form in self._forms)


def _carried_basis(title: str, own_basis: str) -> str:
    return (f"{CARRIED}{title}: {own_basis}" if own_basis else f"{CARRIED}{title}")[:_LONGEST_BASIS]


def is_carried(basis: str) -> bool:
    return basis.startswith(CARRIED)


def is_an_agencys_factor(basis: str, agency_titles: Container[str] | None) -> bool:
    """True if it was carried with no basis of the applicant's own. Without the titles, any carried factor may be."""
    return is_carried(basis) and (agency_titles is None or basis.removeprefix(CARRIED) in agency_titles)


def carry_over(form: Form, sheet: Sheet, unit: Unit, tons: Mapping[str, Decimal], tables: Tables) -> dict[str, str]:
    """`tons` are one unit's. Where they are not EPA's, they come over as site factors."""
    assert sheet.result.heat_input
    heat_input = as_published(sheet.result.heat_input.value / (unit.count if sheet.form.covers_count else 1))
    sulfur = sheet.known[SULFUR].value if SULFUR in sheet.known else unit.sulfur_percent
    unit = replace(unit, heat_input=heat_input, control="none", count=1, sulfur_percent=sulfur)
    answers = form.estimate(unit, tables) | {key: sheet.answers[key] for key in CONTROL_ANSWERS if key in sheet.answers}
    ours = form.fill(answers, tables)
    for key, figure in _tons_unlike_ours(tons, ours).items():
        own_basis = _applicants_basis(sheet, key)
        if not own_basis and _would_hide_sulfur(figure, ours.result.emissions.get(key)):
            continue
        per_mmbtu = figure * POUNDS_PER_TON.value / sheet.result.hours.value / heat_input.scaleb(-6)
        answers[f"site_factors/{key}/value"] = f"{in_full(rounded_down(per_mmbtu, 10))} lb/MMBtu"
        answers[f"site_factors/{key}/basis"] = _carried_basis(sheet.form.title, own_basis)
    return answers


def _tons_unlike_ours(tons: Mapping[str, Decimal], ours: Sheet) -> dict[str, Decimal]:
    """The figures that our worksheet would not give by itself, and for which it takes a site factor."""
    asked, unlike = ours.question_keys(), {}
    for key, figure in tons.items():
        epas = ours.result.emissions.get(key)
        is_epas = epas is not None and significant(epas.potential_tons.value, 8) == significant(figure, 8)
        follows_pm10 = key == "PM2.5" and figure == tons.get("PM10")
        if figure and f"site_factors/{key}/value" in asked and not is_epas and not follows_pm10:
            unlike[key] = figure
    return unlike


def _would_hide_sulfur(tons: Decimal, epas: Emission | None) -> bool:
    """A fixed factor below EPA's would stop the figure from following the fuel's sulfur."""
    return bool(epas and epas.factor and epas.factor.per_sulfur and tons < epas.potential_tons.value)


def _applicants_basis(sheet: Sheet, key: str) -> str:
    """The basis of their site factor; or, on a form that takes all of its factors from them, of a low one."""
    if basis := sheet.answers.get(f"site_factors/{key}/basis"):
        return basis
    row = {"VOC": "HC", "PM10": "PM"}.get(key, key)
    is_claimed = any(claim.code == "low-factor" and f"factors/{row}" in claim.without for claim in sheet.result.claims)
    return sheet.answers.get("factor_source", "") if is_claimed else ""
