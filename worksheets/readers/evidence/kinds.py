"""What a row is."""

import re
from dataclasses import dataclass

from worksheets.catalog.equipment import KINDS
from worksheets.catalog.kinds import kind_of, kind_with
from worksheets.readers import counts, vocabulary, wording
from worksheets.readers.evidence.clues import Ask, Case, Clue, Unsettled, conflict, first_conflict
from worksheets.readers.vocabulary import Thing

_UNNAMED = Thing(kind_with("").id)
_WITH_A_BURNER = next(thing for thing in vocabulary.things() if thing.vague)
_YES, _NO = ("y", "yes", "true", "x", "1", "emergency"), ("n", "no", "false", "0", "non-emergency")


@dataclass(frozen=True, slots=True)
class Signs:
    """What the rest of a row says of whether it burns anything."""

    has_fuel: bool  # in a column of fuels, or in a code
    names_fuel: bool  # anywhere
    is_unfueled: bool  # it says so, or that it is electric
    has_heat_input: bool
    has_power: bool


@dataclass(frozen=True, slots=True)
class Found:
    kind: str
    process: Thing | None = None  # what it does besides burning fuel, if that has a worksheet
    proposal: str = ""


def settle(case: Case, signs: Signs, by_headings: Thing | None) -> Found:
    clues = _named(case, signs) or _hinted(case, signs)
    if answered := case.answers.get("kind"):
        named = next((clue.value for clue in clues if clue.value.kind == answered), Thing(answered))
        return Found(answered, named if named.traits.worksheets else None)
    _require_agreement(case, clues)
    thing = min(
        (clue.value for clue in clues), key=lambda t: (t.vague, t.loose, not t.traits.worksheets), default=by_headings
    )
    if thing is None:
        if not signs.is_unfueled and (signs.has_fuel or signs.has_heat_input or (signs.has_power and signs.names_fuel)):
            likely = kind_with("engine").id if signs.has_power else _WITH_A_BURNER.kind
            message = "We cannot tell what type of equipment it is. Choose the type."
            raise Unsettled(message, Ask("kind", "What type of equipment is it?", likely=likely))
        return Found(_UNNAMED.kind)
    if not thing.traits.burner:
        return _without_a_burner(case, thing, signs)
    if signs.is_unfueled and not signs.has_fuel and not signs.names_fuel:
        is_clean = not thing.traits.is_engine and not thing.traits.may_emit_from_product(
            case.words("kind", "description")
        )
        return Found(_UNNAMED.kind, proposal=vocabulary.entry("electric") if is_clean else "")
    if thing.vague:
        case.notes.append("Read as a process heater, since it does not say that it is a space heater.")
    return Found(_for_emergencies(case, thing.kind) if thing.traits.is_engine else thing.kind)


def _named(case: Case, signs: Signs) -> list[Clue[Thing]]:
    """“Boiler and generator” offers both."""
    clues = []
    for said in case.of("description", "kind"):
        parts = (
            [said.text]
            if said.text in KINDS.values()
            else re.split(" (?:and|&) ", counts.of_itself(said.text), maxsplit=1)
        )
        heads = [head for part in parts if (head := _head(part, signs))]
        clues += [Clue(head, said) for head in heads if head is heads[0] or head.traits.burner]
    return clues


def _hinted(case: Case, signs: Signs) -> list[Clue[Thing]]:
    """A code or a process is for a family of equipment, so it stands only where nothing else names the unit."""
    by_code = [Clue(thing, code.origin) for code in case.codes() if (thing := _of_code(code.value))]
    texts = ((said, re.sub(r"^EU-?|\d+", " ", said.text)) for said in case.of("process", "id"))
    return (by_code or [Clue(head, said) for said, text in texts if (head := _head(text, signs))])[:1]


def _of_code(code: str) -> Thing | None:
    kind = vocabulary.by_code("kinds", code)
    return next((t for t in vocabulary.things() if t.kind == kind and not t.answers), None)


def _head(text: str, signs: Signs) -> Thing | None:
    things = wording.things_in(text)
    if not things:
        return None
    head, burners = things[-1], [thing for thing in things if thing.traits.burner]
    if head.vague and not burners[0].vague:
        return burners[0]  # a boiler's burner is the boiler
    if burners and not head.traits.burner and (signs.has_heat_input or (signs.has_fuel and not head.holds_fuel)):
        return burners[-1]
    if head.proposal and (processes := [thing for thing in things if thing.traits.worksheets]):
        return processes[-1]  # a booth's fan may be all that the list has of the booth
    if head.with_fuel and (signs.has_fuel or signs.names_fuel or signs.has_heat_input) and not burners:
        return Thing(head.with_fuel)
    return head


def _require_agreement(case: Case, clues: list[Clue[Thing]]) -> None:
    by_code = [
        Clue(Thing(t.kind, loose=True), c.origin) for c in case.codes() if (t := _of_code(c.value)) and t.traits.burner
    ]
    if pair := first_conflict([*clues, *by_code], _agree):
        options = {clue.value.kind: KINDS[clue.value.kind] for clue in pair}
        raise conflict(pair[0].origin, pair[1].origin, "kind", "type", options)


def _agree(one: Thing, other: Thing) -> bool:
    """Two things with no burner both leave the unit waiting for a worksheet, so neither can lower a figure."""
    if one.traits.burner != other.traits.burner:
        return False
    return one.kind == other.kind or one.loose or other.loose or one.traits.burner in ("", "engine")


def _without_a_burner(case: Case, thing: Thing, signs: Signs) -> Found:
    process = thing if thing.traits.worksheets else None
    if not thing.holds_fuel and not signs.is_unfueled and (signs.has_heat_input or signs.has_fuel):
        case.notes.append("It has a fuel or a heat input, so it is read as having a burner too.")
        return Found(_WITH_A_BURNER.kind, process)
    return Found(thing.kind, process, thing.proposal)


def _for_emergencies(case: Case, kind: str) -> str:
    """Any word that it also runs at other times makes it an ordinary engine, unless another says the opposite."""
    emergency, ordinary = kind_with("engine", for_emergencies=True).id, kind_with("engine").id
    clues, hint = [], ""
    for said in case.of("emergency"):
        if said.text.lower() in (*_YES, *_NO):
            clues.append(Clue(said.text.lower() in _YES, said))
    for said in case.of("description", "kind", "notes"):
        word = wording.emergency_in(said.text)
        if word == "emergency" or wording.denies_emergency(said.text):
            clues.append(Clue(bool(word), said))
        hint = hint or (word if said.column.role != "notes" else "")
    if pair := first_conflict(clues, bool.__eq__):
        options = {each: KINDS[each] for each in (ordinary, emergency)}
        raise conflict(pair[0].origin, pair[1].origin, "kind", "use", options, ordinary)
    if clues:
        return emergency if clues[0].value else ordinary
    if hint := hint or wording.emergency_in(case.words("kind", "description")):
        case.notes.append(f"“{hint.capitalize()}” is read as an emergency engine.")
    return emergency if hint or kind_of(kind).for_emergencies else ordinary
