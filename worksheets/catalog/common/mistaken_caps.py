"""Telling a permit's cap on what is emitted from its limit on what is used. They look alike, and differ greatly."""

import re
from contextlib import suppress
from dataclasses import dataclass

from worksheets.calc.numbers import plain
from worksheets.calc.quantities import split_number, tidy
from worksheets.catalog.pollutants import pollutant_named_in
from worksheets.errors import Refusal

_OF_EMISSIONS = re.compile(r"(?<![a-z])(?:tpy|t\.p\.y|emissions?|emitted|pollutants?)(?![a-z])", re.IGNORECASE)


@dataclass(frozen=True)
class MistakenCap:
    """What was typed as a limit on use, and reads as a cap in tons."""

    typed: str
    pollutant: str  # blank if it names none
    tons: str  # blank unless it gives a number of tons

    @property
    def message(self) -> str:
        return (
            f"“{self.typed}” reads as a cap on what is emitted, and this is a limit on what is used. "
            "Enter it as a cap in tons, or give just the amount used and its unit. "
            "(In a plant file, caps go under emission_caps.)"
        )


def mistaken_cap(typed: str) -> MistakenCap | None:
    text = tidy(typed)[:80]
    if not (pollutant := pollutant_named_in(text)) and not _OF_EMISSIONS.search(text):
        return None
    tons = ""
    with suppress(Refusal):
        number, unit = split_number(text)
        tons = plain(number) if re.match(r"tpy|tons?\b", unit, re.IGNORECASE) else ""
    return MistakenCap(text, pollutant, tons)
