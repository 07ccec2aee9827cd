"""What a row is."""

import re
from dataclasses import dataclass

from worksheets.catalog.equipment import KINDS
from worksheets.catalog.kinds import kind_of, kind_with
from worksheets.readers.equipment_list import counts, phrases, vocabulary
from worksheets.readers.equipment_list.evidence import non_emitting
from worksheets.readers.equipment_list.evidence.cell_readings import (
    CellReading,
    FilledCell,
    NeedsAnswer,
    RowEvidence,
    RowQuestion,
    conflict_question,
    first_conflict,
)
from worksheets.readers.equipment_list.evidence.combustion_hints import CombustionHints
from worksheets.readers.equipment_list.vocabulary import EquipmentNoun

_UNNAMED = EquipmentNoun(kind_with("").id)
_ENGINE = kind_with("engine").id
_SPECIFICATION = re.compile(r"[\d./,]+[ -]?(gal|hp|cfm|gpm|ton)", re.IGNORECASE)
_WITH_A_BURNER = next(thing for thing in vocabulary.equipment_nouns() if thing.vague)


@dataclass(frozen=True, slots=True)
class Classification:
    kind: str
    process: EquipmentNoun | None = None  # what it does besides burning fuel, if that has a worksheet
    proposal: str = ""


def classify_row(case: RowEvidence, signs: CombustionHints, by_headings: EquipmentNoun | None) -> Classification:
    clues = _with_category(case, signs, _nouns_in_name(case, signs)) or _nouns_in_code_or_process(case, signs)
    if answered := case.answers.get("kind"):
        named = next((clue.value for clue in clues if clue.value.kind == answered), EquipmentNoun(answered))
        processes = (clue.value for clue in clues if clue.value.traits.worksheets and kind_of(answered).burner)
        return Classification(
            answered, named if named.traits.worksheets else next((p for p in processes if p.driven), None)
        )
    _require_agreement(case, clues)
    thing = min(
        (clue.value for clue in clues), key=lambda t: (t.vague, t.loose, not t.traits.worksheets), default=by_headings
    )
    if thing is None:
        if not signs.is_unfueled and (signs.has_fuel or signs.has_heat_input or _may_be_an_engine(signs)):
            likely = _ENGINE if signs.power or signs.is_engine_driven else _WITH_A_BURNER.kind
            message = "We cannot tell what type of equipment it is. Choose the type."
            raise NeedsAnswer(message, RowQuestion("kind", "What type of equipment is it?", likely=likely))
        return Classification(_UNNAMED.kind)
    if not thing.traits.burner:
        return _classify_without_a_burner(case, thing, signs)
    if (
        signs.is_unfueled
        and not signs.has_fuel
        and not signs.names_fuel
        and (found := _classify_unfueled(case, thing, signs))
    ):
        return found
    if thing.vague:
        case.notes.append("Read as a process heater, since it does not say that it is a space heater.")
    return Classification(engine_kind(case, thing.kind) if thing.traits.is_engine else thing.kind)


def _nouns_in_name(case: RowEvidence, signs: CombustionHints) -> list[CellReading[EquipmentNoun]]:
    """“Boiler and generator” offers both."""
    clues = []
    for said in case.of("description", "kind"):
        parts = (
            [said.text]
            if said.text in KINDS.values()
            else re.split(" (?:and|&) ", counts.without_what_it_serves(said.text), maxsplit=1)
        )
        heads = [head for part in parts if (head := _main_noun(part, signs))]
        clues += [CellReading(head, said) for head in heads if head is heads[0] or head.traits.burner]
    if any(clue.value.traits.burner and not clue.value.broad for clue in clues):
        # The "60 gal tank" of a water heater is a part of it.
        clues = [clue for clue in clues if clue.value.traits.burner or not _SPECIFICATION.match(clue.origin.text)]
    return [clue for clue in clues if not clue.value.broad] or clues


def _with_category(
    case: RowEvidence, signs: CombustionHints, own: list[CellReading[EquipmentNoun]]
) -> list[CellReading[EquipmentNoun]]:
    """“Boilers” holds their pumps too. It counts only where the row's own words say less, or say another burner."""
    found = [CellReading(head, said) for said in case.of("category") if (head := _main_noun(said.text, signs))]
    if not own:
        may_burn = signs.has_fuel or signs.has_heat_input
        return [clue for clue in found if not clue.value.proposal and (may_burn or not clue.value.broad)]
    burners = {clue.value.traits.burner for clue in own} - {""}
    is_vague = all(clue.value.vague for clue in own)
    fired = [clue for clue in found if clue.value.traits.burner and not clue.value.broad]
    return [*own, *(clue for clue in fired if is_vague or (burners and clue.value.traits.burner not in burners))]


def _may_be_an_engine(signs: CombustionHints) -> bool:
    return bool(signs.power and (signs.names_fuel or signs.is_engine_driven))


def _nouns_in_code_or_process(case: RowEvidence, signs: CombustionHints) -> list[CellReading[EquipmentNoun]]:
    """A code or a process is for a family of equipment, so it stands only where nothing else names the unit."""
    by_code = [CellReading(thing, code.origin) for code in case.codes() if (thing := _noun_of_code(code.value))]
    texts = ((said, re.sub(r"^EU-?|\d+", " ", said.text)) for said in case.of("process", "id"))
    return (by_code or [CellReading(head, said) for said, text in texts if (head := _main_noun(text, signs))])[:1]


def _noun_of_code(code: str) -> EquipmentNoun | None:
    kind = vocabulary.meaning_of_code("kinds", code)
    return next((t for t in vocabulary.equipment_nouns() if t.kind == kind and not t.answers), None)


def _main_noun(text: str, signs: CombustionHints) -> EquipmentNoun | None:
    things = phrases.nouns_in(text)
    if not things:
        return None
    head, burners = things[-1], [thing for thing in things if thing.traits.burner]
    if head.vague and not burners[0].vague:
        return burners[0]  # a boiler's burner is the boiler
    if burners and not head.traits.burner and (signs.has_heat_input or (signs.has_fuel and not head.holds_fuel)):
        return burners[-1]
    if burners and head.proposal and head.holds_fuel:
        return burners[-1]  # a generator on a truck may stay for years
    if head.proposal and (processes := [thing for thing in things if thing.traits.worksheets]):
        return processes[-1]  # a booth's fan may be all that the list has of the booth
    is_burning = signs.has_fuel or signs.names_fuel or signs.has_heat_input or signs.is_fired
    if head.with_fuel and is_burning and not burners:
        return EquipmentNoun(head.with_fuel)
    return head


def _require_agreement(case: RowEvidence, clues: list[CellReading[EquipmentNoun]]) -> None:
    by_code = [
        CellReading(EquipmentNoun(t.kind, loose=True), c.origin)
        for c in case.codes()
        if (t := _noun_of_code(c.value)) and t.traits.burner
    ]
    if pair := first_conflict([*clues, *by_code], _nouns_agree):
        options = {clue.value.kind: KINDS[clue.value.kind] for clue in pair}
        raise conflict_question(pair[0].origin, pair[1].origin, "kind", "type", options)


def _nouns_agree(one: EquipmentNoun, other: EquipmentNoun) -> bool:
    """Two things with no burner both leave the unit waiting for a worksheet, so neither can lower a figure."""
    if one.traits.burner != other.traits.burner:
        return False
    return one.kind == other.kind or one.loose or other.loose or one.traits.burner in ("", "engine")


def _classify_unfueled(case: RowEvidence, thing: EquipmentNoun, signs: CombustionHints) -> Classification | None:
    """None if it needs a fuel after all: a “Valley Electric boiler” with a heat input is not plainly electric."""
    words = case.words("kind", "description")
    if (thing.traits.is_engine and "pump" not in words.lower()) or thing.traits.may_emit_from_product(words):
        return Classification(_UNNAMED.kind)
    if not signs.is_fired and non_emitting.is_plainly_harmless(case, thing, signs):
        return Classification(_UNNAMED.kind, proposal=vocabulary.section("electric"))
    return None if (signs.has_heat_input or signs.is_fired) and not case.of("fuel") else Classification(_UNNAMED.kind)


def _classify_without_a_burner(case: RowEvidence, thing: EquipmentNoun, signs: CombustionHints) -> Classification:
    """Of something whose name alone gives it none."""
    process = thing if thing.traits.worksheets else None
    if not signs.is_unfueled and _has_an_engine(thing, signs):
        case.notes.append("It is read as driven by an engine.")
        return Classification(engine_kind(case, _ENGINE), process)
    if not signs.is_unfueled and _has_a_burner(case, thing, signs):
        if thing.driven and not signs.is_fired:
            question = "Is its fuel for an engine that drives it, or for a burner?"
            options = tuple((kind, KINDS[kind]) for kind in (_ENGINE, _WITH_A_BURNER.kind))
            raise NeedsAnswer(f"{question} Choose the type.", RowQuestion("kind", question, options))
        case.notes.append("It has a fuel or a heat input, so it is read as having a burner too.")
        return Classification(_WITH_A_BURNER.kind, process)
    return Classification(
        thing.kind,
        process,
        thing.proposal if thing.proposal and non_emitting.is_plainly_harmless(case, thing, signs) else "",
    )


def _has_an_engine(thing: EquipmentNoun, signs: CombustionHints) -> bool:
    if thing.holds_fuel or signs.is_fired:
        return False
    is_rated_as_one = bool(signs.has_fuel and signs.power and not signs.has_heat_input)
    if not thing.driven:
        return is_rated_as_one and signs.has_engine_fuel
    return is_rated_as_one or signs.has_engine_fuel or signs.is_engine_driven


def _has_a_burner(case: RowEvidence, thing: EquipmentNoun, signs: CombustionHints) -> bool:
    if not thing.holds_fuel:
        return signs.has_heat_input or signs.has_fuel or signs.is_fired
    is_heated = vocabulary.pattern("heated").search(case.words("description", "kind"))
    return thing.may_be_heated and (signs.has_heat_input or signs.is_fired or bool(is_heated and signs.has_fuel))


def engine_kind(case: RowEvidence, kind: str) -> str:
    """Any word that it also runs at other times makes it an ordinary engine, unless another says the opposite."""
    emergency, ordinary = kind_with("engine", for_emergencies=True).id, kind_with("engine").id
    cells = case.of("emergency", "description", "kind", "notes")
    clues = [CellReading(found, said) for said in cells if (found := _is_for_emergencies(said)) is not None]
    clues += [
        CellReading(False, said) for said in case.of("process", "category") if phrases.denies_emergency(said.text)
    ]
    if pair := first_conflict(clues, bool.__eq__):
        options = {each: KINDS[each] for each in (ordinary, emergency)}
        raise conflict_question(pair[0].origin, pair[1].origin, "kind", "use", options, ordinary)
    if clues:
        return emergency if clues[0].value else ordinary
    if hint := phrases.emergency_in(case.words("kind", "description", "emergency", "category")):
        case.notes.append(f"“{hint.capitalize()}” is read as an emergency engine.")
    return emergency if hint or kind_of(kind).for_emergencies else ordinary


def _is_for_emergencies(said: FilledCell) -> bool | None:
    """None if the cell does not say."""
    is_yes, heading = phrases.is_yes(said.text), said.column.heading
    if said.column.role == "emergency" and (is_yes or phrases.is_no(said.text)):
        if phrases.denies_emergency(heading):  # "Demand response?"
            return False if is_yes else None
        return is_yes if phrases.emergency_in(heading) else None
    if phrases.denies_emergency(said.text):
        return False
    return True if phrases.emergency_in(said.text) == "emergency" else None
