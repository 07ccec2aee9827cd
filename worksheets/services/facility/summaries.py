"""A facility's summary from what is stored."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from worksheets._compat.blocks import Block
from worksheets.calc.claims import Assumption
from worksheets.calc.factors import Tables
from worksheets.major_source.claim_effects import APPROVED, SIGNED
from worksheets.major_source.summary import Summary
from worksheets.models import Facility, State, Submission
from worksheets.services.companies import locations
from worksheets.services.core import factor_tables
from worksheets.services.core.chunked_writes import ProgressCallback
from worksheets.services.facility import permit_limits, snapshot, summary_cache

SENT_BACK = "summary-sent-back"
PARTLY_IMPORTED = Assumption(
    "partly-imported",
    "An equipment list is only partly imported, so some of its units are not counted yet.",
    "Has the import finished?",
    unbounded=True,
)


def summary(facility: Facility, tables: Tables | None = None, progress: ProgressCallback | None = None) -> Summary:
    """As its company sees it, with what has become of its certified summary. It is shared, so nobody may change it."""
    whole = as_it_stands(facility, tables, progress)
    last = facility.submissions.filter(worksheet=None).exclude(state=State.WITHDRAWN).order_by("number").last()
    if last is None:
        return whole
    key = ("certified", last.pk, last.signed_at, last.state, last.disputed, facility.county)
    return whole.once(key, lambda: _as_certified(whole, facility, last)) or whole


def _as_certified(whole: Summary, facility: Facility, last: Submission) -> Summary | None:
    if last.terms and last.state in Submission.SENT_BACK:
        message = f"The agency has {last.state} its certified summary, {last}: “{last.terms.reason}”"
        sent_back = Assumption(SENT_BACK, message, "Is it corrected?", unbounded=True, fact=SENT_BACK)
        matter = whole.open_matter or sent_back
        return replace(whole, open_matter=matter, signed=whole.signed and replace(whole.signed, open_matter=matter))
    if not last.disputed and snapshot.is_current(last, facility, whole):
        return replace(whole, signed=None, standing=APPROVED if last.state == State.APPROVED else SIGNED)
    return None


def as_it_stands(facility: Facility, tables: Tables | None = None, progress: ProgressCallback | None = None) -> Summary:
    """With `tables`, it is worked out afresh on those."""
    # Asked before and after, since an import can begin or end while its units are being read.
    is_partial = _has_a_partial_import(facility)
    in_force = tables or factor_tables.tables_in_force(facility.agency_id)
    kept = summary_cache.afresh(facility, tables) if tables else summary_cache.units_of(facility, in_force, progress)
    is_partial = is_partial or _has_a_partial_import(facility)
    shared, place = permit_limits.of(facility), locations.of(facility)
    key = repr((facility.area, facility.listed_category, shared, place, is_partial))

    def make(blocks: Sequence[Block]) -> Summary:
        units = [each for _, each in kept.units.values()]
        entries, excluded = (
            [each.entry for each in units if each.entry],
            [one for each in units for one in each.excluded],
        )
        whole = Summary(
            entries, facility.area, in_force, shared, excluded, facility.listed_category, None, place, blocks=blocks
        )
        whole.open_matter = PARTLY_IMPORTED if is_partial else None
        whole.signed = _on_the_signed_record(whole, kept, key)
        return whole

    return kept.summary("whole", key, make)


def _has_a_partial_import(facility: Facility) -> bool:
    return facility.lists.filter(is_partly_imported=True).exists()


def _on_the_signed_record(whole: Summary, kept: summary_cache.Kept, key: str) -> Summary | None:
    """Without what is on no signed worksheet: drafts, shared limits, and the leaving out of a fuel or a part."""
    units = [each for _, each in kept.units.values()]
    if not whole.limits and all(each.signed_only is each.entry for each in units):
        return None
    if not any(each.has_signed for each in units):
        return Summary([], whole.area, whole.tables, place=whole.place)
    entries = [each.signed_only for each in units if each.signed_only]
    return kept.summary("signed", key, partial(replace, whole, entries=entries, limits=()))
