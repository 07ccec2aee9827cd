"""What an equipment list's notes say of a unit. These facts are offered as likely answers, and change no figure."""

from collections.abc import Iterable, Mapping

# Each fact is text, as a person would type it in a worksheet's box. The key "text" holds the notes as written.
ListNotes = Mapping[str, str]
_IN_WORDS = {
    "year": "it dates from {}",
    "amount_per_year": "{} a year",  # This is for all of the row's units together.
    "vents_indoors": "it vents indoors",
    "air_flow": "{}",
    "volume": "{}",
    "opening": "{}",
    "guns": "spray guns: {}",
    "spray": "{} application",
    "liquid": "{}",
    "electrode": "{}",
    "welding": "{} welding",
    "trips_per_day": "{} trips a day",
    "surface": "it is {}",
    "product": "{}",
}
_INITIALS = ("hvlp", "mig", "tig")


def notes_in_words(notes: ListNotes, keys: Iterable[str]) -> str:
    """Those of these facts that the list gives, such as “MIG welding, ER70S-6”."""
    texts = {key: notes[key].upper() if notes[key] in _INITIALS else notes[key] for key in keys if key in notes}
    return ", ".join(_IN_WORDS[key].format(text) for key, text in texts.items())
