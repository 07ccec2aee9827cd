"""Which of a facility's stored worksheets count for each unit: the newest, and the newest that is signed."""

import json
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache, cached_property
from typing import Any

from worksheets.calc.factors import Table, Tables, base_table_id
from worksheets.catalog import get_form
from worksheets.catalog.epa import EMERGENCY_HOURS
from worksheets.catalog.equipment import FUELS, Unit, fuel_in_a_sentence
from worksheets.catalog.form import Facts
from worksheets.documents.content import Content, answers_in
from worksheets.major_source.counted_worksheets import CountedWorksheet, no_worksheet
from worksheets.models import CopyOfRecord, Equipment, Facility, FactorTableVersion, State, Submission, Worksheet
from worksheets.services.companies import products

_STANDING, _SENT_BACK = Submission.STANDING, Submission.SENT_BACK


def signed_tables(
    content: Content, tables: Tables, version: Callable[[str, int], Table] | None = None
) -> dict[str, Table]:
    """Those in force, with the versions that a revision was signed with in their place."""
    version = version or _version
    used = {key: table["version"] for key, table in content["factors"].items()}
    if EMERGENCY_HOURS not in map(base_table_id, used):  # as in 0.1.0, when no table held them
        used[EMERGENCY_HOURS] = 1
    found = dict(tables)
    for table_id, number in used.items():
        if (table_id, number) != (found[base_table_id(table_id)].id, found[base_table_id(table_id)].version):
            found[base_table_id(table_id)] = version(table_id, number)
    return found


def as_signed(
    content: Content, state: str, tables: Tables, version: Callable[[str, int], Table] | None = None
) -> dict[str, Any]:
    """The parts of a filing that a revision fixes."""
    return {
        "answers": answers_in(content),
        "tables": signed_tables(content, tables, version),
        "standing": State(state).label,
        "is_draft": False,
        "is_approved": state == State.APPROVED,
        "signed_tons": {key: e["potential_tons_per_yr"] for key, e in content["emissions"].items() if e},
        "signed_count": content["equipment"]["count"],
    }


def _version(table: str, number: int) -> Table:
    return FactorTableVersion.objects.get(table=table, version=number).as_table()


class Counting:
    def __init__(self, facility: Facility, tables: Tables, only: Sequence[int] | None = None) -> None:
        """`only` names the units to be asked about, if they are not all."""
        self.facility, self.tables = facility, tables
        self._units = {"equipment__facility": facility} if only is None else {"equipment__in": only}
        self.worksheets: dict[int, list[Worksheet]] = {}  # by equipment, oldest first
        stored = Worksheet.objects.filter(**self._units).defer("edits", "listed", "factor_versions")
        for each in stored.exclude(state=State.DISCARDED).order_by("answered_at", "pk"):
            self.worksheets.setdefault(each.equipment_id, []).append(each)
        self.signed = self._standing_revisions()
        self.sent_back = self._revisions_sent_back()

    def filings(self, unit: Equipment, *, signed_only: bool = False) -> list[CountedWorksheet]:
        """One for each fuel that it burns, and one for each worksheet that adds to those."""
        fuels: dict[str, list[Worksheet]] = {fuel: [] for fuel in unit.fuels}
        parts: dict[int, list[Worksheet]] = {}
        for each in self.worksheets.get(unit.pk, ()):
            if each.part:
                if str(each.part) not in unit.left_out or (signed_only and each.pk in self.signed):
                    parts.setdefault(each.part, []).append(each)
            elif each.fuel in unit.fuels or (signed_only and each.pk in self.signed):
                fuels.setdefault(_fuel_of(each, unit), []).append(each)
        places = [*fuels.items(), *(("", found) for _, found in sorted(parts.items()))] or [("", [])]
        return [self._with_newer_products(self._filing(unit.on(fuel), found, signed_only)) for fuel, found in places]

    def _with_newer_products(self, filing: CountedWorksheet) -> CountedWorksheet:
        if filing.form is None or filing.form.library is None:
            return filing
        return replace(filing, newer=filing.form.library.updates(filing.answers, self._products))

    @cached_property
    def _products(self) -> dict[str, Facts]:
        return products.facts_by_name(self.facility.company_id)

    def left_out(self, unit: Equipment) -> list[str]:
        """The reason for each part that is not counted, and each fuel that is signed for but no longer listed."""
        signed = (each for each in self.worksheets.get(unit.pk, ()) if each.pk in self.signed and not each.part)
        dropped = dict.fromkeys(fuel_in_a_sentence(each.fuel) for each in signed if each.fuel not in unit.fuels)
        reason = "Its record no longer lists {}, so its signed worksheet for that fuel is not counted."
        return list(dict.fromkeys([*map(reason.format, dropped), *unit.left_out.values()]))

    def _filing(self, unit: Unit, worksheets: list[Worksheet], signed_only: bool) -> CountedWorksheet:
        def is_draft(worksheet: Worksheet) -> bool:
            return not signed_only and worksheet.state in Worksheet.EDITABLE

        if live := [each for each in worksheets if is_draft(each) or each.pk in self.signed]:
            newest = live[-1]
            filing = CountedWorksheet(unit, newest.form, worksheet_id=newest.pk, displaces=len(live) > 1)
            if not is_draft(newest):
                return replace(filing, **self.signed[newest.pk])
            return replace(
                filing,
                answers=newest.answers,
                tables=self.tables,
                standing=State(newest.state).label,
                returned_claims=self._claims_sent_back(newest, unit),
            )
        if worksheets:
            return CountedWorksheet(unit, standing=State(worksheets[-1].state).label, worksheet_id=worksheets[-1].pk)
        return no_worksheet(unit, self.facility.agency_id)

    def _of_the_units(self, path_to_worksheet: str) -> dict[str, Any]:
        return {f"{path_to_worksheet}__{lookup}": value for lookup, value in self._units.items()}

    def _standing_revisions(self) -> dict[int, dict[str, Any]]:
        """By worksheet, the parts of a filing that its latest standing revision fixes."""
        standing = CopyOfRecord.objects.filter(
            **self._of_the_units("submission__worksheet"),
            submission__state__in=_STANDING,
            stage=CopyOfRecord.Stage.SIGNED,
        ).order_by("submission")
        version, found = cache(_version), {}
        for pk, state, data in standing.values_list("submission__worksheet", "submission__state", "data").iterator(200):
            found[pk] = as_signed(json.loads(data), state, self.tables, version)
        return found

    def _revisions_sent_back(self) -> dict[tuple[int, str, int], int]:
        """By unit, fuel and part, not by worksheet: starting another must not wipe out what the engineer said."""
        sent = Submission.objects.filter(**self._of_the_units("worksheet")).exclude(state=State.WITHDRAWN)
        columns = ("worksheet__equipment", "worksheet__fuel", "worksheet__part", "pk", "state")
        latest = {
            (unit, fuel, part): (pk, state) for unit, fuel, part, pk, state in sent.order_by("pk").values_list(*columns)
        }
        return {place: pk for place, (pk, state) in latest.items() if state in _SENT_BACK}

    def _claims_sent_back(self, worksheet: Worksheet, unit: Unit) -> frozenset[str]:
        if (pk := self.sent_back.get((worksheet.equipment_id, worksheet.fuel, worksheet.part))) is None:
            is_as_uploaded = worksheet.returned_claims and not worksheet.submissions.exists()
            return frozenset(worksheet.returned_claims if is_as_uploaded else ())
        content = Submission.objects.get(pk=pk).content
        sheet = get_form(content["worksheet"]).fill(answers_in(content), self.tables, unit=unit)
        return frozenset(claim.code for claim in sheet.result.claims)


def _fuel_of(worksheet: Worksheet, unit: Equipment) -> str:
    """The fuel that it was started for, unless its answers have since named another."""
    likely = (worksheet.fuel, *unit.fuels, *FUELS)
    return next((fuel for fuel in likely if worksheet.form.is_for(worksheet.answers, fuel)), worksheet.fuel)
