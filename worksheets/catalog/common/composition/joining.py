"""Putting together the lines that belong to one ingredient."""

from collections.abc import Iterator
from functools import reduce
from itertools import groupby, pairwise

from worksheets.catalog.common.composition import words
from worksheets.catalog.common.composition.lines import Part

_WHOLE, _NAME = frozenset({"name", "cas", "content"}), frozenset({"name"})


def join_lines(parts: list[Part]) -> list[Part]:
    """Join a run of lines into ingredients. Lines that fit nowhere come back as they are."""
    joined: list[Part] = []
    for is_whole, group in groupby(parts, key=lambda part: part.fields == _WHOLE or part.is_doubtful):
        run = list(group)
        joined += run if is_whole else _join_cells(run)
    return list(_join_names(joined))


def _join_cells(parts: list[Part]) -> list[Part]:
    """Some viewers copy a table cell by cell, along its rows or down its columns."""
    if any(one.fields == other.fields and "name" not in one.fields for one, other in pairwise(parts)):
        return _join_down_columns(parts)
    joined: list[Part] = []
    names: list[Part] = []  # the lines since the last of `joined` that hold only words
    for part, following in zip(parts, [*parts[1:], None], strict=True):
        if part.fields == _NAME:
            names.append(part)
        elif joined and _completes(joined[-1], names, part, following):
            joined[-1] = reduce(Part.followed_by, [joined[-1], *names, part])
            names = []
        else:
            joined += [*names, part]
            names = []
    return [*joined, *names]


def _completes(row: Part, names: list[Part], part: Part, following: Part | None) -> bool:
    """Whether `part` holds what `row` lacks. `names` are the lines of words between them."""
    if shared := row.fields & part.fields:
        return shared == _NAME and not names and words.runs_on(row.name, part.name)
    if part.cas and following and not following.cas and words.is_whole_name(following.name, part.cas):
        return words.is_whole_name(row.name, part.cas)
    if names and row.name:
        return words.runs_on(row.name, names[0].name)
    return True


def _join_down_columns(parts: list[Part]) -> list[Part]:
    columns: dict[frozenset[str], list[Part]] = {}
    for part in parts:
        columns.setdefault(part.fields, []).append(part)
    do_not_overlap = sum(map(len, columns)) == len(frozenset().union(*columns))
    if do_not_overlap and len({len(column) for column in columns.values()}) == 1:
        return [reduce(Part.followed_by, cells) for cells in zip(*columns.values(), strict=True)]
    return [part.doubted() for part in parts]


def _join_names(parts: list[Part]) -> Iterator[Part]:
    """Give each line of words to the row above it or the row below it, whose name it is part of."""
    names_come_last = _names_come_last(parts)
    above: Part | None = None
    names: list[Part] = []
    for part in [*parts, None]:
        if part and part.fields == _NAME and not part.is_doubtful:
            names.append(part)
            continue
        if names_come_last and above:
            above, names = reduce(Part.followed_by, [above, *names]), []
        above, names, below = _share_out(above, names, part)
        yield from filter(None, [above, *names])
        above, names = below, []


def _names_come_last(parts: list[Part]) -> bool:
    """True of a table that is copied cell by cell, and has its names in the last column."""
    rows = [part for part in parts if part.fields != _NAME]
    return bool(rows) and parts[0] is rows[0] and parts[-1].fields == _NAME and not any(row.name for row in rows)


def _share_out(
    above: Part | None, names: list[Part], below: Part | None
) -> tuple[Part | None, list[Part], Part | None]:
    """Return the two rows with the words that are theirs, and the lines that are left between them."""
    if not names:
        return above, names, below
    texts = [above.name if above else "", *(part.name for part in names), below.name if below else ""]
    breaks = [at for at, (first, second) in enumerate(pairwise(texts)) if not words.runs_on(first, second)]
    if below and not below.name:
        breaks = _break_before_a_bare_row(breaks, names)
    if not breaks:
        return above and above.doubted(), names, below and below.doubted()
    upper, left, lower = names[: breaks[0]], names[breaks[0] : breaks[-1]], names[breaks[-1] :]
    if below and len(left) == 1 and not _may_take_more(above) and _may_take_more(below) and _is_a_piece(left[0]):
        left, lower = [], [*left, *lower]
    above = above and reduce(Part.followed_by, [above, *upper])
    below = below and reduce(Part.followed_by, [*lower, below])
    if any(words.hints_at_a_hap(part.name) and _is_a_piece(part) for part in left):
        above, below = (row.doubted() if row and _may_take_more(row) else row for row in (above, below))
    return above, left, below


def _break_before_a_bare_row(breaks: list[int], names: list[Part]) -> list[int]:
    """A row with no name takes the lines above it: the last, if that is a whole name, or else all that are free."""
    last = len(names) - 1
    breaks = [at for at in breaks if at <= last] or [last]
    if len(breaks) > 1 and any(words.is_whole_name(part.name) for part in names[breaks[0] :]):
        return breaks
    return breaks[:1]


def _may_take_more(row: Part | None) -> bool:
    return row is not None and not words.is_whole_name(row.name, row.cas)


def _is_a_piece(line: Part) -> bool:
    """A whole name on a line by itself is an ingredient whose figures are missing."""
    return not words.is_whole_name(line.name) and not words.is_labelled(line.name)
