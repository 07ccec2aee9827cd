"""Which of a unit's worksheets counts. The verdict, imports, printing, signing and the agency's page all ask here.

A unit has one current worksheet for each fuel that it burns, and one for each of its processes, such as painting. It is
the one that was last edited or signed, among those that are drafts or have a signed revision that still stands. Where
only signed work is looked at, it is the one that was last signed.
"""

from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from worksheets.catalog.equipment import FUELS
from worksheets.catalog.form import Answers
from worksheets.documents.content import answers_in
from worksheets.models import Equipment, Facility, State, Submission, Worksheet


class FuelOrProcess(NamedTuple):
    """What on its unit a worksheet is for: a fuel, or else a process by its number."""

    fuel: str = ""
    process: int = 0


@dataclass(frozen=True)
class Current:
    """The worksheets for one of a unit's fuels or processes."""

    source: FuelOrProcess
    worksheet: Worksheet | None = None  # the one that counts
    is_draft: bool = False  # it counts as it is being edited, and not as it was signed
    replaces_older: bool = False  # another would count if this one did not
    ended: Worksheet | None = None  # if none counts, the newest that was withdrawn, rejected or rescinded


class CurrentWorksheets:
    """Reads the worksheets of a facility once, and then answers for any of its units."""

    def __init__(
        self, facility: Facility, only: Sequence[int] | None = None, about_to_sign: Collection[int] = ()
    ) -> None:
        """`only` holds the ids of the equipment records that will be asked about, if those are not all.

        The drafts whose ids are in `about_to_sign` are taken to be the last that were signed.
        """
        self.about_to_sign = about_to_sign
        self.lookup: dict[str, Any] = {"equipment__facility": facility} if only is None else {"equipment__in": only}
        self.by_equipment: dict[int, list[Worksheet]] = {}  # oldest first
        stored = (
            Worksheet.objects.filter(**self.lookup).exclude(state=State.DISCARDED).defer("edits", "factor_versions")
        )
        for worksheet in sorted(stored.order_by("answered_at", "pk"), key=lambda each: each.pk in about_to_sign):
            self.by_equipment.setdefault(worksheet.equipment_id, []).append(worksheet)
        standing = Submission.objects.filter(**self.through("worksheet"), state__in=Submission.STANDING).order_by("pk")
        self.signed_revision = dict(standing.values_list("worksheet", "pk"))  # each worksheet's newest that stands

    def through(self, path_to_worksheet: str) -> dict[str, Any]:
        """A filter for the rows that belong to these worksheets."""
        return {f"{path_to_worksheet}__{lookup}": value for lookup, value in self.lookup.items()}

    def of_unit(self, equipment: Equipment, *, signed_only: bool = False) -> list[Current]:
        """One for each fuel, and then one for each process. A unit with neither has one, with no worksheet.

        With `signed_only`, a fuel or process that was signed for still counts after the unit's record has dropped it.
        """
        by_source: dict[FuelOrProcess, list[Worksheet]] = {FuelOrProcess(fuel): [] for fuel in equipment.fuels}
        for worksheet in self.by_equipment.get(equipment.pk, ()):
            if _is_on_record(worksheet, equipment) or (signed_only and self.is_signed(worksheet)):
                by_source.setdefault(source_of(worksheet, worksheet.answers, equipment.fuels), []).append(worksheet)
        fuels_first = sorted(by_source, key=lambda source: source.process)
        return [self._choose(source, by_source[source], signed_only) for source in fuels_first] or [
            Current(FuelOrProcess())
        ]

    def signed_of_unit(self, equipment: Equipment) -> list[Worksheet]:
        """Every worksheet of a unit that has a signed revision which stands, whether or not it counts."""
        return [worksheet for worksheet in self.by_equipment.get(equipment.pk, ()) if self.is_signed(worksheet)]

    def is_signed(self, worksheet: Worksheet) -> bool:
        return worksheet.pk in self.signed_revision or worksheet.pk in self.about_to_sign

    def _order_of_signing(self, worksheet: Worksheet) -> tuple[bool, int]:
        return worksheet.pk in self.about_to_sign, self.signed_revision.get(worksheet.pk, 0)

    def _choose(self, source: FuelOrProcess, oldest_first: list[Worksheet], signed_only: bool) -> Current:
        if signed_only:
            candidates = sorted(filter(self.is_signed, oldest_first), key=self._order_of_signing)
        else:
            candidates = [each for each in oldest_first if each.state in Worksheet.EDITABLE or self.is_signed(each)]
        if not candidates:
            return Current(source, ended=oldest_first[-1] if oldest_first else None)
        newest = candidates[-1]
        is_draft = not signed_only and newest.state in Worksheet.EDITABLE and newest.pk not in self.about_to_sign
        return Current(source, newest, is_draft, replaces_older=len(candidates) > 1)


def current_records(
    records: Iterable[Submission], fuels_of: Callable[[int], Sequence[str]], is_certified: Callable[[Submission], bool]
) -> dict[int, dict[FuelOrProcess, Submission]]:
    """The same choice as the agency makes it, from signed records alone, by each unit's equipment id.

    The last signed counts. But a certified summary names the records that counted when it was signed, so any other
    from before then is passed over: `is_certified` is true of those that it names, and of all that came after it.
    """
    by_equipment: dict[int, dict[FuelOrProcess, Submission]] = {}
    for record in sorted(records, key=lambda record: (is_certified(record), record.pk)):
        if record.worksheet and record.state in Submission.STANDING:
            equipment_id = record.worksheet.equipment_id
            source = source_of(record.worksheet, answers_in(record.content), fuels_of(equipment_id))
            by_equipment.setdefault(equipment_id, {})[source] = record
    return by_equipment


def source_of(worksheet: Worksheet, answers: Answers, units_fuels: Sequence[str]) -> FuelOrProcess:
    """A worksheet is for the fuel that it was started for, unless its answers have since named another."""
    if worksheet.part:
        return FuelOrProcess(process=worksheet.part)
    likeliest_first = (worksheet.fuel, *units_fuels, *FUELS)
    return FuelOrProcess(
        next((fuel for fuel in likeliest_first if worksheet.form.is_for(answers, fuel)), worksheet.fuel)
    )


def _is_on_record(worksheet: Worksheet, equipment: Equipment) -> bool:
    """Whether the unit's record still has the fuel or process that the worksheet was started for."""
    if worksheet.part:
        return str(worksheet.part) not in equipment.left_out
    return worksheet.fuel in equipment.fuels
