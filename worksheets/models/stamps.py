"""A number for each unit that the database itself changes whenever anything that it is counted from changes.

Triggers do it, so that no way of writing, `update()` and plain SQL included, can leave a stale verdict in a cache.
The number is random, because a count would come round to an old value after a rollback or a restore.
"""

from collections.abc import Iterator

from django.db import connection, models

_OF_A_WORKSHEET = "(SELECT equipment_id FROM worksheets_worksheet WHERE id = {}.worksheet_id)"


class Stamp(models.Model):
    """A random number that changes whenever a unit, its worksheets or their submissions do. Caches are keyed on it."""

    unit = models.BigIntegerField(primary_key=True)  # not foreign keys: the triggers alone keep these rows
    facility = models.BigIntegerField()
    value = models.BigIntegerField()

    class Meta:
        indexes = [models.Index(fields=["facility", "value"], name="stamps_of_a_facility")]

    def __str__(self) -> str:
        return f"{self.unit}: {self.value}"


def _random() -> str:
    """SQL for a random number of 44 bits, so that a large facility's stamps add up without overflowing."""
    return (
        "(random() & 17592186044415)" if connection.vendor == "sqlite" else "floor(random() * 17592186044415)::bigint"
    )


def triggers() -> Iterator[tuple[str, str, list[str]]]:
    """Each one's table, the statement that fires it, and what it does."""
    change = f"UPDATE worksheets_stamp SET value = {_random()} WHERE unit IN ({{}})"
    drop = "DELETE FROM worksheets_stamp WHERE unit = {}.id"
    add = f"INSERT INTO worksheets_stamp (unit, facility, value) VALUES (NEW.id, NEW.facility_id, {_random()})"
    yield "equipment", "INSERT", [drop.format("NEW"), add]
    yield "equipment", "UPDATE", [drop.format("OLD"), add]
    yield "equipment", "DELETE", [drop.format("OLD")]
    for statement, rows in (("INSERT", ["NEW"]), ("UPDATE", ["OLD", "NEW"]), ("DELETE", ["OLD"])):
        yield "worksheet", statement, [change.format(", ".join(f"{row}.equipment_id" for row in rows))]
    for statement in ("INSERT", "UPDATE"):
        yield "submission", statement, [change.format(_OF_A_WORKSHEET.format("NEW"))]


def renew_all() -> None:
    """Give every unit a new stamp. Call this after the triggers have been away, as in a migration or a restore."""
    with connection.cursor() as cursor:
        cursor.execute("DELETE FROM worksheets_stamp")
        cursor.execute(
            "INSERT INTO worksheets_stamp (unit, facility, value) "
            f"SELECT id, facility_id, {_random()} FROM worksheets_equipment"
        )
