"""The terms of the trade and their plain explanations, from `fixtures/terms.json`."""

import json
from dataclasses import dataclass
from functools import cache

from worksheets import assets


@dataclass(frozen=True)
class Definition:
    id: str  # its anchor on the Help page
    term: str
    explanation: str

    @property
    def short_term(self) -> str:
        """The term without the brackets that spell it out: "HAP"."""
        return self.term.partition(" (")[0]


@cache
def definitions() -> dict[str, Definition]:
    """Every term by its id, in alphabetical order."""
    rows = json.loads((assets.FIXTURES / "terms.json").read_text(encoding="utf-8"))["terms"]
    return {row["id"]: Definition(**row) for row in sorted(rows, key=lambda row: row["term"].casefold())}


def definition_of(term_id: str) -> Definition:
    if term_id not in definitions():
        raise LookupError(f"fixtures/terms.json has no term with the id {term_id!r}.")
    return definitions()[term_id]
