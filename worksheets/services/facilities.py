"""A facility's summary from what is stored, and putting a permit limit on its units."""

import json
from collections.abc import Iterator, Sequence
from dataclasses import replace
from decimal import Decimal
from functools import cache

from worksheets.calc.factors import Table, Tables
from worksheets.catalog import form_with_limits, forms_of
from worksheets.catalog.equipment import FUELS, covers
from worksheets.catalog.facility.shares import NOT_COVERED, Filing
from worksheets.catalog.facility.summary import Entry, Summary, entry
from worksheets.errors import Refusal
from worksheets.models import CopyOfRecord, Equipment, Facility, FactorTableVersion, State, User, Worksheet
from worksheets.services import access, drafts, events, factors, workflow
from worksheets.services.transactions import writing


def summary(facility: Facility) -> Summary:
    tables = factors.tables_in_force()
    entries = [entry(unit.unit_id, filings, tables, unit.pk) for unit, filings in _filings(facility, tables)]
    return Summary(entries, facility.area, tables)


def _filings(facility: Facility, tables: Tables) -> Iterator[tuple[Equipment, list[Filing]]]:
    """Each unit counts once, by its newest worksheet for each fuel."""
    standing = CopyOfRecord.objects.filter(
        submission__worksheet__equipment__facility=facility,
        submission__state__in=[State.SUBMITTED, State.APPROVED],
        stage=CopyOfRecord.Stage.SIGNED,
    ).exclude(submission__worksheet__state__in=Worksheet.EDITABLE)
    version = cache(lambda table, number: FactorTableVersion.objects.get(table=table, version=number).as_table())
    signed = {}
    for worksheet_id, state, data in standing.values_list(
        "submission__worksheet", "submission__state", "data"
    ).iterator(200):
        content = json.loads(data)
        used: dict[str, Table] = {key: version(key, table["version"]) for key, table in content["factors"].items()}
        signed[worksheet_id] = {
            "answers": {key: answer["typed"] for key, answer in content["answers"].items()},
            "tables": {**tables, **used},
            "standing": State(state).label,
            "is_draft": False,
            "signed_tons": {key: e["potential_tons_per_yr"] for key, e in content["emissions"].items() if e},
        }
    worksheets: dict[int, list[Worksheet]] = {}
    for worksheet in (
        Worksheet.objects.filter(equipment__facility=facility)
        .defer("edits", "listed", "factor_versions")
        .order_by("pk")
    ):
        if worksheet.state in Worksheet.EDITABLE or worksheet.pk in signed:
            worksheets.setdefault(worksheet.equipment_id, []).append(worksheet)
    for unit in facility.equipment.filter(retired_at=None):
        newest = {_fuel_of(worksheet, unit): worksheet for worksheet in worksheets.get(unit.pk, ())}
        filings = []
        for fuel in dict.fromkeys([*unit.fuels, *newest] or [""]):
            if worksheet := newest.get(fuel):  # type: ignore[assignment]
                draft = {"answers": worksheet.answers, "tables": tables, "standing": State(worksheet.state).label}
                filings.append(
                    Filing(unit.on(fuel), worksheet.form, worksheet_id=worksheet.pk, **signed.get(worksheet.pk, draft))
                )
            else:
                covered = any(not form.why_not(unit.on(fuel)) for form in forms_of(facility.agency_id))
                filings.append(Filing(unit.on(fuel), standing="No worksheet" if covered else NOT_COVERED))
        yield unit, filings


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
                answers = (
                    {**form.estimate(filing.unit, tables), **filing.answers}
                    if filing.form is form
                    else _carried(filing, share.heat_input, tables)
                )
                answers |= {"limits/hours_per_year": hours, "limits/permit_condition": condition}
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


def _carried(filing: Filing, heat_input: Decimal | None, tables: Tables) -> dict[str, str]:
    """From an agency's form to ours: the size that it counted, and any control credit or site factor."""
    form = form_with_limits()
    answers = form.estimate(replace(filing.unit, heat_input=heat_input, control=filing.unit.control or "none"), tables)
    asked = {question.key for step in form.fill(answers, tables).steps for question in step.questions}
    shared = ("control", "control_required_by_permit", "permit_number")
    return answers | {
        k: v for k, v in filing.answers.items() if k in shared or (k.startswith("site_factors/") and k in asked)
    }
