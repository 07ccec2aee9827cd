"""The words by which a submission can be found in its agency's queue."""

import re
import unicodedata

from worksheets.models import Agency, SearchTerm, Submission

# A word with at most this many matches is looked up. A commoner one fills a page soon enough by reading in order.
_RARE = 400


def add_to_index(submission: Submission, *texts: str) -> None:
    """Make a submission findable by the beginnings of these words too."""
    SearchTerm.objects.bulk_create(add_terms(submission, *texts))
    submission.save(update_fields=["search_text"])


def add_terms(submission: Submission, *texts: str) -> list[SearchTerm]:
    new = [word for word in search_words(" ".join(texts)) if word not in submission.search_text.split()]
    submission.search_text += "".join(f" {word}" for word in new)
    return [SearchTerm(agency_id=submission.agency_id, term=_term(word), submission=submission) for word in new]


def find_by_rare_word(agency: Agency, words: list[str]) -> list[int] | None:
    for word in sorted(words, key=len, reverse=True):
        terms = SearchTerm.objects.filter(agency=agency, term__gte=_term(word), term__lt=_term(word) + "g")
        ids = list(terms.order_by("term").values_list("submission_id", flat=True)[: _RARE + 1])
        if len(ids) <= _RARE:
            return ids
    return None


def search_words(text: str) -> list[str]:
    """Without case or accents, so that “cafe” finds “Café”."""
    letters = "".join(c for c in unicodedata.normalize("NFKD", text.casefold()) if not unicodedata.combining(c))
    return list(dict.fromkeys(re.findall(r"[^\W_]+", letters)))


def _term(word: str) -> str:
    """In hexadecimal, a prefix is a range that every database and collation sorts alike."""
    return word.encode().hex()[:38]
