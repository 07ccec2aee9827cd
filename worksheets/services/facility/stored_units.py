"""A facility's stored equipment and worksheets, in the shape that the verdict takes them."""

import json
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import cache, cached_property
from typing import Any

from worksheets.calc.factors import Table, Tables, base_table_id
from worksheets.catalog import get_form
from worksheets.catalog.epa import EMERGENCY_HOURS
from worksheets.catalog.equipment import Unit, fuel_in_a_sentence
from worksheets.catalog.library import Facts
from worksheets.documents.content import Content, answers_in
from worksheets.major_source.counted_worksheets import CountedWorksheet, no_worksheet
from worksheets.major_source.emission_units import UnitToCount
from worksheets.models import CopyOfRecord, Equipment, Facility, FactorTableVersion, State, Submission, Worksheet
from worksheets.services.companies import products
from worksheets.services.drafts.current_worksheets import Current, CurrentWorksheets

AboutToSign = Mapping[int, Content]  # what signing each of some drafts would cover, by the worksheet's id


def signed_tables(
    content: Content, tables: Tables, version: Callable[[str, int], Table] | None = None
) -> dict[str, Table]:
    """The tables in force, except that those which a revision was signed with are in the versions that it used."""
    load_version = version or _load_version
    signed_with = {table_id: table["version"] for table_id, table in content["factors"].items()}
    if EMERGENCY_HOURS not in map(base_table_id, signed_with):  # release 0.1.0 held these hours in no table
        signed_with[EMERGENCY_HOURS] = 1
    as_signed = dict(tables)
    for table_id, number in signed_with.items():
        in_force = tables[base_table_id(table_id)]
        if (table_id, number) != (in_force.id, in_force.version):
            as_signed[base_table_id(table_id)] = load_version(table_id, number)
    return as_signed


def fields_as_signed(
    content: Content, state: str, tables: Tables, version: Callable[[str, int], Table] | None = None
) -> dict[str, Any]:
    """The fields of a `CountedWorksheet` that a signed revision fixes."""
    return {
        "answers": answers_in(content),
        "tables": signed_tables(content, tables, version),
        "status": State(state).label,
        "is_draft": False,
        "is_approved": state == State.APPROVED,
        "signed_tons": {key: row["potential_tons_per_yr"] for key, row in content["emissions"].items() if row},
        "signed_count": content["equipment"]["count"],
    }


def _load_version(table: str, number: int) -> Table:
    return FactorTableVersion.objects.get(table=table, version=number).as_table()


class StoredUnits:
    """Reads what a facility has stored in a few queries, and then answers for any of its units."""

    def __init__(
        self,
        facility: Facility,
        tables: Tables,
        only: Sequence[int] | None = None,
        about_to_sign: AboutToSign | None = None,
    ) -> None:
        """`only` holds the ids of the equipment records that will be asked about, if those are not all.

        The drafts in `about_to_sign` are counted as they will be once they are signed.
        """
        self.about_to_sign = about_to_sign or {}
        self.facility = facility
        self.tables = tables
        self.current = CurrentWorksheets(facility, only, self.about_to_sign)

    def to_count(self, equipment: Equipment) -> UnitToCount:
        return UnitToCount(
            id=equipment.unit_id,
            worksheets=self.worksheets_of(equipment),
            equipment_id=equipment.pk,
            retired=equipment.retired_reason if equipment.retired_at else None,
            no_emissions=equipment.no_emissions,
            left_out=self.left_out(equipment),
        )

    def worksheets_of(self, equipment: Equipment, *, signed_only: bool = False) -> list[CountedWorksheet]:
        """One for each fuel that the unit burns, and one for each of its processes."""
        return [
            self._with_product_updates(self._counted(equipment.on(current.source.fuel), current))
            for current in self.current.of_unit(equipment, signed_only=signed_only)
        ]

    def left_out(self, equipment: Equipment) -> list[str]:
        """Why each of its processes that is not counted is not, and each fuel that is signed for but no
        longer listed.
        """
        signed_fuels = [worksheet.fuel for worksheet in self.current.signed_of_unit(equipment) if not worksheet.part]
        reasons = [
            f"Its record no longer lists {fuel_in_a_sentence(fuel)}, "
            "so its signed worksheet for that fuel is not counted."
            for fuel in signed_fuels
            if fuel not in equipment.fuels
        ]
        return list(dict.fromkeys([*reasons, *equipment.left_out.values()]))

    def _counted(self, unit: Unit, current: Current) -> CountedWorksheet:
        if current.ended:
            return CountedWorksheet(unit, status=State(current.ended.state).label, worksheet_id=current.ended.pk)
        worksheet = current.worksheet
        if worksheet is None:
            return no_worksheet(unit, self.facility.agency_id)
        counted = CountedWorksheet(
            unit, worksheet.form, worksheet_id=worksheet.pk, replaces_older=current.replaces_older
        )
        if content := self.about_to_sign.get(worksheet.pk):
            return replace(counted, **fields_as_signed(content, State.SUBMITTED, self.tables))
        if not current.is_draft:
            return replace(counted, **self._signed_revisions[self.current.signed_revision[worksheet.pk]])
        return replace(
            counted,
            answers=worksheet.answers,
            tables=self.tables,
            status=State(worksheet.state).label,
            returned_claims=self._claims_sent_back(worksheet, unit),
            is_returned=worksheet.state == State.RETURNED,
        )

    def _with_product_updates(self, worksheet: CountedWorksheet) -> CountedWorksheet:
        if worksheet.form is None or worksheet.form.library is None:
            return worksheet
        return replace(worksheet, product_updates=worksheet.form.library.updates(worksheet.answers, self._products))

    @cached_property
    def _products(self) -> dict[str, Facts]:
        return products.facts_by_name(self.facility.company_id)

    @cached_property
    def _signed_revisions(self) -> dict[int, dict[str, Any]]:
        """What `fields_as_signed` gives for each revision that could count, by its id."""
        revisions = list(self.current.signed_revision.values())
        load_version = cache(_load_version)
        by_id = {}
        for start in range(0, len(revisions), 200):  # a record's content is large, so few are held at once
            copies = CopyOfRecord.objects.filter(
                submission__in=revisions[start : start + 200], stage=CopyOfRecord.Stage.SIGNED
            )
            for pk, state, data in copies.values_list("submission", "submission__state", "data"):
                by_id[pk] = fields_as_signed(json.loads(data), state, self.tables, load_version)
        return by_id

    @cached_property
    def _revisions_sent_back(self) -> dict[tuple[int, str, int], int]:
        """By unit, fuel and process, and not by worksheet: starting another must not wipe out what the
        engineer said.
        """
        submitted = Submission.objects.filter(**self.current.through("worksheet")).exclude(state=State.WITHDRAWN)
        rows = submitted.order_by("pk").values_list(
            "worksheet__equipment", "worksheet__fuel", "worksheet__part", "pk", "state"
        )
        latest = {(equipment, fuel, process): (pk, state) for equipment, fuel, process, pk, state in rows}
        return {key: pk for key, (pk, state) in latest.items() if state in Submission.SENT_BACK}

    def _claims_sent_back(self, draft: Worksheet, unit: Unit) -> frozenset[str]:
        """The codes of the claims that the engineer sent back, here or before the draft was copied or uploaded."""
        revision = self._revisions_sent_back.get((draft.equipment_id, draft.fuel, draft.part))
        if revision is None:
            came_with_some = draft.returned_claims and not draft.submissions.exists()
            return frozenset(draft.returned_claims if came_with_some else ())
        content = Submission.objects.get(pk=revision).content
        sheet = get_form(content["worksheet"]).fill(answers_in(content), self.tables, unit=unit)
        return frozenset(claim.code for claim in sheet.result.claims)
