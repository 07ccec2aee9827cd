"""Reading one line of a composition table into the name, the CAS number and the content that it holds."""

import re
from dataclasses import dataclass, replace
from enum import Enum, auto

from worksheets.catalog.common.composition import headings, notation, words
from worksheets.catalog.common.composition.headings import Heading

LONGEST_LINE = 400


class _Kind(Enum):
    TEXT, CAS, NO_CAS, FIGURE, LIMIT, NOTHING = auto(), auto(), auto(), auto(), auto(), auto()


@dataclass(frozen=True, slots=True)
class _Cell:
    kind: _Kind
    text: str


@dataclass(frozen=True, slots=True)
class Part:
    """What one line, or several lines together, say of an ingredient."""

    numbers: tuple[int, ...]  # of its lines
    name: str = ""
    cas: str = ""
    content: str = ""
    has_no_cas: bool = False  # the table says so, as with "Trade secret"
    figures: tuple[str, ...] = ()  # those that the reading explains, as they are written
    is_doubtful: bool = False

    @property
    def fields(self) -> frozenset[str]:
        given = {"name": self.name, "cas": self.cas or self.has_no_cas, "content": self.content}
        return frozenset(field for field, value in given.items() if value)

    def followed_by(self, other: "Part") -> "Part":
        return Part(
            tuple(sorted({*self.numbers, *other.numbers})),
            words.joined(self.name, other.name),
            self.cas or other.cas,
            self.content or other.content,
            self.has_no_cas or other.has_no_cas,
            self.figures + other.figures,
            self.is_doubtful or other.is_doubtful,
        )

    def doubted(self) -> "Part":
        return replace(self, is_doubtful=True)


def read_line(number: int, text: str, heading: Heading) -> Part:
    """`text` has bars between its cells."""
    cells = _without_row_number(_cells_in(text), heading)
    cells = _with_numbers_in_the_name(cells, heading)
    numbers = list(dict.fromkeys(cell.text.replace(" ", "") for cell in cells if cell.kind is _Kind.CAS))
    if not numbers:
        cells = _with_nothing_for_a_cas_number(cells)
    content, figures = _choose_content(cells, heading)
    return Part(
        (number,),
        name=_name_in(cells),
        cas="".join(numbers[:1]),
        content=heading.applied_to(notation.as_content(content)) if content else "",
        has_no_cas=not numbers and any(cell.kind is _Kind.NO_CAS for cell in cells),
        figures=figures,
        is_doubtful=len(numbers) > 1 or len(figures) < sum(cell.kind is _Kind.FIGURE for cell in cells),
    )


def _cells_in(text: str) -> list[_Cell]:
    cells = [_Cell(_Kind.TEXT, notation.without_codes(text))]
    for kind, pattern in (
        (_Kind.CAS, notation.CAS),
        (_Kind.LIMIT, notation.EXPOSURE_LIMIT),
        (_Kind.NO_CAS, notation.NO_CAS),
        (_Kind.NOTHING, notation.NOTHING),
        (_Kind.FIGURE, notation.FIGURE),
    ):
        if kind is _Kind.NO_CAS and notation.CAS.search(text):
            continue
        cells = [piece for cell in cells for piece in _split(cell, kind, pattern)]
    return cells


def _split(cell: _Cell, kind: _Kind, pattern: re.Pattern[str]) -> list[_Cell]:
    """Take what matches out of a stretch of text. The text that is left keeps its bars."""
    if cell.kind is not _Kind.TEXT:
        return [cell]
    pieces, start = [], 0
    for found in pattern.finditer(cell.text):
        pieces += [_Cell(_Kind.TEXT, cell.text[start : found.start()]), _Cell(kind, found[0])]
        start = found.end()
    pieces.append(_Cell(_Kind.TEXT, cell.text[start:]))
    return [_Cell(piece.kind, piece.text.strip()) for piece in pieces if piece.text.strip()]


def _is_plain_number(cell: _Cell) -> bool:
    return cell.kind is _Kind.FIGURE and bool(notation.PLAIN_NUMBER.fullmatch(cell.text))


def _has_letters(cell: _Cell) -> bool:
    return cell.kind is _Kind.TEXT and bool(re.search(r"[^\W\d_]{2}", cell.text))


def _without_row_number(cells: list[_Cell], heading: Heading) -> list[_Cell]:
    if cells and cells[0].kind is _Kind.TEXT:
        return [_Cell(_Kind.TEXT, re.sub(r"^[0-9]{1,2}[.)] ", "", cells[0].text)), *cells[1:]]
    is_numbered = len(cells) > 2 and re.fullmatch("[0-9]{1,2}", cells[0].text) and cells[1].text.startswith("|")
    has_another_figure = any(cell.kind is _Kind.FIGURE for cell in cells[1:])
    return cells[1:] if is_numbered and (has_another_figure or not heading.content_before_cas) else cells


def _with_numbers_in_the_name(cells: list[_Cell], heading: Heading) -> list[_Cell]:
    """A name can hold a plain number, as Pigment Yellow 34 does, unless a bar parts them."""
    at = next((at for at, cell in enumerate(cells) if _has_letters(cell)), None)
    if at is None:
        return cells
    before, name, after = cells[:at], cells[at].text, cells[at + 1 :]
    while after and _is_plain_number(after[0]) and not name.endswith("|"):
        if _ends_with_its_content(name, before, after, heading):
            break
        name += f" {after.pop(0).text}"
        if after and after[0].kind is _Kind.TEXT:
            name += f" {after.pop(0).text}"
    return [*before, _Cell(_Kind.TEXT, name), *after]


def _ends_with_its_content(name: str, before: list[_Cell], after: list[_Cell], heading: Heading) -> bool:
    """Whether the plain number that follows these words is the content, and not the end of the name."""
    if len(after) > 1 and _has_letters(after[1]) and not after[1].text.startswith("|"):
        return False
    if words.is_whole_name(name.strip("| ")):
        return True
    is_the_only_figure = sum(cell.kind is _Kind.FIGURE for cell in (*before, *after)) == 1
    has_cas_after = any(cell.kind in (_Kind.CAS, _Kind.NO_CAS) for cell in after)
    is_a_colour = re.search(r"\b(?:pigment|c\.?i\.?|solvent|acid|basic) \w+$", name, re.IGNORECASE)
    return is_the_only_figure and has_cas_after and heading.content_before_cas and not is_a_colour


def _with_nothing_for_a_cas_number(cells: list[_Cell]) -> list[_Cell]:
    """In a row with no CAS number, the first "Not available" stands for it."""
    kinds = [cell.kind for cell in cells]
    if _Kind.NO_CAS in kinds or _Kind.NOTHING not in kinds:
        return cells
    at = kinds.index(_Kind.NOTHING)
    return [*cells[:at], _Cell(_Kind.NO_CAS, cells[at].text), *cells[at + 1 :]]


def _choose_content(cells: list[_Cell], heading: Heading) -> tuple[str, tuple[str, ...]]:
    """Return the content, and all the figures that the heading explains. Both are empty if that is not certain."""
    figures = [cell for cell in cells if cell.kind is _Kind.FIGURE]
    written = tuple(cell.text for cell in figures)
    if heading.is_least and heading.is_most and len(figures) == 2 and not heading.has_limits:
        ends = sorted(map(notation.as_content, written), key=_size)
        return (" - ".join(ends), written) if all(map(notation.is_one_figure, ends)) else ("", ())
    if heading.has_volume_too:
        is_placed = len(figures) == 2 and heading.content_place
        return (written[0 if heading.content_place == "first" else 1], written) if is_placed else ("", ())
    if heading.has_limits:
        content = _content_among_limits(cells, heading)
        return (content.text, written) if content else ("", ())
    return (written[0], written) if len(figures) == 1 else ("", ())


def _size(figure: str) -> float:
    digits = re.search(r"[0-9]*\.?[0-9]+", figure)
    return float(digits[0]) if digits else 0


def _content_among_limits(cells: list[_Cell], heading: Heading) -> _Cell | None:
    """A plain number may be an exposure limit, so it is the content only if it stands where the heading puts that."""
    columns = [cell for cell in cells if cell.kind in (_Kind.FIGURE, _Kind.LIMIT, _Kind.NOTHING)]
    marked = [cell for cell in columns if cell.kind is _Kind.FIGURE and not _is_plain_number(cell)]
    placed = {"first": columns[:1], "last": columns[-1:], "": []}[heading.content_place]
    if len(marked) == 1 and "%" in marked[0].text:
        return marked[0]
    if len(marked) > 1 or not heading.has_content:
        return None
    if marked:
        return marked[0] if placed in ([], marked) else None
    return placed[0] if len(columns) > 1 and placed and placed[0].kind is _Kind.FIGURE else None


def _name_in(cells: list[_Cell]) -> str:
    """The first words are the name. Any later ones follow it in brackets, unless they are only a remark."""
    stretches = [_texts_in(cell) for cell in cells if cell.kind is _Kind.TEXT]
    first, *others = [texts for texts in stretches if texts] or [[""]]
    name, later = first[0], [text for texts in others for text in texts]
    for text in first[1:]:
        if words.is_whole_name(name) or text.lower() in ("yes", "no", "unknown") or text.casefold() == name.casefold():
            later.append(text)
        else:
            name = words.joined(name, text)
    later = [text for text in later if not words.is_remark(text) and not headings.is_understood(text)]
    added = "; ".join(text.strip("() ,;") for text in later if text.casefold() != name.casefold())
    if cells and not _has_letters(cells[0]) and words.is_remark(name):
        name, added = added, ""
    return f"{name} ({added})" if added else name


def _texts_in(cell: _Cell) -> list[str]:
    texts = (re.sub(r"^[ ,;:.-]+|[ :]+$| -$", "", text) for text in cell.text.split("|"))
    return [text for text in texts if re.search(r"[^\W\d_]{2}|[0-9]", text)]
