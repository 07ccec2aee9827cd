"""An agency's own thresholds, and what a change in them or in a table would do to its facilities' verdicts."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import partial

from worksheets.calc.factors import Tables, base_table_id
from worksheets.major_source.summary import Summary
from worksheets.major_source.thresholds.checks import Threshold
from worksheets.major_source.thresholds.location import thresholds_to_json
from worksheets.models import Agency, Facility, FactorTableVersion, User
from worksheets.services.core import access, events, factor_tables
from worksheets.services.core.transactions import writing
from worksheets.services.facility import agency_view, summaries


@dataclass(frozen=True)
class VerdictChange:
    facility: Facility
    name: str  # as it was last signed
    before: Summary
    after: Summary


@dataclass
class Effects:
    signed: list[VerdictChange] = field(default_factory=list)
    with_drafts: int = 0  # a count alone, since drafts are private


def set_thresholds(user: User, agency: Agency, thresholds: Sequence[Threshold]) -> None:
    with writing():
        access.require_staff(user, agency, admin=True)
        agency.thresholds = thresholds_to_json(thresholds)
        agency.save(update_fields=["thresholds"])
        events.log("agency-thresholds-set", user, agency=agency.pk, thresholds=agency.thresholds)


def effects_of_thresholds(agency: Agency, thresholds: Sequence[Threshold]) -> Effects:
    def changed(summary: Summary, _: Callable[[Tables], Summary]) -> Summary:
        return replace(summary, location=replace(summary.location, agency_thresholds=tuple(thresholds)))

    return _effects(agency, changed)


def effects_of_table(draft: FactorTableVersion) -> Effects:
    agency, table = draft.table.agency, {base_table_id(draft.table_id): draft.as_table()}
    assert agency
    return _effects(agency, lambda summary, work_out: work_out({**summary.tables, **table}))


def _effects(agency: Agency, changed: Callable[[Summary, Callable[[Tables], Summary]], Summary]) -> Effects:
    """`changed` gets a summary as it is now, and the way to work it out again on other tables."""
    effects, tables = Effects(), factor_tables.tables_in_force(agency.pk)
    for facility in agency.facilities.filter(retired_at=None).select_related("agency"):
        now = summaries.facility_summary(facility)
        effects.with_drafts += now.verdict != changed(now, partial(summaries.facility_summary, facility)).verdict
        if latest := facility.submissions.order_by("pk").last():
            before = agency_view.agency_summary(facility, tables)
            after = changed(before, partial(agency_view.agency_summary, facility))
            if before.verdict != after.verdict:
                name = f"{latest.company_name}, {latest.facility_name}"
                effects.signed.append(VerdictChange(facility, name, before, after))
    return effects
