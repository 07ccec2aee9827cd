"""Finding the numbered sections of a data sheet by their titles."""

import re

from worksheets.readers.data_sheet.pages import Line

COMPOSITION, PROPERTIES, OTHER = "composition", "properties", "other"
_NUMBER = r"(?:section\W{0,3})?(?:(?P<number>[0-9]{1,2}|[ivx]{1,4}\b)(?:\.0)?\W{0,5})?"
_TITLES = {
    COMPOSITION: r"(?:product |chemical )?composition\b|information on (?:hazardous )?ingredients"
    r"|hazardous (?:ingredients|components)|ingredients?\b",
    PROPERTIES: r"physical\W+(?:and\W+)?(?:chemical|data|properties|characteristics)",
    OTHER: r"(?:product (?:and company )?)?identification|hazards?(?:\(s\))? identification|first.?aid|fire.?fighting"
    r"|fire and explosion|accidental release|handling|exposure control|stability|reactivity|toxicolog|ecolog|disposal"
    r"|transport|regulatory info|other info|health hazard|emergency (?:and )?first",
}
_UNNUMBERED = re.compile(
    r"composition\W+(?:and )?information on ingredients|first.?aid measures|physical (?:and|&) chemical properties"
    r"|stability (?:and|&) reactivity|hazards?(?:\(s\))? identification",
    re.IGNORECASE,
)


def split_sections(lines: list[Line]) -> list[tuple[str, list[Line]]]:
    """Each section's kind, and its lines without its title. A title that is repeated goes on with its section."""
    sections: list[tuple[str, list[Line]]] = [(OTHER, [])]
    for line in lines:
        kind = _kind_of_title(" ".join(line.text.split()).lstrip("*• "))
        if not kind:
            sections[-1][1].append(line)
        elif kind != sections[-1][0]:
            sections.append((kind, []))
    return sections


def _kind_of_title(text: str) -> str:
    for kind, title in _TITLES.items():
        found = re.match(f"{_NUMBER}(?:{title})", text, re.IGNORECASE) if len(text) < 100 else None
        if found and (found["number"] or _UNNUMBERED.fullmatch(text.rstrip(":. "))):
            is_in_its_place = kind != COMPOSITION or (found["number"] or "3").lstrip("0").lower() in (
                "2",
                "3",
                "ii",
                "iii",
            )
            return kind if is_in_its_place else ""
    return ""
