"""ptecalc's own worksheet for parts washers and degreasers: open area, times a rate of loss, times a content."""

from collections.abc import Iterator, Mapping
from decimal import Decimal

from worksheets.calc.claims import Claim, Range
from worksheets.calc.numbers import grouped, significant
from worksheets.calc.terms import Term, constant, total_of
from worksheets.calc.units import Dimension, pretty
from worksheets.catalog import epa
from worksheets.catalog.common import ingredient_questions, ingredients, own_forms, process_form
from worksheets.catalog.common.contents import Content, densest
from worksheets.catalog.common.hazardous_contents import HazardousContents
from worksheets.catalog.common.ingredient import Ingredient
from worksheets.catalog.common.openings import Opening
from worksheets.catalog.form import Sheet
from worksheets.catalog.operations import Operation, SolventCleaning
from worksheets.catalog.questions import Amount, Choice, Step, Suggestion
from worksheets.catalog.substances import is_halogenated_solvent

TABLE, IN_LINE = "epa-degreaser", "in-line"
HALOGENATED_ABOVE = Decimal(5)  # percent by weight; 40 CFR 63.465
_MOSTLY_WATER = 15  # percent VOC; ours. A bare figure below this is as likely to be in lb/gal.
_PETROLEUM_SOLVENTS = ("mineral spirits", "naphtha", "kerosene")  # These are all VOC, and too flammable to boil.
_WATER_BASED = "water-based cleaner"
_SQUARE_METERS = constant("0.09290304", "m²/ft²")
_MACHINE = Step(
    "machine",
    "Machine",
    "What kind of machine is it?",
    [
        Choice(
            key="type",
            label="Type",
            options={
                "cold": "Cold cleaner, such as a sink on a drum or a dip tank",
                "open-top-vapor": "Open-top vapor degreaser",
                IN_LINE: "In-line (conveyorized) machine",
            },
            missing="Choose the type of machine.",
            noted=("liquid",),
        ),
        Opening(
            key="area",
            label="Size of its opening",
            hint="Where the solvent meets the air in one machine, with the lid off, such as 36 x 24 in, "
            "18 in diameter or 6 ft².",
            box="A",
            dimensions=[Dimension.AREA],
            missing="Enter the size of its opening.",
            most=10_000,
            noted=("opening",),
        ),
    ],
    lines=("L",),
)
_SOLVENT = [
    Content(
        key="voc",
        label="VOC content",
        hint="In percent by weight, lb/gal or g/L, from section 9 of the data sheet. Mineral spirits are 100%.",
        bare_unit="%",
        missing="Enter the VOC content. If it has none, enter 0%.",
        noted=("liquid",),
    ),
    Amount(
        key="density",
        label="Density",
        hint="Such as 6.6 lb/gal.",
        needed_when="with a VOC content or a limit that is by volume",
        dimensions=[Dimension.PER_GALLON],
        most=int(densest()),
    ),
]
_USUAL_SOLVENTS = [
    Suggestion(
        "Mineral spirits",
        "100% VOC. Check its data sheet for hazardous ingredients.",
        {"voc": "100%"},
        likely_if={"liquid": _PETROLEUM_SOLVENTS},
    ),
    Suggestion(
        "A water-based cleaner",
        f"{_MOSTLY_WATER}% VOC, which is our own high figure. Its data sheet may give less.",
        {"voc": f"{_MOSTLY_WATER}%"},
        likely_if={"liquid": (_WATER_BASED,)},
    ),
]
_CONTROLS = process_form.controls_step({"VOC": "solvent vapor"})
_AMOUNT = Amount(
    key=process_form.AMOUNT_LIMIT,
    label="Limit on solvent use a year",
    hint="With its unit, such as 500 gal or 2 tons.",
    dimensions=[Dimension.LIQUID, Dimension.WEIGHT],
)


class Degreaser(process_form.ProcessForm):
    id = "degreaser"
    title = "Degreaser worksheet"
    scope = "For parts washers and solvent degreasers, from their open area and their solvent."
    table_ids = (TABLE,)
    method = "L = open area × rate of loss. Eh = L × content × (1 − control). PTE = Eh × H ÷ 2,000 lb/ton."

    def steps_for(self, sheet: Sheet) -> Iterator[Step]:
        yield _MACHINE
        asked = ingredient_questions.questions(sheet.answers, "")
        actions = ingredient_questions.actions("", asked)
        yield Step(
            "solvent",
            "Solvent",
            "What is in its solvent?",
            [*_SOLVENT, *asked],
            lines=("Eh", "PTE"),
            terms=("voc", "hap", "safety-data-sheet", "cas-number"),
            suggestions=_USUAL_SOLVENTS,
            suggestions_title="Usual cleaners",
            actions=actions,
        )
        yield _CONTROLS
        yield from process_form.permit_and_limits(sheet, _AMOUNT, "solvent")

    def likely_answers(self, notes: Mapping[str, str]) -> dict[str, str]:
        likely = {"area": notes["opening"]} if "opening" in notes else {}
        if notes.get("liquid") in (*_PETROLEUM_SOLVENTS, _WATER_BASED):
            likely["type"] = "cold"
        return likely

    def work_out(self, sheet: Sheet) -> None:
        contents = ingredients.read_ingredients(sheet, "", "its solvent")
        lost, voc = _solvent_lost(sheet, contents), _percent_voc(sheet)
        if lost is None or voc is None:
            return
        process_form.limited_hours(sheet, _in_the_limits_unit(sheet, lost))
        emitted, control = process_form.controlled(sheet, lost, "VOC"), process_form.control_in_words(sheet, "VOC")
        process_form.emit(
            sheet, "VOC", emitted * voc / own_forms.PERCENT, f"{grouped(significant(voc.value, 4))}% by weight", control
        )
        least = ingredients.least_voc(contents, None)
        is_contradicted = least > voc.value
        ingredients.emit_ingredients(
            sheet, contents, emitted, control, voc=None if is_contradicted else voc, uncontrolled=lost
        )
        own_forms.credit_controls(sheet)
        ingredients.claim_no_ingredients(sheet, {"": "its solvent"})
        if voc.value <= _MOSTLY_WATER:
            message = f"Its solvent is only {grouped(significant(voc.value, 4))}% VOC."
            sheet.claim(Claim("low-voc", "Low VOC content claimed", message, without={"voc": "100%"}))
        if is_contradicted:
            ingredients.query_voc(sheet, "voc", contents, f"{grouped(least)}%")
            ingredients.doubt_voc(sheet, {"voc": f"{min(least, Decimal(100)):f}%"}, ["its solvent"], "solvent")

    def operations_in(self, sheet: Sheet) -> list[Operation]:
        halogenated = HazardousContents(sheet).halogenated_percent()
        return [SolventCleaning(halogenated, is_cold=sheet.known.get("type") == "cold")]

    def use_a_year(self, sheet: Sheet) -> tuple[Decimal, str] | None:
        limit, lost, density = process_form.stated_amount(sheet), sheet.result.lines["L"], sheet.given("density")
        if density and (limit is None or limit.unit == "gal"):
            return (lost / density * sheet.result.hours).value, "gal"
        return (lost * sheet.result.hours).value, "lb"


def _percent_voc(sheet: Sheet) -> Term | None:
    voc, density = sheet.given("voc"), sheet.given("density")
    if voc and 0 < voc.value < _MOSTLY_WATER and sheet.answers["voc"].strip()[-1].isdigit():
        sheet.refuse("voc", "Add the unit: % or lb/gal.")
        return None
    if voc is None or voc.unit == own_forms.PERCENT.unit:
        return voc
    if density is None:
        sheet.errors.setdefault("density", "Enter the solvent's density, because its VOC content is by volume.")
        return None
    return voc / density * own_forms.PERCENT if ingredients.fits_in_the_whole(sheet, "voc", density.value) else None


def _solvent_lost(sheet: Sheet, listed: list[Ingredient]) -> Term | None:
    kind, area = sheet.known.get("type"), sheet.given("area")
    if kind is None or area is None:
        return None
    contents: list[Term] = [
        ingredient.content for ingredient in listed if any(map(is_halogenated_solvent, ingredient.haps))
    ]
    is_halogenated = bool(contents) and total_of(contents).value > HALOGENATED_ABOVE
    if contents:
        least, most = (HALOGENATED_ABOVE, None) if is_halogenated else (None, HALOGENATED_ABOVE)
        consequence = "its solvent now calls for another rate of loss"
        sheet.result.ranges.append(Range(total_of(contents), consequence, least, most, excludes_least=True))
    table, key = sheet.use(TABLE), kind
    if is_halogenated:
        key = "halogenated-in-line" if kind == IN_LINE else "halogenated-batch"
    if (rate := table.figure(key)) is None:
        # On the solvent's step, which the person must be able to reach before we know.
        message = (
            "We hold no rate of loss for an in-line machine unless its solvent is over 5% halogenated. "
            "Use the coating worksheet, a mass balance, with the most solvent that it can use in an hour."
        )
        sheet.errors.setdefault("voc", message)
        return None
    row = table.by_key[key]
    sheet.result.facts["sources"].append(f"{row.label}, {row.value} {pretty(row.unit)}: {row.reference}")
    pounds = area * _SQUARE_METERS * rate / epa.KG_PER_POUND if is_halogenated else area * rate
    return sheet.line("L", "Solvent lost", pounds, "lb/hr")


def _in_the_limits_unit(sheet: Sheet, lost: Term) -> Term | None:
    limit, density = process_form.stated_amount(sheet), sheet.given("density")
    if limit is None or limit.unit == "lb":
        return lost
    if density is None:
        sheet.errors.setdefault("density", "Enter the solvent's density, because its limit is in gallons.")
    return density and lost / density


FORM = Degreaser()
