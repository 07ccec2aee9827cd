"""A facility's thresholds: those of its ozone class, lowered by its county, its agency and what people have said."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cache
from typing import Any

from worksheets.calc.numbers import plain
from worksheets.major_source.thresholds import designations, federal
from worksheets.major_source.thresholds.checks import Threshold
from worksheets.major_source.thresholds.counties import County, counties
from worksheets.major_source.thresholds.designations import AGENCY, OZONE, UNCONFIRMED, Designation


@dataclass(frozen=True)
class Answer:
    """Whether a designation applies to this facility, and how the person knows."""

    applies: bool
    source: str


@dataclass(frozen=True)
class Location:
    """All that bears on the thresholds besides the ozone class, which a facility stores apart."""

    county: County | None = None
    area_source: str = ""  # why the ozone class is not the county's
    answers: Mapping[str, Answer] = field(default_factory=dict)  # by designation
    own: tuple[Threshold, ...] = ()  # lower ones that the person has entered, each with its source
    agencys: tuple[Threshold, ...] = ()  # lower ones that its agency has set
    likely_county: County | None = None  # by its ZIP code, whichever county it has named
    somewhere_in: tuple[str, ...] | None = None  # the territory that it is in, if no more is known
    passed_over: Designation | None = None  # the thresholds of its county's agency, if it has chosen another
    is_unplaced: bool = False  # screened with no county, under an agency that has no territory

    @property
    def designations(self) -> dict[str, Designation]:
        countys = designations.of(self.county) if self.county else {}
        return {**countys, AGENCY: self.passed_over} if self.passed_over else countys

    def applies(self, designation: Designation) -> bool:
        """Until someone says, part of a county counts as all of it, and a state's threshold as a worst case only."""
        if (answer := self.answers.get(designation.id)) and is_in_doubt(designation):
            return answer.applies
        return designation.id not in UNCONFIRMED

    def unanswered(self, area: str) -> list[Designation]:
        found = [each for each in self.designations.values() if is_in_doubt(each) and each.id not in self.answers]
        return [each for each in found if each.id != OZONE or (each.ozone_class == area and not self.area_source)]

    def thresholds(self, area: str) -> list[Threshold]:
        applying = [each for each in self.designations.values() if each.id != OZONE and self.applies(each)]
        return lowest([*federal.federal_thresholds(area), *_thresholds_of(applying), *self.agencys, *self.own])

    def strictest(self, area: str) -> list[Threshold]:
        """With all that nobody has ruled out."""
        unknown = _lowest_in(self.somewhere_in) if self.somewhere_in is not None else []
        return lowest([*self.thresholds(area), *_thresholds_of(self.unanswered(area)), *unknown])

    def stated(self) -> dict[str, Any]:
        """What people have said, as it is stored and as a plant file holds it."""
        said = {
            "area_source": self.area_source,
            "answers": {key: vars(answer) for key, answer in self.answers.items()},
            "lower": as_stored(self.own),
        }
        return {key: value for key, value in said.items() if value}


def stored_location(county: County | None, stated: Mapping[str, Any]) -> Location:
    """`stated` is as `Place.stated` gave it."""
    answers = {key: Answer(**answer) for key, answer in stated.get("answers", {}).items()}
    return Location(county, stated.get("area_source", ""), answers, thresholds_in(stated.get("lower", {})))


def as_stored(thresholds: Iterable[Threshold]) -> dict[str, dict[str, str]]:
    return {each.pollutant: {"tons": plain(each.limit), "source": each.citation} for each in thresholds}


def thresholds_in(stored: Mapping[str, Mapping[str, str]]) -> tuple[Threshold, ...]:
    return tuple(Threshold(key, Decimal(each["tons"]), each["source"]) for key, each in stored.items())


def is_in_doubt(designation: Designation) -> bool:
    return designation.is_partial or designation.id in UNCONFIRMED


def lowest(thresholds: Iterable[Threshold]) -> list[Threshold]:
    """One for each pollutant, in the order in which they first come."""
    found: dict[str, Threshold] = {}
    for each in thresholds:
        if each.pollutant not in found or each.limit < found[each.pollutant].limit:
            found[each.pollutant] = each
    return list(found.values())


def is_looser(area: str, than: str) -> bool:
    pairs = zip(federal.federal_thresholds(area), federal.federal_thresholds(than), strict=True)
    return any(one.limit > other.limit for one, other in pairs)


def _thresholds_of(found: Iterable[Designation]) -> list[Threshold]:
    return [threshold for each in found for threshold in each.thresholds]


@cache
def _lowest_in(territory: tuple[str, ...]) -> list[Threshold]:
    found: list[Designation] = []
    for county in counties().values():
        if county.is_in(territory):
            found += designations.of(county).values()
    return lowest(_thresholds_of(found))
