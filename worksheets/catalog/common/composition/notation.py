"""How data sheets write CAS numbers, contents, exposure limits and the codes that stand beside them."""

import csv
import re

from worksheets.calc.quantities import tidy

BAR = " | "  # between cells, whatever parted them

CAS = re.compile(r"(?<![\w-])[0-9]{2,10} ?- ?[0-9]{2} ?- ?[0-9](?![\w-]|[.,][0-9])")
LIKE_A_CAS_NUMBER = re.compile(rf"{CAS.pattern}|[0-9]{{2}}-[0-9]{{2}}-[0-9](?![0-9])")
NO_CAS = re.compile(
    r"(?<![^ |])(?:trade secret|confidential|not assigned|proprietary|mixture|secret|withheld|cbi)"
    r"(?= ?(?:$|[|<>≥≤0-9]))",
    re.IGNORECASE,
)
NOTHING = re.compile(
    r"(?<![^ |])(?:not (?:available|applicable|established|listed|determined)\.?|none(?: established)?|"
    r"no data(?: available)?|n[./](?:[aed]|a[pv])\.?|(?-i:N[AED])|(?<=\| )-+(?= \||$)|-{2,})(?![^ |])",
    re.IGNORECASE,
)

NUMBER = r"(?:[0-9]+(?:[.,][0-9]+)?|\.[0-9]+)"
_END = rf"(?:[<>≤≥~]=? ?|=[<>] ?)?{NUMBER}(?: ?%)?"
_UNIT = (
    r"\(?(?:(?:wt|vol|mole?|weight|volume|mass)\.? ?%|%? ?[wv]/[wv]|%? ?(?:by )?(?:weight|wt\.?|mass|vol(?:ume|\.)?)"
    r"|percent|lbs?/gal|g/l)\)?"
)
FIGURE = re.compile(
    rf"(?<![^ |])(?:(?:up to|less than|max(?:imum|\.)?|min(?:imum|\.)?) )?{_END}"
    rf"(?: ?(?:-|to|~) ?{_END}| ?[<≤]=? ?[xc] ?[<≤]=? ?{NUMBER}(?: ?%)?)?"
    rf"(?:\+ ?%?)?(?: ?{_UNIT}){{0,2}}(?: (?:max|min)(?:imum|\.)?)?(?![^ |])(?! aromatics)",
    re.IGNORECASE,
)
PLAIN_NUMBER = re.compile(NUMBER)
# A percentage or a range, wherever it stands. "Hydrocarbons, <2% aromatics" is a name, and so is "C9-11".
LIKE_A_CONTENT = re.compile(
    rf"[0-9] ?(?:%|percent\b|(?:wt|vol)\b)(?! aromatics)|(?<![\w,.-]){NUMBER} ?(?:-|to) ?[<≤]?=? ?{NUMBER}(?![\w,-])"
    rf"|[<>≤≥]=? ?{NUMBER}(?![0-9.,]| ?% aromatics)",
    re.IGNORECASE,
)

_LIMIT_NAME = r"(?:OSHA|ACGIH|NIOSH|TWA|STEL|PEL|TLV|REL|OEL|WEL|IDLH|[Cc]eiling|CEIL|L[CD]50)"
_LIMIT_FIGURE = rf"(?:[<>≤≥] ?)?{NUMBER}(?: ?- ?{NUMBER})?"
_LIMIT_UNIT = r"(?i:pp[mb]v?|[mµμu]g ?/ ?(?:m\^?3|cu\.? ?m|kg)|mppcf|f(?:ibers?)?/cc|mm ?hg|g/mol)\b"
# "20 ppm", "20 ppm TWA" or "TWA: 20". In "35 TWA 20 ppm", the 35 is not one.
EXPOSURE_LIMIT = re.compile(
    rf"(?<![\w.,-])(?:(?:{_LIMIT_NAME}[ :=/-]*)*{_LIMIT_FIGURE} ?{_LIMIT_UNIT}"
    rf"|(?:{_LIMIT_NAME}[ :=/-]*)+{NUMBER}(?![0-9.,]| ?(?:[%-]|(?i:wt|vol|percent|to )))"
    rf"|{NUMBER} ?\(?{_LIMIT_NAME}\b\)?(?![ :=/-]*(?:[0-9<>]|{_LIMIT_NAME})))"
)

_HAZARD_CLASS = (
    r"(?:(?:flam|ox|pyr)\.? ?(?:liq|gas|sol|aerosol)|(?:acute|asp)\.? ?tox|met\.? ?corr|press\.? ?gas"
    r"|(?:skin|eye|resp)\.? ?(?:irrit|corr|dam|sens)"
    r"|carc|muta|repr|stot[ -]?[sr]e|aquatic (?:acute|chronic)|category|cat)"
)
_CODES = re.compile(
    r"\b01-[0-9]{10}-[0-9]{2}(?:-\w{4})?\b"  # a REACH registration
    r"|(?<![\w-])[0-9]{3}-[0-9]{3}-(?:[0-9]{2}-)?[0-9X]\b"  # an EC or index number
    r"|\(?\b(?:EU)?[HP][2-4]?[0-9]{2}[0-9][DFdfi]{0,2}(?:[-+/,]H?[2-4][0-9]{2}[DFdfi]{0,2})*\b\)?"
    r"|\bGHS ?-?0[1-9](?:[-,]0[1-9])*\b|\bR[0-9]{2}(?:[-/][0-9]{2})*\b|\(?\bM ?= ?[0-9]+\)?|\[[0-9]\]"
    rf"|(?i:\b{_HAZARD_CLASS}\b\.?(?::? ?[1-5][ABC]?\b(?![.,][0-9]| ?%| ?- ?[0-9<]))?)"
)
_LABELS = re.compile(
    r"\b(?:CAS|EE?C|EINECS|Index|REACH)\b"
    r"(?:[ -]?(?:Reg(?:istry|istration|\.)? )?(?:No\b\.?|number\b|Nr\b\.?|RN\b|#)(?:[ |]*:)?"
    r"|[ |]*:|(?=[ |]*[0-9]{2,10} ?-))"
    r"|\b(?:(?:chemical|substance|ingredient|component) )?(?:name|ingredient|component)[ |]*:"
    r"|\b(?:concentration|content|percent(?:age)?|weight)(?: \((?:w/w|by weight)\))?[ |]*:",
    re.IGNORECASE,
)
_CELL_BREAKS = re.compile(r"[\t|¦\u2500-\u257f]| {3,}|\*+|[†‡•]|^ *·|;(?= ?[0-9<>≤≥;])|(?<=[0-9%]);|\"")
_BRACKETED = re.compile(rf"\(((?:CAS[^0-9()]{{0,12}})?{CAS.pattern}|{_END}(?: ?- ?{_END})?(?<=%))\)", re.IGNORECASE)


def with_bars(line: str) -> str:
    """The line with one spelling for dashes and spaces, and a bar between its cells."""
    text = tidy(_CELL_BREAKS.sub(BAR, re.sub("[‐‒―]", "-", _without_delimiters(line).replace("\xa0", " "))))
    text = re.sub(rf"([>≥]=? ?{NUMBER}(?: ?%)?),? (?=[<≤])", r"\1 - ", text)  # ">=10 <20" is a range
    return " ".join(_BRACKETED.sub(rf"{BAR}\1{BAR}", text).split()).strip("| ")


def _without_delimiters(line: str) -> str:
    """Commas or semicolons part the cells only if a CAS number, or what stands for one, is alone between them."""
    for delimiter in ";,":
        cells = next(csv.reader([line.replace("\0", "")], delimiter=delimiter), [])
        if len(cells) > 2 and any(CAS.fullmatch(cell.strip()) or NO_CAS.fullmatch(cell.strip()) for cell in cells):
            return BAR.join(cells)
    return line


def without_codes(text: str) -> str:
    """The text less its European numbers, its hazard codes, and labels such as "CAS number:"."""
    return " ".join(_CODES.sub(BAR, _LABELS.sub(BAR, text)).split())


def as_content(figure: str) -> str:
    """A figure in the spelling that the Content box takes."""
    text = re.sub(r"(?<=[0-9]),(?=[0-9]{1,2}\b)|(?<=\b0),", ".", figure)
    text = re.sub(r"(?<=[0-9% ]) ?(?:[<≤]=? ?[xc]|~) ?", " - ", text, flags=re.IGNORECASE)
    text = " ".join(text.replace("=<", "<=").replace("=>", ">=").removeprefix("~").split())
    for words, sign in ((r"max(?:imum|\.)?", "<"), (r"min(?:imum|\.)?|\+", ">")):
        bare, count = re.subn(words, "", text, flags=re.IGNORECASE)
        if count:
            text = sign + bare.strip() if is_one_figure(bare.strip()) else bare.strip()
    return text


def is_one_figure(content: str) -> bool:
    """Whether a content is neither a range nor a bound."""
    return bool(re.fullmatch(rf"{NUMBER}[^0-9]*", content))
