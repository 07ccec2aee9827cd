"""A facility from signed records alone. Nothing here reads a draft, or an equipment record."""

import json
from dataclasses import dataclass, replace
from functools import cached_property

from worksheets.calc.claims import Assumption
from worksheets.calc.factors import Tables
from worksheets.calc.numbers import plain
from worksheets.catalog.equipment import FUELS, Unit
from worksheets.documents.content import answers_in
from worksheets.major_source.claim_effects import APPROVED, SIGNED
from worksheets.major_source.counted_worksheets import CountedWorksheet
from worksheets.major_source.emission_units import EmissionUnit, emission_unit
from worksheets.major_source.summary import Summary
from worksheets.major_source.thresholds.counties import zip_area
from worksheets.major_source.thresholds.designations import ozone_class
from worksheets.major_source.thresholds.location import Location, is_looser
from worksheets.major_source.verdict import INCOMPLETE, MINOR
from worksheets.models import CopyOfRecord, Facility, State, Submission
from worksheets.services.companies import locations
from worksheets.services.core import factor_tables
from worksheets.services.facility import snapshot, staleness
from worksheets.services.facility.stored_units import as_signed

NOT_CERTIFIED = Assumption(
    "not-certified",
    "No certified summary stands, so nobody has stated that these are all of its units.",
    "Are these all of its units?",
    unbounded=True,
)
OVERTAKEN = Assumption(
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
_Spot = tuple[str, int]  # on a unit: a fuel, or the number of a part


def summary(facility: Facility, tables: Tables | None = None) -> Summary:
    return OnRecord(facility, tables or factor_tables.tables_in_force(facility.agency_id)).summary


def out_of_date(submission: Submission) -> list[str]:
    """Why a summary that stands no longer holds. Nothing for any other record."""
    if not submission.is_summary or submission.disputed or submission.state not in Submission.STANDING:
        return []
    found = OnRecord(submission.facility, factor_tables.tables_in_force(submission.agency_id))
    return found.out_of_date if found.certified == submission else staleness.causes(submission, found.submissions)


@dataclass
class OnRecord:
    facility: Facility
    tables: Tables

    @cached_property
    def submissions(self) -> list[Submission]:
        """Oldest first, each with its content."""
        found = self.facility.submissions.select_related("worksheet", "assignee", "decision").order_by("pk")
        by_pk = {
            each.pk: each
            for each in found.defer("worksheet__answers", "worksheet__edits").prefetch_related("corrections")
        }
        copies = CopyOfRecord.objects.filter(submission__facility=self.facility, stage=CopyOfRecord.Stage.SIGNED)
        for pk, data in (
            copies.filter(submission__state__in=Submission.STANDING).values_list("submission", "data").iterator(200)
        ):
            if pk in by_pk:
                by_pk[pk].__dict__["content"] = json.loads(data)
        return list(by_pk.values())

    @cached_property
    def certified(self) -> Submission | None:
        """The newest summary that stands."""
        standing = (each for each in self.submissions if each.is_summary and each.state in Submission.STANDING)
        return max((each for each in standing if not each.disputed), key=lambda each: each.number, default=None)

    @cached_property
    def _frame(self) -> snapshot.Frame:
        return self.certified.content["frame"] if self.certified else {"units": [], "excluded": [], "limits": []}

    @cached_property
    def _named(self) -> set[str]:
        return staleness.named_by(self.certified) if self.certified else set()

    @cached_property
    def _contradictions(self) -> list[str]:
        return staleness.causes(self.certified, self.submissions) if self.certified else []

    def _is_newer(self, submission: Submission) -> bool:
        return self.certified is None or submission.pk > self.certified.pk

    @cached_property
    def _standing(self) -> dict[int, dict[_Spot, Submission]]:
        """By unit: a record that is newer than the summary, or else the one that it names, or else the newest."""
        found: dict[int, dict[_Spot, Submission]] = {}
        by_weight = sorted(
            self.submissions,
            key=lambda s: (self._is_newer(s), not self._is_newer(s) and s.reference in self._named, s.pk),
        )
        for each in by_weight:
            if each.worksheet and each.state in Submission.STANDING:
                found.setdefault(each.worksheet.equipment_id, {})[self._spot_of(each)] = each
        return found

    def _spot_of(self, submission: Submission) -> _Spot:
        worksheet = submission.worksheet
        assert worksheet
        if worksheet.part:
            return "", worksheet.part
        answers = answers_in(submission.content)
        likely = (worksheet.fuel, *self._certified_fuels.get(worksheet.equipment_id, ()), *FUELS)
        return next((fuel for fuel in likely if submission.form.is_for(answers, fuel)), worksheet.fuel), 0

    @cached_property
    def _certified_fuels(self) -> dict[int, list[str]]:
        return {unit["key"]: [each["unit"]["fuel"] for each in unit["worksheets"]] for unit in self._frame["units"]}

    @cached_property
    def _counted(self) -> list[tuple[EmissionUnit, list[Submission]]]:
        listed_units, found, taken = {unit["key"]: unit for unit in self._frame["units"]}, [], set()
        for key in dict.fromkeys([*listed_units, *self._standing]):
            filed = self._filings(listed_units.get(key, {}), dict(self._standing.get(key, {})))
            records = [record for _, record in filed if record]
            if not filed:
                continue
            unit_id = listed_units[key]["id"] if key in listed_units else records[-1].content["equipment"]["unit_id"]
            unit_id = f"{unit_id} ({records[-1]})" if unit_id in taken else unit_id
            taken.add(unit_id)
            found.append((emission_unit(unit_id, [filing for filing, _ in filed], self.tables, key), records))
        return found

    def _filings(
        self, listed_unit: snapshot.Frame, standing: dict[_Spot, Submission]
    ) -> list[tuple[CountedWorksheet, Submission | None]]:
        """A record that was there when the summary left it out stays out."""
        found: list[tuple[CountedWorksheet, Submission | None]] = []
        for each in listed_unit.get("worksheets", ()):
            unit = snapshot.unit_in(each["unit"])
            record = standing.pop((unit.fuel, each["part"]), None)
            if record and (each["record"] or self._is_newer(record)):
                found.append((self._filing(record, unit), record))
            elif unit.fuel or each["record"] or not any(map(self._is_newer, standing.values())):
                found.append((CountedWorksheet(unit, standing="No signed worksheet stands"), None))
        return found + [(self._filing(record, None), record) for record in standing.values() if self._is_newer(record)]

    def _filing(self, record: Submission, certified: Unit | None) -> CountedWorksheet:
        content, form = record.content, record.form
        signed = as_signed(content, record.state, self.tables)
        if certified and record.reference in self._named:
            return CountedWorksheet(certified, form, worksheet_id=record.worksheet_id, **signed)
        unit = form.equipment_in(form.fill(signed["answers"], signed["tables"]))
        count = unit.count if form.covers_count else content["equipment"]["count"]
        unit = replace(unit, name=content["equipment"]["name"], count=count, fuel=self._spot_of(record)[0])
        if certified and certified.traits.burner == unit.traits.burner and not unit.traits.is_engine:
            unit = replace(unit, kind=certified.kind, listed_as=certified.listed_as, fuel_only=certified.fuel_only)
        return CountedWorksheet(unit, form, worksheet_id=record.worksheet_id, **signed)

    @cached_property
    def counted(self) -> set[int]:
        """The submissions that are in the totals."""
        return {record.pk for _, records in self._counted for record in records}

    @cached_property
    def summary(self) -> Summary:
        entries, (area, place) = [each for each, _ in self._counted], self._area_and_place()
        certified_keys, keys = self._certified_fuels.keys(), {each.equipment_id for each in entries}
        excluded = [
            e
            for e in snapshot.exclusions_in(self._frame)
            if e.equipment_id in certified_keys or e.equipment_id not in keys
        ]
        found = Summary(
            entries,
            area,
            self.tables,
            snapshot.limits_in(self._frame),
            excluded,
            self._frame.get("listed_category"),
            place=locations.under(self.facility.agency, place),
            open_matter=(OVERTAKEN if self._contradictions else None) if self.certified else NOT_CERTIFIED,
            standing=APPROVED if self.certified and self.certified.state == State.APPROVED else SIGNED,
        )
        if found.verdict == MINOR and self._frame["verdict"] == INCOMPLETE:
            return replace(found, open_matter=LEFT_OPEN)
        return found

    def _area_and_place(self) -> tuple[str, Location]:
        """Without a summary, by the ZIP code on the newest record."""
        found = zip_area(self.address.rpartition(" ")[2])
        county, usual = found.county if found else None, self.facility.agency.default_area
        if self.certified:
            return self._frame["area"], replace(snapshot.place_in(self._frame), likely_county=county)
        if county is None:
            return usual, Location()
        is_its_own = county.is_in(self.facility.agency.territory)
        return ozone_class(county) if is_its_own or is_looser(usual, ozone_class(county)) else usual, Location(county)

    @cached_property
    def address(self) -> str:
        return str((self.certified or self.submissions[-1]).content["facility"]["address"])

    @cached_property
    def out_of_date(self) -> list[str]:
        """Why the certified summary no longer holds; nothing if it does."""
        if self.certified is None:
            return []
        causes = list(self._contradictions)
        if self._frame["thresholds"] != {each.pollutant: plain(each.limit) for each in self.summary.thresholds}:
            causes.append("The thresholds have changed.")
        if self._frame["verdict"] != self.summary.verdict:
            causes.append(
                f"It certified the verdict “{self._frame['verdict']}”, which is now “{self.summary.verdict}”."
            )
        return causes
