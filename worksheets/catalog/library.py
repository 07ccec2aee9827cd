"""Things that a company enters once and uses on many worksheets, such as its paints."""

from collections.abc import Mapping
from typing import Generic, TypeVar

Facts = dict[str, str]  # answers, with keys that do not depend on where a worksheet has them
Editor = TypeVar("Editor")  # always `Form`, whose module imports this one


class Library(Generic[Editor]):
    """How one kind of thing is read from a worksheet's answers, and copied into them.

    Each worksheet holds its own copy, which is the answers under one prefix and is known by its `name` answer.
    """

    editor: Editor  # the form that asks about one thing by itself, with no prefix

    def prefixes(self, answers: Mapping[str, str]) -> list[str]:
        raise NotImplementedError

    def facts_in(self, answers: Mapping[str, str], prefix: str) -> Facts:
        """What is true of the thing wherever it is used. Two copies that say the same give equal facts."""
        raise NotImplementedError

    def describe(self, facts: Facts) -> str:
        raise NotImplementedError

    def is_a_fact(self, key: str) -> bool:
        raise NotImplementedError

    def copy_of(self, facts: Facts, answers: Mapping[str, str], prefix: str) -> dict[str, str]:
        """The changes that make the copy under this prefix say just these facts."""
        old = (key for key in answers if key.startswith(prefix) and self.is_a_fact(key.removeprefix(prefix)))
        return dict.fromkeys(old, "") | {prefix + key: text for key, text in facts.items()}

    def updates(self, answers: Mapping[str, str], kept: Mapping[str, Facts]) -> dict[str, str]:
        """The changes that bring every copy into line with the company's. `kept` has those, by `name_key`."""
        changes: dict[str, str] = {}
        for prefix in self.prefixes(answers):
            facts = kept.get(name_key(answers.get(f"{prefix}name", "")))
            if facts is not None and facts != self.facts_in(answers, prefix):
                changes |= self.copy_of(facts, answers, prefix)
        return changes


def name_key(name: str) -> str:
    return " ".join(name.casefold().split())
