"""What type of equipment a row is, and whether an engine is only for emergencies."""

import re
from dataclasses import dataclass, replace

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
_WITH_A_BURNER = next(noun for noun in vocabulary.equipment_nouns() if noun.vague)
ENGINE_OR_BURNER = (_ENGINE, _WITH_A_BURNER.kind)


@dataclass(frozen=True, slots=True)
class Classification:
    kind: str
    process: EquipmentNoun | None = None  # What it does besides burning fuel, if that has a worksheet.
    proposal: str = ""  # The reason to propose that it has no emissions.
    may_be_set_aside: bool = False  # It is a door, a chair, a vehicle or the like.


def classify_row(evidence: RowEvidence, hints: CombustionHints, by_headings: EquipmentNoun | None) -> Classification:
    """`by_headings` is the equipment that the list's headings name. It is used if the row names none."""
    readings = _with_category(evidence, hints, _nouns_in_name(evidence, hints))
    readings = readings or _nouns_in_code_or_process(evidence, hints)
    nouns = [reading.value for reading in readings]
    if answered := evidence.answers.get("kind"):
        return _classify_as_answered(answered, nouns)
    driven = _driven_by_its_type(readings)
    readings = [reading for reading in readings if reading.value not in driven]
    if reason := non_emitting.why_set_aside(evidence, hints):
        return Classification(_UNNAMED.kind, proposal=reason, may_be_set_aside=True)
    _require_agreement(evidence, readings)
    noun = min((reading.value for reading in readings), key=_vagueness, default=by_headings)
    if noun is None:
        return _classify_unnamed(hints)
    if _is_a_machine_with_a_boilers_code(evidence, readings):
        evidence.notes.append("Its code is a boiler's, but its name is not, so it is read as a process with a burner.")
        return Classification(_WITH_A_BURNER.kind)
    if noun.traits.burner:
        process = next((machine for machine in driven if machine.traits.worksheets), None)
        return replace(_classify_with_a_burner(evidence, noun, hints), process=process)
    return _classify_without_a_burner(evidence, noun, hints)


def _driven_by_its_type(readings: list[CellReading[EquipmentNoun]]) -> list[EquipmentNoun]:
    """A “crusher” whose type is “diesel engine” is an engine that drives a crusher, so the two do not conflict."""
    types = [reading.value for reading in readings if reading.origin.column.role == "kind"]
    has_a_driver = any(noun.traits.burner not in ("", "boiler") for noun in types)
    return [reading.value for reading in readings if has_a_driver and reading.value.driven]


def _is_a_machine_with_a_boilers_code(evidence: RowEvidence, readings: list[CellReading[EquipmentNoun]]) -> bool:
    """An inventory codes the fuel of a “tissue machine” as a boiler's. Its product may emit too."""
    if not readings or not all(
        reading.value.traits.makes_steam and reading.origin.column.role in ("code", "process") for reading in readings
    ):
        return False
    return any(phrases.has_unknown_words(cell.text) for cell in evidence.cells("description"))


def _vagueness(noun: EquipmentNoun) -> tuple[bool, bool, bool]:
    return noun.vague, noun.loose, not noun.traits.worksheets


def _classify_as_answered(kind: str, nouns: list[EquipmentNoun]) -> Classification:
    """A machine keeps its process when the person says that an engine or a burner runs it."""
    named = next((noun for noun in nouns if noun.kind == kind), EquipmentNoun(kind))
    if named.traits.worksheets:
        return Classification(kind, named)
    driven = (noun for noun in nouns if noun.traits.worksheets and noun.driven)
    return Classification(kind, next(driven, None) if kind_of(kind).burner else None)


def _classify_unnamed(hints: CombustionHints) -> Classification:
    if not hints.is_unfueled and (hints.has_fuel or hints.has_heat_input or _may_be_an_engine(hints)):
        likely = _ENGINE if hints.power or hints.is_engine_driven else _WITH_A_BURNER.kind
        message = "We cannot tell what type of equipment it is. Choose the type."
        raise NeedsAnswer(message, RowQuestion("kind", "What type of equipment is it?", likely=likely))
    return Classification(_UNNAMED.kind)


def _classify_with_a_burner(evidence: RowEvidence, noun: EquipmentNoun, hints: CombustionHints) -> Classification:
    seems_unfueled = hints.is_unfueled and not hints.has_fuel and not hints.names_fuel
    if seems_unfueled and (unfueled := _classify_unfueled(evidence, noun, hints)):
        return unfueled
    if noun.vague:
        evidence.notes.append("Read as a process heater, since it does not say that it is a space heater.")
    if noun.traits.burner == "turbine":  # A standby turbine may run at any time, so only “emergency” counts.
        is_for_emergencies = bool(_stated_use(evidence, noun.traits.burner))
        return Classification(kind_with(noun.traits.burner, for_emergencies=is_for_emergencies).id)
    return Classification(engine_kind(evidence, noun.kind) if noun.traits.is_engine else noun.kind)


def _nouns_in_name(evidence: RowEvidence, hints: CombustionHints) -> list[CellReading[EquipmentNoun]]:
    cells = evidence.cells("description", "kind")
    readings = [CellReading(noun, cell) for cell in cells for noun in _main_nouns(cell.text, hints)]
    if any(_is_specific_burner(reading.value) for reading in readings):
        # The "60 gal tank" of a water heater is a part of it.
        readings = [
            reading
            for reading in readings
            if reading.value.traits.burner or not _SPECIFICATION.match(reading.origin.text)
        ]
    return [reading for reading in readings if not reading.value.broad] or readings


def _main_nouns(text: str, hints: CombustionHints) -> list[EquipmentNoun]:
    """“Boiler and generator” names two. A second noun counts only if it has a burner."""
    if text in KINDS.values():
        halves = [text]
    else:
        halves = re.split(" (?:and|&) ", counts.without_what_it_serves(text), maxsplit=1)
    nouns = [noun for half in halves if (noun := _main_noun(half, hints))]
    return [noun for noun in nouns if noun is nouns[0] or noun.traits.burner]


def _is_specific_burner(noun: EquipmentNoun) -> bool:
    return bool(noun.traits.burner) and not noun.broad


def _with_category(
    evidence: RowEvidence, hints: CombustionHints, own: list[CellReading[EquipmentNoun]]
) -> list[CellReading[EquipmentNoun]]:
    """Add the row's category to the readings of its own name.

    The category “Boilers” holds their pumps too, so it counts only if the name says less or names another burner.
    """
    categories = [
        CellReading(noun, cell) for cell in evidence.cells("category") if (noun := _main_noun(cell.text, hints))
    ]
    if not own:
        may_burn = hints.has_fuel or hints.has_heat_input
        return [reading for reading in categories if _can_name_a_row(reading.value, may_burn=may_burn)]
    own_nouns = [reading.value for reading in own]
    return [*own, *(reading for reading in categories if _adds_to_name(reading.value, own_nouns))]


def _can_name_a_row(category: EquipmentNoun, *, may_burn: bool) -> bool:
    return not category.proposal and (may_burn or not category.broad)


def _adds_to_name(category: EquipmentNoun, own_nouns: list[EquipmentNoun]) -> bool:
    burners = {noun.traits.burner for noun in own_nouns} - {""}
    is_another_burner = bool(burners) and category.traits.burner not in burners
    return _is_specific_burner(category) and (is_another_burner or all(noun.vague for noun in own_nouns))


def _may_be_an_engine(hints: CombustionHints) -> bool:
    return bool(hints.power and (hints.names_fuel or hints.is_engine_driven))


def _nouns_in_code_or_process(evidence: RowEvidence, hints: CombustionHints) -> list[CellReading[EquipmentNoun]]:
    """A code or a process is for a family of equipment, so it stands only where nothing else names the unit."""
    by_code = [CellReading(noun, code.origin) for code in evidence.codes() if (noun := _noun_of_code(code.value))]
    texts = ((cell, re.sub(r"^EU-?|\d+", " ", cell.text)) for cell in evidence.cells("process", "id"))
    return (by_code or [CellReading(noun, cell) for cell, text in texts if (noun := _main_noun(text, hints))])[:1]


def _noun_of_code(code: str) -> EquipmentNoun | None:
    kind = vocabulary.meaning_of_code("kinds", code)
    return next((noun for noun in vocabulary.equipment_nouns() if noun.kind == kind and not noun.answers), None)


def _main_noun(text: str, hints: CombustionHints) -> EquipmentNoun | None:
    """The last noun says what the equipment is, unless an earlier one is what emits."""
    nouns = phrases.nouns_in(text)
    if not nouns:
        return None
    last = nouns[-1]
    burners = [noun for noun in nouns if noun.traits.burner]
    if burners and (burner := _burner_meant(last, burners, hints)):
        return burner
    if last.proposal and (processes := [noun for noun in nouns if noun.traits.worksheets]):
        return processes[-1]  # A booth's fan may be all that the list has of the booth.
    if last.with_fuel and not burners and hints.suggests_burning:
        return EquipmentNoun(last.with_fuel)
    return last


def _burner_meant(last: EquipmentNoun, burners: list[EquipmentNoun], hints: CombustionHints) -> EquipmentNoun | None:
    """The noun with a burner that overrides the last noun of a name, if one does."""
    if last.vague and not burners[0].vague:
        return burners[0]  # A boiler's burner is the boiler.
    if not last.traits.burner and (hints.has_heat_input or (hints.has_fuel and not last.holds_fuel)):
        return burners[-1]
    if last.proposal and last.holds_fuel:
        return burners[-1]  # A generator on a truck may stay for years.
    return None


def _require_agreement(evidence: RowEvidence, readings: list[CellReading[EquipmentNoun]]) -> None:
    by_code = [
        CellReading(EquipmentNoun(noun.kind, loose=True), code.origin)
        for code in evidence.codes()
        if (noun := _noun_of_code(code.value)) and noun.traits.burner
    ]
    if pair := first_conflict([*readings, *by_code], _nouns_agree):
        options = {reading.value.kind: KINDS[reading.value.kind] for reading in pair}
        raise conflict_question(pair[0].origin, pair[1].origin, "kind", "type", options)


def _nouns_agree(one: EquipmentNoun, other: EquipmentNoun) -> bool:
    """Two things with no burner both leave the unit waiting for a worksheet, so neither can lower a figure."""
    if one.traits.burner != other.traits.burner:
        return False
    return one.kind == other.kind or one.loose or other.loose or one.traits.burner != "boiler"


def _classify_unfueled(evidence: RowEvidence, noun: EquipmentNoun, hints: CombustionHints) -> Classification | None:
    """Return None if it needs a fuel after all: a “Valley Electric boiler” with a heat input may be fired."""
    words = evidence.words("kind", "description")
    if (noun.traits.is_engine and "pump" not in words.lower()) or noun.traits.may_emit_from_product(words):
        return Classification(_UNNAMED.kind)
    if not hints.is_fired and non_emitting.is_plainly_harmless(evidence, noun, hints):
        return Classification(_UNNAMED.kind, proposal=vocabulary.section("electric"))
    return (
        None
        if (hints.has_heat_input or hints.is_fired) and not evidence.cells("fuel")
        else Classification(_UNNAMED.kind)
    )


def _classify_without_a_burner(evidence: RowEvidence, noun: EquipmentNoun, hints: CombustionHints) -> Classification:
    """The name implies no burner, but the rest of the row may show an engine or a burner."""
    process = noun if noun.traits.worksheets else None
    if _has_a_fuel_and_a_rating(noun, hints) and not _has_a_burner(evidence, noun, hints):
        return _classify_with_a_rating(evidence, noun)
    if not hints.is_unfueled and _has_an_engine(noun, hints):
        evidence.notes.append("It is read as driven by an engine.")
        return Classification(engine_kind(evidence, _ENGINE), process)
    if not hints.is_unfueled and _has_a_burner(evidence, noun, hints):
        if noun.driven and not hints.is_fired:
            question = "Is its fuel for an engine that drives it, or for a burner?"
            options = tuple((kind, KINDS[kind]) for kind in ENGINE_OR_BURNER)
            raise NeedsAnswer(f"{question} Choose the type.", RowQuestion("kind", question, options))
        evidence.notes.append("It has a fuel or a heat input, so it is read as having a burner too.")
        return Classification(_WITH_A_BURNER.kind, process)
    return Classification(
        noun.kind,
        process,
        noun.proposal if noun.proposal and non_emitting.is_plainly_harmless(evidence, noun, hints) else "",
    )


def _has_a_fuel_and_a_rating(noun: EquipmentNoun, hints: CombustionHints) -> bool:
    """A truck or a tank explains a fuel, but not a fuel with a rating."""
    if not noun.holds_fuel or noun.has_own_figures or hints.is_unfueled or not (hints.has_fuel or hints.names_fuel):
        return False
    return hints.has_heat_input or bool(hints.power and (hints.has_fuel or noun.proposal))


def _classify_with_a_rating(evidence: RowEvidence, noun: EquipmentNoun) -> Classification:
    """Only the person can say that it is a vehicle. Any other answer is a type, and is taken before this."""
    if noun.proposal and evidence.answers.get("no_emissions") == "yes":
        return Classification(noun.kind, proposal=noun.proposal)
    if noun.proposal and "no_emissions" not in evidence.answers:
        question = "It has a fuel and a rating. Is it a vehicle, which does not count?"
        options = (("yes", "Yes, it drives about under its own power"), ("no", "No, it stays in one place"))
        likely = "yes" if non_emitting.is_named_as(evidence, noun.words) else ""
        raise NeedsAnswer(f"{question} Choose the type.", RowQuestion("no_emissions", question, options, likely))
    question = "It has a fuel and a rating. What type of equipment is it?"
    kinds = (*ENGINE_OR_BURNER, *([] if noun.proposal else [noun.kind]))
    raise NeedsAnswer(question, RowQuestion("kind", question, tuple((kind, KINDS[kind]) for kind in kinds)))


def _has_an_engine(noun: EquipmentNoun, hints: CombustionHints) -> bool:
    if noun.holds_fuel or hints.is_fired:
        return False
    is_rated_as_one = bool(hints.has_fuel and hints.power and not hints.has_heat_input)
    if not noun.driven:
        return is_rated_as_one and hints.has_engine_fuel
    return is_rated_as_one or hints.has_engine_fuel or hints.is_engine_driven


def _has_a_burner(evidence: RowEvidence, noun: EquipmentNoun, hints: CombustionHints) -> bool:
    if not noun.holds_fuel:
        return hints.has_heat_input or hints.has_fuel or hints.is_fired
    is_heated = vocabulary.pattern("heated").search(evidence.words("description", "kind"))
    return noun.may_be_heated and (hints.has_heat_input or hints.is_fired or bool(is_heated and hints.has_fuel))


def engine_kind(evidence: RowEvidence, kind: str) -> str:
    """Any word that it also runs at other times makes it an ordinary engine, unless another says the opposite."""
    is_for_emergencies = _stated_use(evidence, "engine")
    if is_for_emergencies is None:
        if hint := phrases.emergency_in(evidence.words("kind", "description", "emergency", "category")):
            evidence.notes.append(f"“{hint.capitalize()}” is read as an emergency engine.")
        is_for_emergencies = bool(hint) or kind_of(kind).for_emergencies
    return kind_with("engine", for_emergencies=is_for_emergencies).id


def _stated_use(evidence: RowEvidence, burner: str) -> bool | None:
    """Whether the row says that it is only for emergencies. None if it does not say."""
    emergency, ordinary = kind_with(burner, for_emergencies=True).id, kind_with(burner).id
    cells = evidence.cells("emergency", "description", "kind", "notes")
    readings = [
        CellReading(is_emergency, cell) for cell in cells if (is_emergency := _is_for_emergencies(cell)) is not None
    ]
    readings += [
        CellReading(False, cell)
        for cell in evidence.cells("process", "category")
        if phrases.denies_emergency(cell.text)
    ]
    if pair := first_conflict(readings, bool.__eq__):
        options = {option: KINDS[option] for option in (ordinary, emergency)}
        raise conflict_question(pair[0].origin, pair[1].origin, "kind", "use", options, ordinary)
    return readings[0].value if readings else None


def _is_for_emergencies(cell: FilledCell) -> bool | None:
    """Return None if the cell does not say."""
    is_yes, heading = phrases.is_yes(cell.text), cell.column.heading
    if cell.column.role == "emergency" and (is_yes or phrases.is_no(cell.text)):
        if phrases.denies_emergency(heading):  # "Demand response?"
            return False if is_yes else None
        return is_yes if phrases.emergency_in(heading) else None
    if phrases.denies_emergency(cell.text):
        return False
    return True if phrases.emergency_in(cell.text) == "emergency" else None
