"""Uploading an equipment list or a plant file, and importing it into a facility.

A short upload goes in whole or not at all. A long one is saved in chunks, and until the last of them the facility is
marked as partly imported, so its verdict cannot be "minor". Importing it again carries on where it stopped. Cancelling
it leaves a unit that stands for the rest.
"""

import base64
from collections.abc import Iterable, Sequence
from contextlib import AbstractContextManager, nullcontext, suppress
from typing import Any

from worksheets.documents.content import digest
from worksheets.errors import Refusal
from worksheets.major_source.shared_limits import SharedLimit
from worksheets.models import EquipmentList, Facility, User
from worksheets.readers.plant_file.reader import is_plant_file, read_plant
from worksheets.services.accounts import guest_allowance
from worksheets.services.core import access, chunked_writes, events, factor_tables
from worksheets.services.core.chunked_writes import ProgressCallback
from worksheets.services.core.transactions import writing
from worksheets.services.drafts.equipment_from_answers import free_unit_id
from worksheets.services.facility import permit_limits
from worksheets.services.uploads import list_corrections
from worksheets.services.uploads.list_changes import ListUpload
from worksheets.services.uploads.plan import Upload, actions_in_words, plan_upload, save_plan
from worksheets.services.uploads.plant_file_changes import IS_PLANT, PlantFileUpload, plant_in
from worksheets.text import one_line

UNITS_AT_ONCE = 50
MOST_IN_ONE_TRANSACTION = 200  # ordinary units, or as much other work
_LINKS_TO_A_UNIT = 50  # saving a shared limit on so many units is as much work as saving one unit
CANCELLED = "This upload has been cancelled."
CORRECTED = "The reading of this list was corrected after this page was opened. Check it again."


class AlreadyImported(Exception):
    """Another click, or another process, has finished the same import."""


def store_upload(user: User, facility: Facility, name: str, content: bytes) -> EquipmentList:
    """Keep an equipment list or a plant file until the person has checked it. One that cannot be read is refused."""
    name = one_line(name)[:100]
    try:
        with guest_allowance.limit_on_reading(is_guest=user.is_guest):
            if is_plant_file(name, content):
                fields = _plant_file_to_store(user, facility, name, content)
            else:
                fields = _list_to_store(user, content)
    except Refusal as refusal:
        raise Refusal(str(refusal), "file") from None
    with writing():
        access.require_active_facility(user, facility)
        return facility.lists.create(name=name, **fields)


def _list_to_store(user: User, content: bytes) -> dict[str, Any]:
    cells = list_corrections.cells_as_json(content)
    guest_allowance.require_a_short_list(user, 0, len(cells))
    guest_allowance.require_a_short_list(user, len(list_corrections.first_reading(cells).equipment))
    return {"sheets": cells}


def _plant_file_to_store(user: User, facility: Facility, name: str, content: bytes) -> dict[str, Any]:
    guest_allowance.require_a_short_list(user, 0, len(content))
    plant = read_plant(name, content, facility.agency_id, factor_tables.tables_in_force(facility.agency_id))
    guest_allowance.require_a_short_list(user, len(plant.units))
    plan_upload(PlantFileUpload(facility, plant))
    return {"sheets": base64.b64encode(content).decode(), "choices": IS_PLANT}


def import_upload(
    user: User, uploaded: EquipmentList, shown: str = "", progress: ProgressCallback | None = None
) -> str:
    """Import an upload, and say what came of it. A second click gets the first one's outcome.

    For a list, `shown` is the digest of the corrections that were on the person's page.
    """
    uploaded.refresh_from_db()
    if not uploaded.outcome:
        upload = _ready_plant_file(uploaded) if uploaded.choices == IS_PLANT else _ready_list(user, uploaded, shown)
        with suppress(AlreadyImported), one_transaction_if_short(_work_of(upload)):
            _save(user, uploaded, upload, progress)
    return uploaded.outcome


def _ready_list(user: User, uploaded: EquipmentList, shown: str) -> Upload:
    if digest(uploaded.choices) != shown:
        raise Refusal(CORRECTED)
    _, reading = list_corrections.read_upload(uploaded, is_guest=user.is_guest)
    if reading.problems:
        raise Refusal(f"The list still has questions to answer. {reading.problems[0]}")
    guest_allowance.require_a_short_list(user, len(reading.equipment))
    return ListUpload.of_reading(uploaded, reading)


def _ready_plant_file(uploaded: EquipmentList) -> Upload:
    upload = PlantFileUpload(uploaded.facility, plant_in(uploaded))
    plan_upload(upload)  # this refuses a file that no longer fits the facility, before anything is written
    return upload


def _save(user: User, uploaded: EquipmentList, upload: Upload, progress: ProgressCallback | None) -> None:
    choices = uploaded.choices
    actions: list[str] = []
    drafts_started = 0

    def require_as_read() -> None:
        require_unfinished(user, uploaded)
        if uploaded.choices != choices:
            raise Refusal(CORRECTED)

    def save_units(unit_ids: Sequence[str]) -> None:
        """Each chunk is planned inside its own transaction, to allow for whatever anyone has saved meanwhile."""
        nonlocal drafts_started
        require_as_read()
        plan = plan_upload(upload, unit_ids)
        drafts_started += save_plan(user, plan)
        actions.extend(unit.action for unit in plan.units.values())

    def save_limits(limits: Sequence[SharedLimit]) -> None:
        require_as_read()
        permit_limits.add_shared_limits(user, upload.facility, limits)

    def drop_limits(limits: Sequence[SharedLimit]) -> None:
        require_as_read()
        permit_limits.remove_shared_limits(user, upload.facility, [limit.pk or 0 for limit in limits])

    with writing():
        require_as_read()
        mark_partly_imported(user, uploaded)
        upload.before_units(user)
    dropped = upload.dropped_limits()
    chunked_writes.write(dropped, drop_limits, size=_chunk_size(map(_work_of_limit, dropped)))
    chunked_writes.write(upload.unit_ids, save_units, progress, _chunk_size(map(upload.work_of_unit, upload.unit_ids)))
    added = upload.shared_limits()
    chunked_writes.write(added, save_limits, size=_chunk_size(map(_work_of_limit, added)))
    with writing():
        require_as_read()
        upload.after_units(user, uploaded)
        drafts = "1 draft worksheet" if drafts_started == 1 else f"{drafts_started:,} draft worksheets"
        mark_imported(user, uploaded, f"Imported {uploaded.name}: {actions_in_words(actions)}. {drafts} started.")


def _work_of(upload: Upload) -> int:
    limits = [*upload.dropped_limits(), *upload.shared_limits()]
    return sum(map(upload.work_of_unit, upload.unit_ids)) + sum(map(_work_of_limit, limits))


def _work_of_limit(limit: SharedLimit) -> int:
    return 1 + len(limit.unit_ids) // _LINKS_TO_A_UNIT


def _chunk_size(work_of_each: Iterable[int]) -> int:
    """How many to save at once, so that even a chunk of the largest does not hold the write lock for long."""
    return max(1, UNITS_AT_ONCE // max(work_of_each, default=1))


def one_transaction_if_short(units: int) -> AbstractContextManager[None]:
    return writing() if units <= MOST_IN_ONE_TRANSACTION else nullcontext()


def mark_partly_imported(user: User, uploaded: EquipmentList) -> None:
    """Only one upload can be partly imported into a facility at a time. Call this inside `writing()`."""
    require_unfinished(user, uploaded)
    if other := uploaded.facility.lists.filter(is_partly_imported=True).exclude(pk=uploaded.pk).defer("sheets").first():
        raise Refusal(f"{other.name} is only partly imported. Finish or cancel that first, from the facility's page.")
    EquipmentList.objects.filter(pk=uploaded.pk).update(is_partly_imported=True)


def require_unfinished(user: User, uploaded: EquipmentList) -> None:
    """Check that the import may go on, and read the upload's choices and outcome again."""
    access.require_active_facility(user, Facility.objects.select_related("company").get(pk=uploaded.facility_id))
    stored = EquipmentList.objects.filter(pk=uploaded.pk).values_list("outcome", "choices").first()
    if stored is None:
        raise Refusal(CANCELLED)
    uploaded.outcome, uploaded.choices = stored
    if uploaded.outcome:
        raise AlreadyImported


def mark_imported(user: User, uploaded: EquipmentList, outcome: str) -> None:
    """Call this inside `writing()`."""
    uploaded.outcome = outcome
    uploaded.sheets = ""
    uploaded.is_partly_imported = False
    uploaded.save()
    events.log("list-imported", user, facility=uploaded.facility_id, outcome=outcome)


def cancel_upload(user: User, uploaded: EquipmentList) -> None:
    with writing():
        access.require_member(user, uploaded.facility.company)
        stored = EquipmentList.objects.filter(pk=uploaded.pk)
        if stored.filter(is_partly_imported=True).exists():
            stand_in_for_the_rest(user, uploaded)
        stored.delete()


def stand_in_for_the_rest(user: User, uploaded: EquipmentList) -> None:
    """Add a unit that prevents a verdict of "minor" until someone retires it with a reason.

    Call this inside `writing()`.
    """
    question = (
        f"The import of {uploaded.name} was cancelled part way, so some of its units are not counted. "
        "Import them, or decide that they do not belong here. Then retire this entry, and say which."
    )
    rest = uploaded.facility.equipment.create(
        unit_id=free_unit_id(uploaded.facility, "REST-1"),
        name=f"The rest of {uploaded.name}",
        kind="other",
        open_question=question,
    )
    events.log("equipment-saved", user, equipment=rest.pk, unit_id=rest.unit_id)
