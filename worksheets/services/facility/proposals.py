"""Storing the conditions that a facility asks for, and turning them into limits when its permit comes."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from decimal import Decimal

from worksheets.errors import FACILITY_CHANGED, Refusal
from worksheets.major_source.permit_changes import PermitChange
from worksheets.major_source.proposals import Granting, Proposal, UnitCondition, merged, proposal_to_json
from worksheets.major_source.shared_limits import SharedLimit
from worksheets.major_source.summary import Summary
from worksheets.models import Facility, PermitLimit, User, Worksheet
from worksheets.services.core import access, events
from worksheets.services.core.transactions import writing
from worksheets.services.facility import permit_limits


def proposals_of(facility: Facility) -> list[Proposal]:
    stored = permit_limits.with_unit_ids(facility.limits.filter(is_proposed=True))
    return [_proposal_in(row, unit_ids) for row, unit_ids in stored if unit_ids or row.pollutant]


def _proposal_in(row: PermitLimit, unit_ids: tuple[str, ...]) -> Proposal:
    if not row.code:
        return permit_limits.limit_in(row, unit_ids)
    amount = row.amount or Decimal(0)
    return UnitCondition(unit_ids[0], row.code, amount, row.fuel, row.process, row.process_number, row.pk)


def _row_for(facility: Facility, proposal: Proposal) -> PermitLimit:
    if isinstance(proposal, SharedLimit):
        return permit_limits.row_for(facility, replace(proposal, condition=""), is_proposed=True)
    return PermitLimit(
        facility=facility,
        is_proposed=True,
        code=proposal.code,
        amount=proposal.amount,
        fuel=proposal.fuel,
        process=proposal.process,
        process_number=proposal.number,
    )


def ask_for(user: User, facility: Facility, proposals: Sequence[Proposal]) -> None:
    """Make these the facility's proposed conditions, in place of any that it has."""
    with writing():
        access.require_active_facility(user, facility)
        wanted = merged((), proposals)
        as_json = [proposal_to_json(proposal) for proposal in wanted]
        if as_json == [proposal_to_json(proposal) for proposal in proposals_of(facility)]:
            return
        facility.limits.filter(is_proposed=True).delete()
        permit_limits.store_rows(facility, [(_row_for(facility, each), each.unit_ids) for each in wanted])
        events.log("conditions-proposed", user, facility=facility.pk, conditions=as_json)


def add_proposals(
    user: User, facility: Facility, proposals: Sequence[Proposal], typed_on: Worksheet | None = None
) -> None:
    """Each takes the place of any that limits the same thing. `typed_on` is as in `permit_limits.add_cap`."""
    with writing():
        ask_for(user, facility, merged(proposals_of(facility), proposals))
        if typed_on:
            permit_limits.clear_mistaken_cap(user, typed_on)


def remove_proposal(user: User, facility: Facility, pk: int) -> None:
    with writing():
        access.require_active_facility(user, facility)
        removed = [proposal_to_json(proposal) for proposal in proposals_of(facility) if proposal.pk == pk]
        if removed:
            facility.limits.filter(pk=pk).delete()
            events.log("proposal-removed", user, facility=facility.pk, conditions=removed)


def enter_permit(user: User, facility: Facility, summary: Summary, granted: Mapping[Proposal, str]) -> int:
    """Put these conditions in force, each under its citation, and close the request. Returns how many drafts it took.

    They are the summary's proposals, at the amounts that the permit has. Any that it leaves out is dropped.
    """
    granting = Granting(summary)
    for proposal in granted:
        if why_not := granting.why_not(proposal):
            raise Refusal(why_not)
    change = granting.change(granted)
    _require_figures(change)
    with writing():
        if proposals_of(facility) != list(summary.proposals):
            raise Refusal(FACILITY_CHANGED)
        drafts = permit_limits.enter_permit_change(user, facility, change)
        ask_for(user, facility, ())
    return drafts


def _require_figures(change: PermitChange) -> None:
    for unit, _, after in change.worksheets:
        if after.form and after.fill() is None:
            fault = next(iter(after.form.fill(after.answers, after.tables).errors.values()), "")
            raise Refusal(f"The worksheet of {unit.id} cannot take the conditions as they are entered. {fault}")
