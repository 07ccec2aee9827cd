"""A facility's summary from what is stored, and putting a permit limit on its units."""

import json
from collections.abc import Iterator, Sequence
from functools import cache
from typing import Any

from worksheets.calc.factors import Tables
from worksheets.catalog import form_with_limits, forms_of
from worksheets.catalog.equipment import FUELS, Unit, covers
from worksheets.catalog.facility.shares import NOT_COVERED, Filing
from worksheets.catalog.facility.summary import Entry, Summary, entry
from worksheets.catalog.facility.way_out import on_the_form_with_limits
from worksheets.documents.content import answers_in
from worksheets.errors import Refusal
from worksheets.models import CopyOfRecord, Equipment, Facility, FactorTableVersion, State, User, Worksheet
from worksheets.services import access, drafts, events, factors, workflow
from worksheets.services.transactions import writing


def summary(facility: Facility) -> Summary:
    tables = factors.tables_in_force()
    entries = [entry(unit.unit_id, filings, tables, unit.pk) for unit, filings in _filings(facility, tables)]
    return Summary(entries, facility.area, tables)


def _filings(facility: Facility, tables: Tables) -> Iterator[tuple[Equipment, list[Filing]]]:
    """Each unit counts once, by its newest worksheet for each fuel that it burns."""
    signed = dict(_signed(facility, tables))
    worksheets: dict[int, list[Worksheet]] = {}
    stored = Worksheet.objects.filter(equipment__facility=facility).defer("edits", "listed", "factor_versions")
    for each in stored.exclude(state=State.DISCARDED).order_by("answered_at", "pk"):
        worksheets.setdefault(each.equipment_id, []).append(each)
    for unit in facility.equipment.filter(retired_at=None).defer("listed"):
        by_fuel: dict[str, list[Worksheet]] = {fuel: [] for fuel in unit.fuels or [""]}
        for each in worksheets.get(unit.pk, ()):
            if each.fuel in unit.fuels:
                by_fuel.setdefault(_fuel_of(each, unit), []).append(each)
        yield unit, [_filing(unit.on(fuel), facility, found, signed, tables) for fuel, found in by_fuel.items()]


def _filing(
    unit: Unit, facility: Facility, worksheets: list[Worksheet], signed: dict[int, dict[str, Any]], tables: Tables
) -> Filing:
    """`worksheets` are oldest first."""
    if live := [each for each in worksheets if each.state in Worksheet.EDITABLE or each.pk in signed]:
        newest = live[-1]
        draft = {"answers": newest.answers, "tables": tables, "standing": State(newest.state).label}
        return Filing(
            unit, newest.form, worksheet_id=newest.pk, displaces=len(live) > 1, **signed.get(newest.pk, draft)
        )
    if worksheets:
        return Filing(unit, standing=State(worksheets[-1].state).label, worksheet_id=worksheets[-1].pk)
    covered = any(not form.why_not(unit) for form in forms_of(facility.agency_id))
    return Filing(unit, standing="No worksheet" if covered else NOT_COVERED)


def _signed(facility: Facility, tables: Tables) -> Iterator[tuple[int, dict[str, Any]]]:
    """By worksheet, the parts of a filing that its standing revision fixes."""
    standing = CopyOfRecord.objects.filter(
        submission__worksheet__equipment__facility=facility,
        submission__state__in=[State.SUBMITTED, State.APPROVED],
        stage=CopyOfRecord.Stage.SIGNED,
    ).exclude(submission__worksheet__state__in=Worksheet.EDITABLE)
    version = cache(lambda table, number: FactorTableVersion.objects.get(table=table, version=number).as_table())
    for pk, state, data in standing.values_list("submission__worksheet", "submission__state", "data").iterator(200):
        content = json.loads(data)
        fixed = {
            "answers": answers_in(content),
            "tables": {**tables, **{key: version(key, table["version"]) for key, table in content["factors"].items()}},
            "standing": State(state).label,
            "is_draft": False,
            "signed_tons": {key: e["potential_tons_per_yr"] for key, e in content["emissions"].items() if e},
            "signed_count": content["equipment"]["count"],
        }
        yield pk, fixed


def _fuel_of(worksheet: Worksheet, unit: Equipment) -> str:
    """The fuel that it was started for, unless its answers have since named another."""
    named = worksheet.form.fuel_in(worksheet.answers)
    if not named or covers(named, worksheet.fuel):
        return worksheet.fuel
    return next((fuel for fuel in [*unit.fuels, *FUELS] if covers(named, fuel)), worksheet.fuel)


def enter_limit(user: User, facility: Facility, picked: Sequence[Entry], hours: str, condition: str) -> int:
    """Turn a what-if into drafts that claim the limit, on the one form that can. Returns how many."""
    form, tables, made = form_with_limits(), factors.tables_in_force(), 0
    with writing():
        access.require_member(user, facility.company)
        for each in picked:
            unit = access.equipment(user).get(facility=facility, pk=each.equipment_id or 0)
            for share in each.shares:
                filing = share.filing
                if share.hours <= int(hours):
                    continue  # already held to less
                if cause := form.why_not(filing.unit):
                    raise Refusal(f"{each.id}: {cause}")
                answers = dict(filing.answers) if filing.form is form else on_the_form_with_limits(share, tables)
                kept = answers.get("limits/permit_condition") if answers.get("limits/fuel_per_year") else ""
                cited = condition if not kept or kept == condition else f"{condition} (hours); {kept} (fuel)"
                answers |= {"limits/hours_per_year": hours, "limits/permit_condition": cited}
                counted = unit.worksheets.filter(pk=filing.worksheet_id or 0, form_id=form.id).first()
                if counted and counted.state == State.APPROVED:
                    workflow.reopen(user, counted)
                worksheet = (
                    counted
                    if counted and counted.editable
                    else drafts.new_draft(user, unit, form, filing.unit.fuel, tables)
                )
                if worksheet.pk is None:
                    worksheet.save()
                    events.log("started", user, worksheet, form=form.id)
                drafts.save_answers(user, worksheet, answers, drafts.Stamp(worksheet.version))
                made += 1
    return made
