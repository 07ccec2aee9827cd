"""The federal rules' dates, sizes, citations and duties, from `fixtures/federal-rules.json`."""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import cache
from typing import Any

from worksheets import assets

Edges = Mapping[str, Any]  # amounts or dates, by the sides that `Span.is_within` takes


@dataclass(frozen=True, eq=False)
class Rule:
    id: str  # its part and subpart of 40 CFR, such as "60-Dc"
    title: str
    citation: str
    covers: str
    edges: Mapping[str, Edges]
    duties: Mapping[str, str]

    @property
    def is_nsps(self) -> bool:
        return self.id.startswith("60-")

    @property
    def name(self) -> str:
        return f"{'NSPS' if self.is_nsps else 'NESHAP'} subpart {self.id.partition('-')[2]}"


@cache
def federal_data() -> dict[str, Any]:
    return dict(json.loads((assets.FIXTURES / "federal-rules.json").read_text(encoding="utf-8")))


@cache
def rules() -> dict[str, Rule]:
    return {rule_id: _read_rule(rule_id, row) for rule_id, row in federal_data()["rules"].items()}


@cache
def defined(term: str, name: str) -> Edges:
    """The edges in a definition that several rules share."""
    return read_edges(federal_data()["definitions"][term][name])


def read_edges(stored: Mapping[str, str]) -> Edges:
    return {side: date.fromisoformat(text) if "-" in text else Decimal(text) for side, text in stored.items()}


def _read_rule(rule_id: str, row: Mapping[str, Any]) -> Rule:
    edges = {name: read_edges(stored) for name, stored in row.get("edges", {}).items()}
    return Rule(rule_id, row["title"], row["citation"], row["covers"], edges, row["duties"])
