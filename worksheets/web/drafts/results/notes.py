"""What the figures rest on: claims, assumptions, and things to check."""

from dataclasses import dataclass, field

from worksheets.documents.content import Content
from worksheets.web.drafts.results.stored_messages import advises_a_site_factor, plainly

# By a warning's code, the answers that could be at fault.
_ANSWERS_AT_FAULT = {
    "implausible-heat-input": ("heat_input", "heaters"),
    "implausible-heating-value": ("heating_value", "max_fuel_rate"),
    "implausible-fuel-rate": ("max_hourly_fuel",),
    "implausible-fuel-use": ("heat_input",),
    "implausible-solids": ("dissolved_solids",),
    "factor-for-other-sulfur": ("factor_source",),
}
_OTHER_FAULTS = (
    "implausible-site-factor",
    "nox-credited-twice",
    "pm10-above-pm",
    "unnamed-ingredient",
    "voc-below-ingredients",
)


@dataclass(frozen=True)
class Note:
    message: str
    step: str = ""  # the wizard's step on which it can be dealt with
    link: str = ""


@dataclass
class Notes:
    to_check: list[Note] = field(default_factory=list)
    claims: list[Note] = field(default_factory=list)
    remarks: list[Note] = field(default_factory=list)  # our assumptions, then our doubts

    def __bool__(self) -> bool:
        return bool(self.to_check or self.claims or self.remarks)


def notes_of(paper: Content) -> Notes:
    notes = Notes(claims=[Note(message) for message in _claim_messages(paper)])
    for warning in sorted(paper["warnings"], key=lambda warning: warning["code"] != "assumption"):
        code, note = warning["code"], _note_with_link(warning["code"], plainly(warning["message"]), paper)
        if code in _ANSWERS_AT_FAULT or code in _OTHER_FAULTS:
            notes.to_check.append(note)
        else:
            notes.remarks.append(note)
    return notes


def _claim_messages(paper: Content) -> list[str]:
    if "claims" not in paper:
        return list(filter(None, [paper.get("facts", {}).get("permit")]))
    return [
        f"Its own factor for {claim['message']}" if claim["code"] == "site-factor" else claim["message"]
        for claim in paper["claims"]
    ]


def _note_with_link(code: str, message: str, paper: Content) -> Note:
    answers = paper["answers"]
    if key := next((key for key in _ANSWERS_AT_FAULT.get(code, ()) if key in answers), None):
        return Note(message, answers[key].get("step", ""), "Change the answer")
    if advises_a_site_factor(code, message):
        return Note(message, "site-factors", "Go to the site factors")
    return Note(message)
