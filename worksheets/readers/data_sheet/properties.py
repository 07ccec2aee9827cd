"""Finding a product's name, density, VOC and solids among the lines of its data sheet."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from worksheets import processor_time
from worksheets.calc.quantities import tidy
from worksheets.readers.data_sheet.pages import Line


@dataclass(frozen=True)
class Finding:
    value: str  # as its box on the worksheet takes it
    source: str  # the text that it came from
    page: int
    note: str = ""
    is_doubtful: bool = False  # it may be another quantity, so it is used only if the person chooses it


@dataclass(frozen=True)
class _Statement:
    text: str  # a label and what follows it
    page: int


@dataclass(frozen=True)
class _Figure:
    written: str
    top: float
    unit: str


def _pattern(text: str) -> re.Pattern[str]:
    return re.compile(text, re.IGNORECASE)


_NAME_LABELS = (
    *("product name", "trade name", "material name"),
    *(
        r"(?:GHS product|product|primary) identifier(?:s|\(s\))?(?: used on the label)?",
        "product(?: description)?(?= ?[:\t])",
    ),
)
_DENSITY = _pattern(r"\bdensity|specific gravity|\bsp\.? ?gr|(?:weight|wt\.?) ?(?:per|/) ?gal|product weight")
_OTHER_DENSITY = _pattern(r"vapou?r|bulk|\bair\b|\bgas\b|\bVOC|optical|relative to air")
_VOC = _pattern(r"\bV\.?O\.?C\.?s?\b|volatile organic")
_SOLIDS = _pattern(r"\bsolids\b|% solid\b|\bsolid content|\bnon-?volatile")
_ACTUAL = _pattern(r"actual|material|emitted|as (?:supplied|packaged)|(?:with|incl\w*\.?) (?:water|exempt)")
_REGULATORY = _pattern(
    r"regulatory|coatings? VOC|VOC,? (?:of )?\(?coating|(?:less|minus|excl\w*\.?|without|w/o) (?:wat|exe|h2o)"
)
_A_RULE = _pattern(r"\blimit|\bcategory|\bstandard\b|shall|must")
_BY_VOLUME, _BY_WEIGHT = _pattern(r"\bvol(?:ume)?\b|v/v"), _pattern(r"\bw(?:eigh)?t\b|w/w|\bmass\b")
_UNITS = {
    "lb/gal": r"(?:lbs?|pounds?|#)\.? ?(?:/|per) ?(?:u\.?s\.? ?)?gal\w*",
    "g/mL": r"g(?:m|rams?)?s? ?(?:/|per) ?(?:cm\^?3|cc|ml)\b|kg ?/ ?(?:l\b|dm3)",
    "g/L": r"g(?:m|r|rams?)?s? ?(?:/|per) ?l(?:it(?:er|re)s?|t)?\b|kg ?/ ?m\^?3",
    "%": r"%|percent|wt\.? ?%",
}
_NUMBER = r"(?:[0-9]{1,3}(?:,[0-9]{3})+(?:\.[0-9]+)?|[0-9]+(?:[.,][0-9]+)?|\.[0-9]+)"
_FIGURE = _pattern(rf"(?<![\w.,/])(?P<sign>[<>≤≥]=? ?)?(?:(?P<low>{_NUMBER}) ?%? ?(?:-|to) ?<? ?)?(?P<top>{_NUMBER})")
# Figures that are no value: a temperature, a pressure, water's own density, a method or a rule, a section's number.
_ASIDES = _pattern(
    r"-?[0-9.,]+(?: ?/ ?[0-9.,]+)? ?(?:[°ºo˚] ?|deg(?:rees|\.)? ?)?[CF]\b|[0-9.,]+ ?(?:[hk]Pa|mm ?Hg|°)"
    r"|(?:water|h2o|h20) ?= ?1(?:\.0+)?|\b(?:method|rule|ASTM|ISO|DIN|part|directive|section|CARB)\W{0,2}[A-Z]?[ -]?"
    r"[0-9][0-9/-]*(?![0-9.,]| ?(?:%|g/|lb))|[0-9]+ CFR [0-9.]+|[0-9]+/[0-9]+/E[CU]|^9\.[0-9.]+ (?=[a-z])"
)
_LONGEST_NAME, _LONGEST_STATEMENT, _MOST_FOLLOWING_LINES = 80, 300, 3
_LIGHTEST, _HEAVIEST = 0.4, 3.6  # specific gravities; any other bare figure is in some other unit


def find_name(lines: list[Line]) -> Finding | None:
    for label in _NAME_LABELS:
        labelled = _pattern(rf"(?:^|\t)[\W0-9]*{label}(?: ?\([^()]*\))?[\s:.–-]*(?P<name>[^\t]*)")
        for line, following in zip(lines, [*lines[1:], None], strict=False):
            if not (found := labelled.search(line.text)):
                continue
            name, source = found["name"], line.text
            if following and _goes_on_with(line, name, following):
                name, source = f"{name} {following.text}".strip(), f"{line.text}\n{following.text}"
            if name and not name.endswith(":"):
                return Finding(name[:_LONGEST_NAME].strip(), source[:_LONGEST_STATEMENT], line.page)
    return None


def _goes_on_with(line: Line, name: str, following: Line) -> bool:
    """Whether the next line holds the name, or the rest of one that has a cell to itself."""
    if len(following.cells) > 1 or ":" in following.text:
        return False
    is_under_it = any(cell.text == name and abs(cell.left - following.cells[0].left) < 2 for cell in line.cells)
    return not name or (is_under_it and following.middle - line.middle < 1.35 * line.height)


def find_density(lines: list[Line]) -> Finding | None:
    """A density with its unit is preferred to a specific gravity, which is often rounded more."""
    findings = []
    for statement in _statements(lines, _DENSITY):
        if _OTHER_DENSITY.search(statement.text):
            continue
        for figure in _figures_in(statement.text):
            is_a_gravity = not figure.unit and _LIGHTEST <= figure.top <= _HEAVIEST
            if is_a_gravity or figure.unit not in ("", "%"):
                top = re.split(r"[-<>≤≥= ]", figure.written)[-1]
                note = "" if top == figure.written else "The sheet gives no single figure, so this is its highest."
                finding = Finding(f"{top} {figure.unit or 'SG'}", statement.text, statement.page, note)
                findings.append((figure.unit != "lb/gal", is_a_gravity, finding))
    return min(findings, key=lambda ranked: ranked[:2])[2] if findings else None


def find_voc(lines: list[Line]) -> Finding | None:
    """The actual VOC is preferred, then one that does not say which it is. Of several alike, the highest is taken."""
    ranked = []
    for statement in _statements(lines, _VOC):
        figures = _figures_in(statement.text)
        for figure in [figure for figure in figures if figure.top and figure.unit] or figures:
            # Of a percentage and a weight per gallon, only the second can be less water.
            is_own_weight = figure.unit == "%" and any(other.unit not in ("", "%") for other in figures)
            rank, note = _kind_of_voc(_REGULATORY.sub("", statement.text) if is_own_weight else statement.text, figure)
            is_by_volume = figure.unit == "%" and _BY_VOLUME.search(statement.text)
            if (figure.unit and not is_by_volume) or figure.top == 0:
                value = _with_unit(figure.written, figure.unit or "%")
                ranked.append((rank, figure, Finding(value, statement.text, statement.page, note, rank > 2)))
    if not ranked:
        return None
    best, first, _ = min(ranked, key=lambda each: each[0])
    alike = [(figure.top, finding) for rank, figure, finding in ranked if rank == best and figure.unit == first.unit]
    return max(alike, key=lambda each: each[0])[1]


def _kind_of_voc(text: str, figure: _Figure) -> tuple[int, str]:
    """Its rank, the best first, and what to tell the person. Above 2, it is not taken unless they choose it."""
    is_actual, is_regulatory = _ACTUAL.search(text), _REGULATORY.search(text)
    if _A_RULE.search(text):
        return 5, "This may be a rule's limit, and not what the product holds. Ask the supplier for its actual VOC."
    if is_actual and is_regulatory:
        return 3, "The sheet gives the actual and the regulatory VOC together. Check that this is the actual one."
    if is_regulatory:
        return 4, (
            "This is the “regulatory” or “less water” VOC, and we found no actual one. It overstates a product that "
            "holds water or exempt solvent. Use it only if the supplier cannot give you the actual VOC."
        )
    if is_actual:
        return 0, ""
    if figure.unit == "%" or figure.top == 0:
        return 1, ""
    return 2, "The sheet does not say whether this is the actual VOC or the “less water” one, which is never lower."


def find_solids(lines: list[Line]) -> Finding | None:
    findings = []
    for statement in _statements(lines, _SOLIDS):
        by_weight, by_volume = _BY_WEIGHT.search(statement.text), _BY_VOLUME.search(statement.text)
        if (by_volume and not by_weight) or _VOC.search(statement.text):
            continue
        figures = [each for each in _figures_in(statement.text) if each.unit == "%" or (by_weight and not each.unit)]
        if figures and figures[0].top <= 100:
            is_doubtful = bool(by_volume or not by_weight)
            note = "The sheet does not make clear that this is by weight. Solids by volume cannot be used."
            value = _with_unit(figures[0].written, "%")
            findings.append(Finding(value, statement.text, statement.page, note if is_doubtful else "", is_doubtful))
    return min(findings, key=lambda finding: finding.is_doubtful, default=None)


def _with_unit(written: str, unit: str) -> str:
    return written + unit if unit == "%" else f"{written} {unit}"


def _statements(lines: list[Line], label: re.Pattern[str]) -> Iterator[_Statement]:
    """Each label with its value, which is beside it or on the lines under it."""
    for at, line in enumerate(lines):
        processor_time.check()
        if not label.search(line.text):
            continue
        *others, last = _labelled_parts(line, label)
        texts = [text for text in (*others, last) if label.search(text)]
        if label.search(last):
            texts[-1:] = _with_following_lines(last, lines[at + 1 : at + 1 + _MOST_FOLLOWING_LINES])
        yield from (_Statement(text, line.page) for text in texts if len(text) <= _LONGEST_STATEMENT)


def _labelled_parts(line: Line, label: re.Pattern[str]) -> list[str]:
    """A line can hold two columns of properties, or two figures with a label each."""
    parts: list[str] = []
    for cell in (tidy(piece) for piece in re.split("[\t;]", line.text)):
        is_a_label = re.match(r"(?:% ?)?[A-Za-z]{2}", cell) and not _is_a_qualifier(cell, label)
        if parts and not is_a_label:
            parts[-1] += f" {cell}"
        else:
            parts.append(cell)
    return parts


def _is_a_qualifier(text: str, label: re.Pattern[str]) -> bool:
    beginnings = "|".join(
        [*_UNITS.values(), _REGULATORY.pattern, _ACTUAL.pattern, r"(?:ca|approx\w*|about|by|at|max)\b"]
    )
    return bool(re.match(beginnings, text, re.IGNORECASE)) and not label.search(text)


def _with_following_lines(text: str, following: list[Line]) -> list[str]:
    """A line that begins with a figure is another value. One in brackets or small letters qualifies the label."""
    label = re.split(r"[:0-9]", text)[0].strip() if _figures_in(text) else text
    texts = [text]
    for line in following:
        more = tidy(line.text)
        if re.match(r"[:<>≤≥~ ]*\.?[0-9]", more) and not re.match(
            r"[0-9]+\.(?:[0-9]\.?)? +[A-Z][a-z]{3}|[0-9]+ ?/", more
        ):
            texts.append(f"{label} {more}")
        elif re.match(r"\(|[a-z]", more) and len(texts) == 1:
            texts, label = [f"{texts[0]} {more}"], f"{label} {more}"
        else:
            break
    return texts


def _figures_in(statement: str) -> list[_Figure]:
    """Each figure has the unit that follows it, or else the one in its label."""
    text = _ASIDES.sub(" ", statement)
    found = list(_FIGURE.finditer(text))
    label = text[: found[0].start()] if found else ""
    labelled = [unit for unit, spelled in _UNITS.items() if re.search(spelled, label, re.IGNORECASE)]
    figures = []
    for figure in found:
        after = text[figure.end() :].lstrip(" (")
        own = [unit for unit, spelled in _UNITS.items() if re.match(spelled, after, re.IGNORECASE)]
        if not own and (len(labelled) > 1 or re.match(r"[a-z]+ ?/|[a-z]*[0-9]", after, re.IGNORECASE)):
            continue  # Its unit is one that we do not know.
        unit = next(iter(own + labelled), "")
        top = _with_a_point(figure["top"], unit)
        written = f"{_with_a_point(figure['low'], unit)}-{top}" if figure["low"] else (figure["sign"] or "") + top
        figures.append(_Figure(written, float(top), unit))
    return figures


def _with_a_point(number: str, unit: str) -> str:
    """Only in grams a liter can a comma be between thousands."""
    is_thousands = "." in number or number.count(",") > 1 or (unit == "g/L" and re.fullmatch("[1-9],[0-9]{3}", number))
    return number.replace(",", "" if is_thousands else ".")
