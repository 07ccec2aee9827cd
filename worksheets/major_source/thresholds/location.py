"""A facility's thresholds: those of its ozone class, lowered by its county, its agency and what people have said."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cache
from typing import Any

from worksheets.calc.numbers import plain
from worksheets.major_source.thresholds.checks import Threshold
from worksheets.major_source.thresholds.counties import County, counties
from worksheets.major_source.thresholds.designations import AGENCY, OZONE, UNCONFIRMED, Designation, designations_of
from worksheets.major_source.thresholds.federal import federal_thresholds


@dataclass(frozen=True)
class DesignationAnswer:
    """Whether a designation applies to this facility, and how the person knows."""

    applies: bool
    source: str


@dataclass(frozen=True)
class Location:
    """All that bears on a facility's thresholds besides its ozone class, which the methods take as `area`."""

    county: County | None = None
    area_source: str = ""  # why the ozone class is not the county's
    answers: Mapping[str, DesignationAnswer] = field(default_factory=dict)  # by the designation's id
    own_thresholds: tuple[Threshold, ...] = ()  # lower ones that the person has entered, each with its source
    agency_thresholds: tuple[Threshold, ...] = ()  # lower ones that its agency has set
    likely_county: County | None = None  # by its ZIP code, whichever county it has named
    territory: tuple[str, ...] | None = None  # the states or counties that it is somewhere in, if no more is known
    local_agency: Designation | None = None  # the thresholds of its county's agency, if it has chosen another agency
    has_no_county_or_territory: bool = False  # nobody has said where it is, so it cannot be called minor

    @property
    def designations(self) -> dict[str, Designation]:
        of_the_county = designations_of(self.county) if self.county else {}
        return {**of_the_county, AGENCY: self.local_agency} if self.local_agency else of_the_county

    def applies(self, designation: Designation) -> bool:
        """Until someone says otherwise, a designation of part of a county applies, and an unconfirmed one does not."""
        if (answer := self.answers.get(designation.id)) and is_in_doubt(designation):
            return answer.applies
        return designation.id not in UNCONFIRMED

    def unanswered(self, area: str) -> list[Designation]:
        """The designations that may or may not apply, and that nobody has been asked about."""

        def is_settled(designation: Designation) -> bool:
            class_is_chosen = designation.id == OZONE and (designation.ozone_class != area or bool(self.area_source))
            return designation.id in self.answers or class_is_chosen

        in_doubt = [designation for designation in self.designations.values() if is_in_doubt(designation)]
        return [designation for designation in in_doubt if not is_settled(designation)]

    def thresholds(self, area: str) -> list[Threshold]:
        """Those that are known to apply. `area` stands in for the county's ozone designation."""
        others = [designation for designation in self.designations.values() if designation.id != OZONE]
        designated = _thresholds_of(designation for designation in others if self.applies(designation))
        return lowest_thresholds(
            [*federal_thresholds(area), *designated, *self.agency_thresholds, *self.own_thresholds]
        )

    def strictest(self, area: str) -> list[Threshold]:
        """The lowest of all the thresholds that nobody has ruled out."""
        anywhere_it_could_be = _lowest_in(self.territory) if self.territory is not None else []
        in_doubt = [*self.unanswered(area), *self.set_aside_without_a_source(area)]
        return lowest_thresholds([*self.thresholds(area), *_thresholds_of(in_doubt), *anywhere_it_could_be])

    def set_aside_without_a_source(self, area: str) -> list[Designation]:
        """The county's ozone designation, if the facility has a looser class and nobody has said why."""
        ozone = self.designations.get(OZONE)
        return [ozone] if ozone and not self.area_source and is_looser(area, ozone.ozone_class) else []

    def stated(self) -> dict[str, Any]:
        """What people have said, as it is stored and as a plant file holds it."""
        stated = {
            "area_source": self.area_source,
            "answers": {key: vars(answer) for key, answer in self.answers.items()},
            "lower": thresholds_to_json(self.own_thresholds),
        }
        return {key: value for key, value in stated.items() if value}


def stored_location(county: County | None, stated: Mapping[str, Any]) -> Location:
    """`stated` is what `Location.stated` gave."""
    answers = {key: DesignationAnswer(**answer) for key, answer in stated.get("answers", {}).items()}
    return Location(county, stated.get("area_source", ""), answers, thresholds_from_json(stated.get("lower", {})))


def thresholds_to_json(thresholds: Iterable[Threshold]) -> dict[str, dict[str, str]]:
    return {
        threshold.pollutant: {"tons": plain(threshold.limit), "source": threshold.citation} for threshold in thresholds
    }


def thresholds_from_json(stored: Mapping[str, Mapping[str, str]]) -> tuple[Threshold, ...]:
    return tuple(Threshold(pollutant, Decimal(row["tons"]), row["source"]) for pollutant, row in stored.items())


def is_in_doubt(designation: Designation) -> bool:
    return designation.is_partial or designation.id in UNCONFIRMED


def lowest_thresholds(thresholds: Iterable[Threshold]) -> list[Threshold]:
    """The lowest for each pollutant, in the order in which the pollutants first come."""
    lowest: dict[str, Threshold] = {}
    for threshold in thresholds:
        if threshold.pollutant not in lowest or threshold.limit < lowest[threshold.pollutant].limit:
            lowest[threshold.pollutant] = threshold
    return list(lowest.values())


def is_looser(area: str, than: str) -> bool:
    """Whether one ozone class has a higher threshold than another, for any pollutant."""
    pairs = zip(federal_thresholds(area), federal_thresholds(than), strict=True)
    return any(one.limit > other.limit for one, other in pairs)


def _thresholds_of(designations: Iterable[Designation]) -> list[Threshold]:
    return [threshold for designation in designations for threshold in designation.thresholds]


@cache
def _lowest_in(territory: tuple[str, ...]) -> list[Threshold]:
    its_counties = (county for county in counties().values() if county.is_in(territory))
    designations = (designation for county in its_counties for designation in designations_of(county).values())
    return lowest_thresholds(_thresholds_of(designations))
