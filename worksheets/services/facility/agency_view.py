"""A facility as its agency knows it, from signed records alone. Nothing here reads a draft or an equipment record.

The certified summary's snapshot says which units there are. Each is counted from the signed worksheet that stands now.
"""

import json
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

from worksheets.calc.claims import Assumption
from worksheets.calc.factors import Tables
from worksheets.catalog.equipment import Unit
from worksheets.major_source.counted_worksheets import APPROVED, SIGNED, CountedWorksheet
from worksheets.major_source.emission_units import UnitOutcome, UnitToCount, count_unit
from worksheets.major_source.summary import FacilityFacts, Summary, build_summary
from worksheets.major_source.thresholds.counties import zip_area
from worksheets.major_source.thresholds.designations import ozone_class
from worksheets.major_source.thresholds.location import Location, is_looser
from worksheets.major_source.verdict import INCOMPLETE, MINOR
from worksheets.models import CopyOfRecord, Facility, State, Submission
from worksheets.services.companies import locations
from worksheets.services.core import factor_tables
from worksheets.services.drafts.current_worksheets import FuelOrProcess, current_records
from worksheets.services.facility import recertifying, snapshot, staleness, summary_cache
from worksheets.services.facility.recertifying import Recertification
from worksheets.services.facility.stored_units import fields_as_signed

NOT_CERTIFIED = Assumption(
    "not-certified",
    "No certified summary stands, so nobody has stated that these are all of its units.",
    "Are these all of its units?",
    unbounded=True,
)
SUMMARY_OUT_OF_DATE = Assumption(
    "summary-out-of-date",
    "Its records no longer agree with its certified summary, so the list of units and limits may not hold.",
    "Can the summary be certified again?",
    unbounded=True,
)
LEFT_OPEN = Assumption(
    "certified-open",
    "Its summary was certified with a question still open, which signed worksheets alone do not show.",
    "Has that been settled?",
    unbounded=True,
)


def agency_summary(facility: Facility, tables: Tables | None = None) -> Summary:
    return AgencyView(facility, tables or factor_tables.tables_in_force(facility.agency_id)).summary


def why_out_of_date(submission: Submission) -> list[str]:
    """Why a certified summary that stands no longer holds. Empty for any other record."""
    if not submission.is_summary or submission.disputed or submission.state not in Submission.STANDING:
        return []
    view = AgencyView(submission.facility, factor_tables.tables_in_force(submission.agency_id))
    if view.certified == submission:
        return view.out_of_date
    return staleness.reasons_out_of_date(submission, view.submissions)


class _Signed(NamedTuple):
    """A worksheet as it counts, with its record. The record is None where one is wanted and none stands."""

    worksheet: CountedWorksheet
    record: Submission | None


@dataclass
class AgencyView:
    facility: Facility
    tables: Tables

    @cached_property
    def submissions(self) -> list[Submission]:
        """All of the facility's, oldest first. Those that stand have their content loaded."""
        stored = self.facility.submissions.select_related("worksheet", "assignee", "decision").order_by("pk")
        stored = stored.defer("worksheet__answers", "worksheet__edits").prefetch_related("corrections")
        by_pk = {submission.pk: submission for submission in stored}
        copies = CopyOfRecord.objects.filter(
            submission__facility=self.facility,
            submission__state__in=Submission.STANDING,
            stage=CopyOfRecord.Stage.SIGNED,
        )
        for pk, data in copies.values_list("submission", "data").iterator(200):
            if pk in by_pk:
                by_pk[pk].__dict__["content"] = json.loads(data)
        return list(by_pk.values())

    @cached_property
    def certified(self) -> Submission | None:
        """The newest certified summary that stands."""
        summaries = (submission for submission in self.submissions if submission.is_summary)
        standing = (summary for summary in summaries if summary.state in Submission.STANDING and not summary.disputed)
        return max(standing, key=lambda summary: summary.number, default=None)

    @cached_property
    def summary(self) -> Summary:
        """Requests share it, so do not change it."""
        units, facts = [unit for unit, _ in self._units], self._facts()
        other_inputs = (facts, self.tables, self._snapshot)
        return summary_cache.cached_agency_summary(
            self.facility, units, other_inputs, lambda: self._add_up(units, facts)
        )

    def _add_up(self, units: list[UnitToCount], facts: FacilityFacts) -> Summary:
        counts = [count_unit(unit, self.tables) for unit in units]
        # A unit that was left out whole counts again once a worksheet is signed for it.
        signed_since = {unit.equipment_id for unit in units} - self._certified_units.keys()
        exclusions = [each for each in snapshot.exclusions_in(self._snapshot) if each.equipment_id not in signed_since]
        summary = build_summary([*counts, UnitOutcome(None, tuple(exclusions))], facts, self.tables)
        if summary.verdict == MINOR and self._snapshot["verdict"] == INCOMPLETE:
            return replace(summary, facility_question=LEFT_OPEN)
        if self._snapshot.get("verdict_if_granted") == INCOMPLETE:
            return replace(summary, question_if_granted=LEFT_OPEN)
        return summary

    @cached_property
    def counted(self) -> set[int]:
        """The ids of the submissions that are in the totals."""
        return {record.pk for _, records in self._units for record in records}

    @cached_property
    def address(self) -> str:
        return str((self.certified or self.submissions[-1]).content["facility"]["address"])

    @cached_property
    def out_of_date(self) -> list[str]:
        """Why the certified summary no longer holds. Empty if it does."""
        if self.certified is None:
            return []
        reasons = [*self._contradictions, *snapshot.threshold_changes(self._snapshot, self.summary)]
        is_withheld = self._contradictions and self.summary.verdict == INCOMPLETE  # which follows, and is no cause
        if (certified_verdict := self._snapshot["verdict"]) != self.summary.verdict and not is_withheld:
            reasons.append(f"It certified the verdict “{certified_verdict}”, which is now “{self.summary.verdict}”.")
        return reasons

    @cached_property
    def recertification(self) -> Recertification | None:
        """What the agency is waiting for the company to certify again, if anything."""
        due = recertifying.due_on_the_records(self.facility)
        if due and due.certified != self.certified:  # the last summary was itself sent back or disputed
            return due
        return Recertification(self.certified, self.out_of_date) if self.certified and self.out_of_date else None

    # What the certified summary says

    @cached_property
    def _snapshot(self) -> snapshot.Snapshot:
        return self.certified.content["frame"] if self.certified else {"units": [], "excluded": [], "limits": []}

    @cached_property
    def _certified_units(self) -> dict[int, dict[str, Any]]:
        return {unit["key"]: unit for unit in self._snapshot["units"]}

    @cached_property
    def _certified_references(self) -> set[str]:
        return staleness.records_named_by(self.certified) if self.certified else set()

    @cached_property
    def _contradictions(self) -> list[str]:
        return staleness.reasons_out_of_date(self.certified, self.submissions) if self.certified else []

    def _certified_fuels(self, equipment_id: int) -> list[str]:
        worksheets = self._certified_units.get(equipment_id, {}).get("worksheets", ())
        return [worksheet["unit"]["fuel"] for worksheet in worksheets]

    def _is_signed_since(self, record: Submission) -> bool:
        return self.certified is None or record.pk > self.certified.pk

    def _facts(self) -> FacilityFacts:
        area, location = self._area_and_location()
        question: Assumption | None = NOT_CERTIFIED
        if self.certified:
            question = SUMMARY_OUT_OF_DATE if self._contradictions else None
        return FacilityFacts(
            area=area,
            location=locations.with_agency_thresholds(self.facility.agency, location),
            shared_limits=snapshot.limits_in(self._snapshot),
            listed_category=self._snapshot.get("listed_category"),
            facility_question=question,
            proposals=snapshot.proposals_in(self._snapshot),
            certification_status=APPROVED if self.certified and self.certified.state == State.APPROVED else SIGNED,
        )

    def _area_and_location(self) -> tuple[str, Location]:
        """As they were certified. With no certified summary, we go by the ZIP code on the newest record."""
        postal_area = zip_area(self.address.rpartition(" ")[2])
        county = postal_area.county if postal_area else None
        if self.certified:
            return self._snapshot["area"], replace(snapshot.location_in(self._snapshot), likely_county=county)
        agency = self.facility.agency
        if county is None:
            return agency.default_area, Location()
        if county.is_in(agency.territory) or is_looser(agency.default_area, ozone_class(county)):
            return ozone_class(county), Location(county)
        return agency.default_area, Location(county)

    # The units, from the records that stand

    @cached_property
    def _units(self) -> list[tuple[UnitToCount, list[Submission]]]:
        """Those that the summary lists, and then any that have been signed for since. Each comes with its records."""
        current = current_records(
            self.submissions,
            fuels_of=self._certified_fuels,
            is_certified=lambda record: self._is_signed_since(record) or record.reference in self._certified_references,
        )
        units, ids_in_use = [], set()
        for equipment_id in dict.fromkeys([*self._certified_units, *current]):
            certified = self._certified_units.get(equipment_id, {})
            worksheets = self._worksheets(certified, current.get(equipment_id, {}))
            if not worksheets:
                continue
            records = [signed.record for signed in worksheets if signed.record]
            unit_id = certified["id"] if certified else records[-1].content["equipment"]["unit_id"]
            if unit_id in ids_in_use:
                unit_id = f"{unit_id} ({records[-1]})"
            ids_in_use.add(unit_id)
            units.append((UnitToCount(unit_id, [signed.worksheet for signed in worksheets], equipment_id), records))
        return units

    def _worksheets(self, certified_unit: dict[str, Any], records: dict[FuelOrProcess, Submission]) -> list[_Signed]:
        """One unit's worksheets. A record that already existed when the summary left it out stays out."""
        worksheets = []
        unused = dict(records)
        for certified in certified_unit.get("worksheets", ()):
            unit = snapshot.unit_in(certified["unit"])
            source = FuelOrProcess(unit.fuel, certified["part"])
            record = unused.pop(source, None)
            if record and (certified["record"] or self._is_signed_since(record)):
                worksheets.append(_Signed(self._as_counted(record, source, unit), record))
                continue
            had_nothing = not unit.fuel and not certified["record"]
            has_something_now = any(map(self._is_signed_since, unused.values()))
            if not (had_nothing and has_something_now):
                worksheets.append(
                    _Signed(self._not_counted(certified_unit["key"], source, unit, certified["record"]), None)
                )
        for source, record in unused.items():
            if self._is_signed_since(record):
                worksheets.append(_Signed(self._as_counted(record, source, None), record))
        return worksheets

    def _not_counted(self, equipment_id: int, source: FuelOrProcess, unit: Unit, named: str | None) -> CountedWorksheet:
        """Say what became of the last record for this fuel or process. `named` is the one that was certified."""
        records = self._fallen_records.get(equipment_id, [])
        named_worksheets = {record.worksheet_id for record in records if record.reference == named}
        for record in reversed(records):
            assert record.worksheet
            process = record.worksheet.part
            started_for = FuelOrProcess(process=process) if process else FuelOrProcess(record.worksheet.fuel)
            if record.worksheet_id in named_worksheets or started_for == source:
                status = State(record.state).label
                return CountedWorksheet(
                    unit, status=status, worksheet_id=record.worksheet_id, reference=record.reference
                )
        return CountedWorksheet(unit, status="No signed worksheet stands")

    @cached_property
    def _fallen_records(self) -> dict[int, list[Submission]]:
        """The records that no longer stand, oldest first, by equipment id."""
        by_equipment: dict[int, list[Submission]] = {}
        for record in self.submissions:
            if record.worksheet and record.state not in Submission.STANDING:
                by_equipment.setdefault(record.worksheet.equipment_id, []).append(record)
        return by_equipment

    def _as_counted(self, record: Submission, source: FuelOrProcess, certified: Unit | None) -> CountedWorksheet:
        """`certified` is the unit as the summary describes it. A record that is newer describes its own."""
        form, equipment = record.form, record.content["equipment"]
        signed = fields_as_signed(record.content, record.state, self.tables)
        if certified and record.reference in self._certified_references:
            return CountedWorksheet(certified, form, worksheet_id=record.worksheet_id, **signed)
        unit = form.equipment_in(form.fill(signed["answers"], signed["tables"]))
        count = unit.count if form.covers_count else equipment["count"]
        unit = replace(unit, name=equipment["name"], count=count, fuel=source.fuel)
        if certified and certified.traits.burner == unit.traits.burner and not unit.traits.is_engine:
            unit = replace(unit, kind=certified.kind, listed_as=certified.listed_as, fuel_only=certified.fuel_only)
        return CountedWorksheet(unit, form, worksheet_id=record.worksheet_id, **signed)
