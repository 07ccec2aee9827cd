"""A figure or a date that is known only to lie between two others."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from operator import ge, gt, le, lt
from typing import Generic, TypeVar

T = TypeVar("T", Decimal, date)
_COMPARISONS = {"from": ge, "above": gt, "after": gt, "to": le, "below": lt, "before": lt}


@dataclass(frozen=True)
class Span(Generic[T]):
    """Both ends are included."""

    least: T
    most: T

    def is_within(self, edges: Mapping[str, T]) -> bool | None:
        """None if only some of it is. The edges "from" and "to" are included, and the others are not."""
        outcome: bool | None = True
        for side, edge in edges.items():
            ends_within = _COMPARISONS[side](self.least, edge) + _COMPARISONS[side](self.most, edge)
            if ends_within == 0:
                return False
            if ends_within == 1:
                outcome = None
        return outcome


ANY_AMOUNT = Span(Decimal(0), Decimal("Infinity"))
ANY_DATE = Span(date.min, date.max)


def exactly(amount: Decimal | None) -> Span[Decimal]:
    return ANY_AMOUNT if amount is None else Span(amount, amount)


def largest(spans: Iterable[Span[Decimal]]) -> Span[Decimal]:
    """Where the largest of several amounts lies."""
    spans = list(spans)
    return Span(max(span.least for span in spans), max(span.most for span in spans))
