"""Released methods of `RowReader` that reading a list no longer calls."""

from worksheets.readers.equipment_list.capacities import Rating
from worksheets.readers.equipment_list.columns import Column
from worksheets.readers.equipment_list.evidence import number_of_units, ratings
from worksheets.readers.equipment_list.rows import RowReader


def capacity_and_count(self: RowReader, description: str) -> None:
    self.read_count_and_size()


def compare(self: RowReader, rating: Rating, description: str, is_engine: bool) -> None:
    """Add a description's figures to a rating. Where the two differ, the rating gets a doubt."""
    rating.read_prose(description, is_engine)


def unit_beside(self: RowReader, capacity: Column) -> str:
    return ratings.unit_beside(self.evidence, capacity)


def count(self: RowReader, with_capacity: int | None, description: str, written: str) -> int:
    """The row's cells say what `description` and `written` would."""
    return with_capacity or number_of_units.count_units(self.evidence, self.ratings)
