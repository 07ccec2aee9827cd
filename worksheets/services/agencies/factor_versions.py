"""An agency's administrator drafts a new version of a table, sees what it would change, and publishes it."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import date

from django.utils import timezone

from worksheets.calc.factors import Table, base_table_id
from worksheets.catalog import forms_that_use
from worksheets.catalog.inputs import fill_from_inputs
from worksheets.catalog.table_files import FIGURES, figure_fault
from worksheets.errors import Refusal
from worksheets.models import FactorTable, FactorTableVersion, State, Submission, User, Worksheet
from worksheets.services.agencies import own_versions
from worksheets.services.core import access, events, factor_tables
from worksheets.services.core.comparison import Change, emission_changes
from worksheets.services.core.transactions import writing

EDITABLE_COLUMNS = ("value", "per_sulfur", "reference", "comment", "note", "alternative")


def latest_version(table: FactorTable) -> FactorTableVersion:
    """The newest published version. For an agency's own version of an EPA table, it is EPA's until there is one."""
    return table.versions.filter(published_at__isnull=False).last() or own_versions.epa_version(table)


def draft_of(table: FactorTable) -> FactorTableVersion | None:
    return table.versions.filter(published_at=None).first()


def save_draft(user: User, table: FactorTable, source: str, rows: Mapping[str, Mapping[str, str]]) -> None:
    """`rows` holds the new cells of each row by its key. The draft starts as a copy of the latest version."""
    with writing():
        _require_admin(user, table)
        draft = draft_of(table)
        if draft is None:
            draft = factor_tables.store_draft_version(table, next_version(table, source))
        for key, cells in rows.items():
            for column in FIGURES:
                if fault := figure_fault(cells.get(column, "")):
                    raise Refusal(f"{key}: {fault}")
            draft.rows.filter(key=key).update(**{c: cells[c] for c in EDITABLE_COLUMNS if c in cells})
        draft.source = source
        draft.save(update_fields=["source"])
        if base_table_id(table.pk) != table.pk:
            own_versions.check_and_cite_changes(draft)


def next_version(table: FactorTable, source: str) -> Table:
    base = latest_version(table).as_table()
    if base.id != table.pk:
        return own_versions.first_draft(table, source)
    return replace(base, version=base.version + 1, source=source)


def discard_draft(user: User, table: FactorTable) -> None:
    with writing():
        _require_admin(user, table)
        table.versions.filter(published_at=None).delete()


def publish(user: User, table: FactorTable, shown: str, effective: date, reason: str) -> FactorTableVersion:
    """`shown` is the digest of the draft that the administrator looked at."""
    with writing():
        _require_admin(user, table)
        draft, previous = draft_of(table), latest_version(table)
        if draft is None:
            raise Refusal("There is no draft of this table. It may just have been published.")
        if factor_tables.table_digest(draft.as_table()) != shown:
            raise Refusal("The draft was changed after this page was opened. Check it again.")
        if draft.as_table().rows == previous.as_table().rows and draft.source == previous.source:
            raise Refusal(f"The draft is the same as version {previous.version}. Change something first.")
        if effective < (earliest := earliest_date(table)):
            raise Refusal(f"Choose {earliest:%B %d, %Y} or later: a version cannot reach into the past.", "effective")
        if not reason.strip():
            raise Refusal("Give the reason for the new version.", "reason")
        draft.effective, draft.reason, draft.published_by, draft.published_at = effective, reason, user, timezone.now()
        draft.digest = factor_tables.table_digest(draft.as_table())
        draft.save()
        events.log("factors-published", user, table=table.pk, version=draft.version, digest=draft.digest, reason=reason)
    return draft


def earliest_date(table: FactorTable) -> date:
    previous, today = latest_version(table), factor_tables.today(table.agency.time_zone if table.agency else None)
    return (
        max(today, previous.effective)
        if previous.version > 1 or previous.table_id != base_table_id(table.pk)
        else today
    )


@dataclass(frozen=True)
class Impact:
    drafts: list[tuple[Worksheet, list[Change]]]  # show no more than the form and percentages: a draft is private
    signed: list[tuple[Submission, list[Change]]]  # these keep their figures; this is what redoing them would give


def impact_of_draft(draft: FactorTableVersion) -> Impact:
    agency = draft.table.agency_id or ""
    table_id = base_table_id(draft.table_id)
    current = factor_tables.tables_in_force(agency)
    proposed = {**current, table_id: draft.as_table()}
    form_ids = [form.id for form in forms_that_use(table_id)]
    editable = Worksheet.objects.filter(form_id__in=form_ids, state__in=Worksheet.EDITABLE)
    drafts, signed = [], []
    for worksheet in editable.filter(equipment__facility__agency=agency).order_by("pk"):
        old, new = (worksheet.form.fill(worksheet.answers, t).result.to_json() for t in (current, proposed))
        if changes := emission_changes(old, new):
            drafts.append((worksheet, changes))
    in_effect = Submission.objects.filter(
        agency=agency, form_id__in=form_ids, state__in=[State.APPROVED, State.SUBMITTED]
    )
    for submission in in_effect.order_by("pk").iterator():
        count = submission.content["equipment"]["count"]
        redone = fill_from_inputs(submission.form, submission.content["inputs"], proposed, count)
        if changes := emission_changes(submission.content, redone.result.to_json()):
            signed.append((submission, changes))
    return Impact(drafts, signed)


def _require_admin(user: User, table: FactorTable) -> None:
    if table.agency is None:
        raise Refusal("EPA's tables are changed by loading a fixture. An agency can make its own version of one.")
    access.require_staff(user, table.agency, admin=True)
