"""Reading the composition table of a safety data sheet, as it comes when it is copied from a PDF."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

from worksheets import processor_time
from worksheets.catalog.common.composition import headings, notation, words
from worksheets.catalog.common.composition.headings import Heading
from worksheets.catalog.common.composition.joining import join_lines
from worksheets.catalog.common.composition.lines import LONGEST_LINE, Part, read_line

LONGEST_TABLE, MOST_LINES = 25_000, 1_000


@dataclass(frozen=True, slots=True)
class Row:
    name: str = ""
    cas: str = ""
    content: str = ""

    @property
    def filled(self) -> int:
        return bool(self.name) + bool(self.cas) + bool(self.content)

    @property
    def as_a_line(self) -> str:
        """Text that reads as this row with no heading above it."""
        return "\t".join((self.name, self.cas, self.content))


@dataclass
class _Section:
    """The lines under one heading, by their numbers."""

    heading: Heading
    heading_lines: list[int]
    lines: list[int]


def is_too_long(pasted: str) -> bool:
    return len(pasted) > LONGEST_TABLE or len(pasted.splitlines()) > MOST_LINES


def read_table(pasted: str) -> tuple[list[tuple[Row, str]], list[str]]:
    """Return the table's rows, each with its text, and the lines that could not be read with certainty.

    Those lines will be read again by themselves, and must not then pass for an ingredient. So they come with any
    heading that changes their meaning and, if that is not enough, with the whole table.
    """
    lines = [line.strip() for line in pasted.splitlines()]
    rows, unread = _read_lines(lines)
    if unread and _read_lines(unread)[0]:
        return [], [line for line in lines if line]
    return rows, unread


def _read_lines(lines: list[str]) -> tuple[list[tuple[Row, str]], list[str]]:
    texts = {number: notation.with_bars(line) for number, line in enumerate(lines) if len(line) <= LONGEST_LINE}
    unread = {number for number in range(len(lines)) if number not in texts}
    rows: list[tuple[Row, str]] = []
    for section in _sections_in(texts):
        read, left = _read_section(section, texts)
        rows += [(_as_row(part), "\n".join(lines[number] for number in part.numbers)) for part in read]
        unread |= left
    return rows, [lines[number] for number in sorted(unread)]


def _as_row(part: Part) -> Row:
    return Row(part.name.strip(" ,;:-").rstrip("( "), part.cas, part.content)


def _sections_in(texts: dict[int, str]) -> Iterator[_Section]:
    volume_notes = [
        number
        for number, text in texts.items()
        if headings.says_by_volume(text) and not _has_figures(text) and not _is_heading(text, is_first=True)
    ]
    section = _Section(Heading(), [], [])
    heading_lines: list[int] = []
    sections = [section]
    for number, text in texts.items():
        if _is_heading(text, is_first=not section.lines or bool(heading_lines)):
            heading_lines += [number] if text else []
            continue
        if heading := headings.read_heading([texts[line] for line in heading_lines]):
            if not section.heading_lines and _is_one_table([texts[line] for line in section.lines], text):
                section.heading, section.heading_lines = heading, heading_lines
            else:
                section = _Section(heading, heading_lines, [])
                sections.append(section)
        else:
            section.heading_lines += [line for line in heading_lines if not headings.is_understood(texts[line])]
        heading_lines = []
        section.lines.append(number)
    volume_notes += [number for number in heading_lines if headings.says_by_volume(texts[number])]
    section.heading_lines += [line for line in heading_lines if not headings.is_understood(texts[line])]
    for section in sections:
        if volume_notes:
            section.heading = replace(section.heading, unit=headings.BY_VOLUME)
            section.heading_lines += volume_notes
        yield section


def _is_heading(text: str, *, is_first: bool) -> bool:
    """Among the rows, "Trade secret" is a cell and "fraction" ends a name, though a heading could hold either."""
    is_in_a_row = not is_first and (notation.NO_CAS.fullmatch(text) or re.fullmatch("[a-z][a-z ]*", text))
    is_a_cell = is_in_a_row or notation.FIGURE.fullmatch(text)
    if is_a_cell or _has_figures(text):
        return False
    return headings.is_understood(text) or (headings.is_like_a_heading(text) and not words.is_note(text))


def _is_one_table(before: list[str], after: str) -> bool:
    """Whether the contents under a heading are those of the names or CAS numbers that came before it."""
    has_contents = any(notation.FIGURE.search(text) and not words.is_note(text) for text in before)
    return not has_contents and bool(notation.FIGURE.fullmatch(after) or any(map(notation.CAS.search, before)))


def _has_figures(text: str) -> bool:
    return bool(notation.LIKE_A_CAS_NUMBER.search(text) or notation.LIKE_A_CONTENT.search(text))


def _read_section(section: _Section, texts: dict[int, str]) -> tuple[list[Part], set[int]]:
    """Return the ingredients, and the numbers of the lines to hand back."""
    parts, unread = [], {line for line in section.heading_lines if not headings.is_understood(texts[line])}
    note = ""  # the line before, if it was one
    for number in section.lines:
        processor_time.check()
        text = texts[number]
        note = text if (words.is_note(text) or words.goes_on(note, text)) and not notation.CAS.search(text) else ""
        if note:
            unread |= set() if words.can_be_passed_over(note) else {number}
        elif not words.is_page_number(text):
            parts.append(read_line(number, text, section.heading))
    ingredients = join_lines([part for part in parts if not _says_nothing(part, texts)])
    read = [part for part in ingredients if _is_an_ingredient(part)]
    read = [part for part in read if _explains_every_figure(part, texts)]
    taken = {number for part in read for number in part.numbers}
    unread |= {number for part in ingredients if _as_row(part).filled for number in part.numbers} - taken
    unread |= {number for part in ingredients if part.is_doubtful for number in part.numbers}
    unread |= {number for number in section.lines if number not in taken and _has_figures_left(texts[number])}
    if replace(section.heading, content_before_cas=False) != Heading() and unread & set(section.lines):
        unread.update(section.heading_lines)
    return read, unread


def _says_nothing(part: Part, texts: dict[int, str]) -> bool:
    """True of a line that holds only hazard codes, exposure limits or remarks."""
    if part.is_doubtful or part.cas or part.content:
        return False
    text = texts[part.numbers[0]]
    has_codes = notation.without_codes(text) != text or bool(notation.EXPOSURE_LIMIT.search(text))
    if not part.name:
        return not part.has_no_cas or (has_codes and not notation.NO_CAS.search(text))
    return (has_codes or part.has_no_cas) and (words.is_remark(part.name) or headings.is_understood(part.name))


def _is_an_ingredient(part: Part) -> bool:
    return not part.is_doubtful and _as_row(part).filled >= 2 and not words.is_cut_from_a_sentence(part.name)


def _explains_every_figure(part: Part, texts: dict[int, str]) -> bool:
    """The last step: nothing like a percentage or a CAS number may be left over in an ingredient's lines."""
    left = " | ".join(notation.without_codes(texts[number]) for number in part.numbers)
    left = notation.CAS.sub(lambda cas: "|" if cas[0].replace(" ", "") == part.cas else cas[0], left)
    explained = list(part.figures)

    def unless_explained(figure: str) -> str:
        if figure not in explained:
            return figure
        explained.remove(figure)
        return "|"

    left = notation.EXPOSURE_LIMIT.sub("|", left)
    return not _has_figures(notation.FIGURE.sub(lambda figure: unless_explained(figure[0]), left))


def _has_figures_left(text: str) -> bool:
    return _has_figures(notation.EXPOSURE_LIMIT.sub("|", notation.without_codes(text)))
