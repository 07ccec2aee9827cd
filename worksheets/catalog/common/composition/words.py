"""What the words of a composition table are: a name, a remark beside it, or a note under the table."""

import re

from worksheets.catalog import substances
from worksheets.catalog.common.composition import headings

_REMARKS = re.compile(
    r"(?:[\W_]|\b(?:balance|remainder|trace|yes|no|not|classified|listed|hazard(?:ous|s)?|non|danger|warning|flammable"
    r"|combustible|liquids?|solids?|gas(?:es)?|liquefied|compressed|dissolved|under|pressure|aerosols?|acute|chronic"
    r"|toxicity|toxic|oral|dermal|inhalation|vapou?rs?|dust|mist|skin|eye|serious|damage|irritation|irritant|corrosion"
    r"|sensiti[sz](?:ation|er)|respiratory|tract|aspiration|carcinogen(?:icity)?|reproducti(?:ve|on)|specific|target"
    r"|organs?|single|repeated|exposure|narcotic|effects|aquatic|to|simple|asphyxiant|osha|acgih|niosh|twa|stel|pel|tlv"
    r"|ceiling|dangerous|as|for|supply|use|transport|comp|about|approx|ca"
    r"|unknown|notes?|respirable|inhalable|total|fraction|xn|xi|[a-z]|[1-5][abc])\b)*+",
    re.IGNORECASE,
)
_PAGE_NUMBER = re.compile(r"page:? ?[0-9]+(?: ?(?:of|/) ?[0-9]+)?|[0-9]+ ?(?:of|/) ?[0-9]+", re.IGNORECASE)
_OTHER_FACT = re.compile(
    r"(?:(?:molecular |chemical )?formula|molecular weight|synonyms?|product (?:code|name)|other means of"
    r"|identification$|chemical family|additional information\W+none$)\b",
    re.IGNORECASE,
)
_FOOTNOTE = re.compile(r"\[[0-9]\] [A-Z][a-z]+ [a-z]|According to |As per |(?:.*\. )?Contains\b")
_SENTENCE_WORDS = re.compile(
    r"\b(?:is|are|has|have|been|be|may|this|these|there|which|that|the|any|see|if|for|designates|indicates|due"
    r"|withheld|represent|will|require|hence|section|does)\b",
    re.IGNORECASE,
)
_MOST_WORDS_IN_A_NAME = 4  # of those that are looked for in running text


def is_remark(text: str) -> bool:
    """True of words, such as "Flammable liquid" or "Balance", that cannot be part of a name."""
    return bool(_REMARKS.fullmatch(text))


def is_page_number(text: str) -> bool:
    return bool(_PAGE_NUMBER.fullmatch(text))


def is_note(text: str) -> bool:
    """True of a sentence, and of a fact such as a formula."""
    is_sentence = len(text.split()) >= 5 and len(_SENTENCE_WORDS.findall(text)) + text.endswith(".") >= 2
    return is_sentence or bool(_OTHER_FACT.match(text) or _FOOTNOTE.match(text))


def goes_on(note: str, text: str) -> bool:
    """Whether this line is the rest of a note, which can be too short to be known as one by itself."""
    is_unfinished = bool(note) and not note.endswith(".") and text[:1].islower()
    is_like_prose = text.endswith(".") or len(text.split()) > 5 or headings.is_understood(text)
    return is_unfinished and is_like_prose and "|" not in text


def can_be_passed_over(note: str) -> bool:
    """Whether a note names no hazardous substance, and changes the meaning of no figure."""
    return not hints_at_a_hap(note) and not headings.may_qualify_figures(note)


def hints_at_a_hap(text: str) -> bool:
    if substances.categories_in(text) or substances.may_hide_a_hap(text):
        return True
    words = re.findall(r"[\w,-]+", text)
    phrases = (
        " ".join(words[start : start + length])
        for start in range(len(words))
        for length in range(1, _MOST_WORDS_IN_A_NAME + 1)
    )
    return any(substance and substance.haps for substance in map(substances.by_name, phrases))


def is_whole_name(name: str, cas: str = "") -> bool:
    """Whether this is the name of a substance that we know, and of the one with this CAS number if there is one."""
    substance = substances.by_name(name)
    return bool(substance) and (not cas or substance == substances.by_cas(cas.lstrip("0")))


def is_labelled(text: str) -> bool:
    """True of "Supplier: Acme", but not of "sodium salt (1:2)"."""
    return bool(re.search(r":(?![0-9])", text))


def is_cut_from_a_sentence(name: str) -> bool:
    return bool(re.search(r"^(?:%|\)|(?:or|of|and|than)\b)|\b(?:containing|than|of|with|and|or|not)\W*$", name))


def runs_on(first: str, second: str) -> bool:
    """Whether the spelling shows that a name goes on from one line to the next."""
    if not first or not second or is_labelled(first) or is_labelled(second):
        return False
    is_left_open = re.search(r"(?:[,;/&(-]|\b(?:with|and|of|or))$", first, re.IGNORECASE)
    if is_left_open or first.count("(") > first.count(")") or second.count(")") > second.count("("):
        return True
    if is_whole_name(second) and not re.search("[A-Z]", second):
        return False  # Some tables begin their names with a small letter.
    begins_small = re.match(r"\(|[a-z]{2}", second) and not re.match(r"(?:tert|sec|iso|alpha|beta|cis|trans)-", second)
    return bool(begins_small)


def joined(first: str, second: str) -> str:
    return first + second if re.search(r"\w-$", first) else f"{first} {second}".strip()
