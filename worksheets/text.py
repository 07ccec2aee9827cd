"""People's text, made safe to store without changing what it says."""

import re
from collections.abc import Sequence

# NUL is refused by PostgreSQL, lone surrogates by UTF-8, and the other controls by PDF and XML.
_UNSTORABLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f\ud800-\udfff\ufffe\uffff]")


def storable(text: str) -> str:
    return _UNSTORABLE.sub("", text.replace("\r\n", "\n").replace("\r", "\n")).strip()


def with_codes_shown(text: str) -> str:
    """For quoting a name in a refusal: each character that cannot be stored is written as JSON writes it."""
    return _UNSTORABLE.sub(lambda character: f"\\u{ord(character[0]):04x}", text)


def one_line(text: str) -> str:
    return " ".join(storable(text).split())


def whole_number(text: str, most_digits: int = 9) -> int | None:
    """The number that the text is, if it has only the digits 0 to 9. Any of nine digits fits an integer column."""
    return int(text) if text.isascii() and text.isdecimal() and len(text) <= most_digits else None


def listed(items: list[str], conjunction: str = "and") -> str:
    """`a, b and c`."""
    return f" {conjunction} ".join([", ".join(items[:-1]), items[-1]]) if len(items) > 1 else "".join(items)


def capitalized(text: str) -> str:
    """Unlike `str.capitalize`, it leaves "NOx" alone."""
    return text[:1].upper() + text[1:]


def first_few(unit_ids: Sequence[str]) -> list[str]:
    return list(unit_ids) if len(unit_ids) <= 20 else [*unit_ids[:19], f"{len(unit_ids) - 19:,} more"]
