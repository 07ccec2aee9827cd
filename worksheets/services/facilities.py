"""A facility's summary from what is stored."""

from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal

from worksheets.calc.basis import Assumption
from worksheets.calc.factors import Tables
from worksheets.catalog.facility.entries import Exclusion
from worksheets.catalog.facility.grounds import APPROVED, SIGNED
from worksheets.catalog.facility.remedies import WhatIf
from worksheets.catalog.facility.summary import Entry, Summary, entry
from worksheets.catalog.levers import HOURS
from worksheets.models import Equipment, Facility, State, Submission, User
from worksheets.services import factors
from worksheets.services.plant import limits, places
from worksheets.services.plant.counting import Counting
from worksheets.services.summaries import frame

SENT_BACK = "summary-sent-back"


def summary(facility: Facility, tables: Tables | None = None) -> Summary:
    """As its company sees it, with what has become of its certified summary."""
    whole = as_it_stands(facility, tables)
    last = facility.submissions.filter(worksheet=None).exclude(state=State.WITHDRAWN).order_by("number").last()
    if last and last.terms and last.state in Submission.SENT_BACK:
        message = f"The agency has {last.state} its certified summary, {last}: “{last.terms.reason}”"
        return replace(
            whole, open_matter=Assumption(SENT_BACK, message, "Is it corrected?", unbounded=True, fact=SENT_BACK)
        )
    if last and not last.disputed and frame.is_current(last, facility, whole):
        return replace(whole, signed=None, standing=APPROVED if last.state == State.APPROVED else SIGNED)
    return whole


def as_it_stands(facility: Facility, tables: Tables | None = None) -> Summary:
    tables = tables or factors.tables_in_force(facility.agency_id)
    counting, excluded = Counting(facility, tables), []
    counted: list[tuple[Equipment, Entry]] = []
    for unit in facility.equipment.defer("listed"):
        found = entry(unit.unit_id, counting.filings(unit), tables, unit.pk)
        left_out = counting.left_out(unit)
        if unit.retired_at:
            reason = unit.retired_reason or unit.no_emissions
            excluded.append(Exclusion(unit.unit_id, unit.name, reason, False, unit.pk, found))
        elif unit.no_emissions and not unit.fuels and not any(share.filing.form for share in found.shares):
            excluded.append(Exclusion(unit.unit_id, unit.name, unit.no_emissions, True, unit.pk))
        else:
            counted.append((unit, found))
            excluded += [Exclusion(unit.unit_id, unit.name, reason, False, unit.pk) for reason in left_out]
    entries = [found for _, found in counted]
    whole = Summary(
        entries,
        facility.area,
        tables,
        limits.of(facility),
        excluded,
        facility.listed_category,
        place=places.of(facility),
    )
    whole.signed = _on_the_signed_record(whole, counting, counted)
    return whole


def _on_the_signed_record(whole: Summary, counting: Counting, counted: list[tuple[Equipment, Entry]]) -> Summary | None:
    """Without what is on no signed worksheet: drafts, shared limits, and the leaving out of a fuel or a part."""

    def is_unsigned(unit: Equipment, found: Entry) -> bool:
        return any(share.filing.form and share.filing.is_draft for share in found.shares) or bool(
            counting.left_out(unit)
        )

    if not whole.limits and not any(is_unsigned(unit, found) for unit, found in counted):
        return None
    if not counting.signed:
        return Summary([], whole.area, whole.tables, place=whole.place)
    entries = [
        entry(unit.unit_id, counting.filings(unit, signed_only=True), whole.tables, unit.pk)
        if is_unsigned(unit, found)
        else found
        for unit, found in counted
    ]
    return replace(whole, entries=entries, limits=())


def enter_limit(user: User, facility: Facility, picked: Sequence[Entry], hours: str, condition: str) -> int:
    """Put a limit on hours on the worksheets of these units. Returns how many drafts now claim it."""
    what_if = WhatIf(
        Summary(list(picked), facility.area, factors.tables_in_force(facility.agency_id)), picked, Decimal(0)
    )
    changes = [option.change(Decimal(hours), condition) for option in what_if.options() if option.code == HOURS]
    return sum(limits.enter(user, facility, change) for change in changes)
