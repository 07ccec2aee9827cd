"""Released classes that kept what was worked out of each run of a facility's units. Nothing is kept in them now."""

import operator
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, TypeVar

from worksheets.major_source.emission_units import EmissionUnit

T = TypeVar("T")
SIZE = 100
_MOST_REMEMBERED = 60  # a what-if asks of many different thresholds and limits


@dataclass(eq=False)
class Remembering:
    _found: dict[Hashable, Any] = field(default_factory=dict, init=False, repr=False)

    def once(self, key: Hashable, work_out: Callable[[], T]) -> T:
        """The key must name everything else that the result depends on. Nobody may change what is returned."""
        found = self._found
        if key not in found:
            if len(found) >= _MOST_REMEMBERED:
                found = self._found = {}
            found[key] = work_out()
        result: T = found[key]
        return result


@dataclass(eq=False)
class Block(Remembering):
    entries: Sequence[EmissionUnit]

    @cached_property
    def ids(self) -> frozenset[str]:
        return frozenset(each.id for each in self.entries)


def blocks_of(entries: Sequence[EmissionUnit], earlier: Sequence[Block]) -> list[Block]:
    """An earlier block is used again only if it holds the very same entries, which never change."""
    blocks = []
    for number, start in enumerate(range(0, len(entries), SIZE)):
        run, known = entries[start : start + SIZE], earlier[number] if number < len(earlier) else None
        is_same = known and len(known.entries) == len(run) and all(map(operator.is_, known.entries, run))
        blocks.append(known if known and is_same else Block(run))
    return blocks
