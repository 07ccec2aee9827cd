"""A stored facility's summary, as its company sees it."""

from dataclasses import replace

from worksheets.calc.claims import Assumption
from worksheets.calc.factors import Tables
from worksheets.major_source.counted_worksheets import APPROVED, SIGNED
from worksheets.major_source.summary import FacilityFacts, Summary, build_summary
from worksheets.models import Facility, State, Submission
from worksheets.services.companies import locations
from worksheets.services.core import factor_tables
from worksheets.services.core.chunked_writes import ProgressCallback
from worksheets.services.facility import permit_limits, proposals, snapshot, summary_cache
from worksheets.services.facility.stored_units import AboutToSign
from worksheets.services.facility.summary_cache import FacilityResults

SENT_BACK = "summary-sent-back"
PARTLY_IMPORTED = Assumption(
    "partly-imported",
    "An equipment list is only partly imported, so some of its units are not counted yet.",
    "Has the import finished?",
    unbounded=True,
)


def facility_summary(
    facility: Facility, tables: Tables | None = None, progress: ProgressCallback | None = None
) -> Summary:
    """The summary, allowing for what the agency has done with the last one that was certified.

    Requests share it, so do not change it. Pass `tables` to try other factor tables than those in force.
    """
    results, facts, summary = _count(facility, tables, progress)
    last = facility.submissions.filter(worksheet=None).exclude(state=State.WITHDRAWN).order_by("number").last()
    if last is None:
        return summary
    inputs = (facts, last.pk, last.signed_at, last.state, last.disputed, facility.county)
    return results.cached_summary("after certifying", inputs, lambda: _after_certifying(summary, facility, last))


def summary_to_certify(
    facility: Facility,
    tables: Tables | None = None,
    progress: ProgressCallback | None = None,
    about_to_sign: AboutToSign | None = None,
) -> Summary:
    """As `facility_summary`, but without regard to any summary that was certified before.

    Whoever certifies it says by doing so that these are all of the units. With `about_to_sign`, it is the summary that
    there will be once those drafts are signed.
    """
    results, facts, summary = _count(facility, tables, progress, about_to_sign)
    if facts.equipment_is_complete:
        return summary
    signed = summary.signed and replace(summary.signed, equipment_is_complete=True)
    return results.cached_summary(
        "to certify", facts, lambda: replace(summary, equipment_is_complete=True, signed=signed)
    )


def _count(
    facility: Facility,
    other_tables: Tables | None,
    progress: ProgressCallback | None,
    about_to_sign: AboutToSign | None = None,
) -> tuple[FacilityResults, FacilityFacts, Summary]:
    # We ask this before and after, since an import can begin or end while the units are being read.
    is_partly_imported = _is_partly_imported(facility)
    tables = other_tables or factor_tables.tables_in_force(facility.agency_id)
    if other_tables:
        results = summary_cache.uncached_results(facility, tables)
    else:
        results = summary_cache.cached_results(facility, tables, progress)
    if about_to_sign:
        results = summary_cache.results_once_signed(facility, tables, results, about_to_sign)
    is_partly_imported = is_partly_imported or _is_partly_imported(facility)
    facts = FacilityFacts(
        area=facility.area,
        location=locations.location_of(facility),
        shared_limits=permit_limits.shared_limits_of(facility),
        listed_category=facility.listed_category,
        facility_question=PARTLY_IMPORTED if is_partly_imported else None,
        equipment_is_complete=facility.equipment_is_complete,
        proposals=proposals.proposals_of(facility),
    )
    return results, facts, results.cached_summary("as stored", facts, lambda: _build(results, facts, tables))


def _is_partly_imported(facility: Facility) -> bool:
    return facility.lists.filter(is_partly_imported=True).exists()


def _build(results: FacilityResults, facts: FacilityFacts, tables: Tables) -> Summary:
    outcomes = (unit.outcome for unit in results.units.values())
    return build_summary(outcomes, facts, tables, signed=_from_signed_worksheets(results, facts, tables))


def _from_signed_worksheets(results: FacilityResults, facts: FacilityFacts, tables: Tables) -> Summary | None:
    """The facility without what no worksheet has been signed for: drafts, shared limits, and anything left out since.

    None if there is nothing of that kind.
    """
    units = results.units.values()
    if not facts.shared_limits and all(unit.signed_outcome is unit.outcome for unit in units):
        return None
    if not any(unit.has_signed for unit in units):
        return build_summary((), FacilityFacts(facts.area, facts.location), tables)
    return build_summary(
        (unit.signed_outcome for unit in units), replace(facts, shared_limits=(), proposals=()), tables
    )


def _after_certifying(summary: Summary, facility: Facility, last: Submission) -> Summary:
    if last.terms and last.state in Submission.SENT_BACK:
        message = f"The agency has {last.state} its certified summary, {last}: “{last.terms.reason}”"
        sent_back = Assumption(SENT_BACK, message, "Is it corrected?", unbounded=True, fact=SENT_BACK)
        question = summary.facility_question or sent_back
        signed = summary.signed and replace(summary.signed, facility_question=question)
        return replace(summary, facility_question=question, signed=signed)
    if not last.disputed and snapshot.is_current(last, facility, summary):
        return replace(summary, signed=None, certification_status=APPROVED if last.state == State.APPROVED else SIGNED)
    return summary
