"""Questions and checks that more than one form uses."""

from collections.abc import Callable, Iterator, Sequence
from decimal import Decimal
from functools import partial

from worksheets.calc.claims import Claim
from worksheets.calc.factors import Factor
from worksheets.calc.numbers import grouped, plain, significant
from worksheets.calc.result import Notice
from worksheets.calc.terms import Figure, Term, constant
from worksheets.calc.units import Dimension, pretty
from worksheets.catalog.equipment import KINDS, Unit, fuel_in_a_sentence
from worksheets.catalog.form import IMPLAUSIBLE, Sheet
from worksheets.catalog.pollutants import name_of
from worksheets.catalog.questions import Amount, Question, Text, YesNo

GAS_HEATING_VALUE = constant(1_020, "Btu/ft3")  # printed on both Michigan forms and on B21
CONTROL_ANSWERS = ("control", "control_required_by_permit", "permit_number")
POWER = Amount(
    key="power",
    label="Rated power",
    hint="The engine's own maximum brake horsepower, not the generator's kilowatts.",
    dimensions=[Dimension.POWER],
    bare_unit="hp",
    most=200_000,
)
KILOWATTS = Amount(
    key="kilowatts",
    label="Generator's rating",
    hint="In kW. It is used only if you have neither the engine's power nor its heat input.",
    dimensions=[Dimension.ELECTRIC],
    bare_unit="kW",
    most=80_000,
)
SULFUR_GRAINS = Amount(
    key="sulfur_grains",
    label="Sulfur in the fuel",
    hint="In grains per 100 ft³, from the supplier. Without it there is no figure for SO2.",
    dimensions=[Dimension.GRAINS],
    bare_unit=Dimension.GRAINS.unit,
    most=1_000,
)
SULFUR_PERCENT = Amount(
    key="sulfur_percent",
    label="Sulfur in the fuel",
    hint="Percent by weight, from the supplier's certificate. 15 ppm is 0.0015%.",
    dimensions=[Dimension.PERCENT],
    bare_unit="%",
    most=10,
)


def typed_heat_input(unit: Unit) -> dict[str, str]:
    return {"heat_input": f"{in_full(unit.heat_input)} Btu/hr"} if unit.heat_input else {}


def typed_sulfur(unit: Unit) -> dict[str, str]:
    return {"sulfur_percent": f"{in_full(unit.sulfur_percent)}%"} if unit.sulfur_percent else {}


def in_full(value: Decimal) -> str:
    """A figure with separators and every digit, so that it can be read back without loss."""
    return f"{Decimal(plain(value)):,f}"


def wrong_equipment(unit: Unit, kind: str, fuel: str) -> str:
    """Why a form for one kind of equipment on one fuel does not suit this unit; blank if it does."""
    if unit.kind != kind:
        return f"It is for {KINDS[kind].lower()}s only."
    if unit.fuel != fuel:
        return f"Its fuel is {fuel_in_a_sentence(fuel)}, not {fuel_in_a_sentence(unit.fuel)}."
    return ""


def permit_questions(label: str, box: str = "") -> list[Question]:
    """A control earns credit only where a permit requires it."""
    return [
        YesNo(
            key="control_required_by_permit",
            label=label,
            hint="Look in the permit's special conditions for this unit. If you are not sure, answer no.",
            box=box,
            missing="Say whether a permit requires the control equipment.",
            default="no",
        ),
        Text(
            key="permit_number",
            label="Permit number",
            missing="Enter the number of the permit that requires the control equipment.",
            asked_if="control_required_by_permit",
            longest=40,
        ),
    ]


def site_factor_questions(
    rows: Sequence[Factor], dimensions: Sequence[Dimension], bare_unit: str | None
) -> Iterator[Question]:
    for row in rows:
        yield from site_factor_and_basis(
            row, partial(Amount, dimensions=dimensions, bare_unit=bare_unit, most=1_000_000)
        )


def site_factor_and_basis(row: Factor, make_question: Callable[..., Question]) -> tuple[Question, Question]:
    """The two questions that replace one row's factor. `make_question` makes the first, which reads the figure."""
    name = name_of(row.key)
    value, basis = f"site_factors/{row.key}/value", f"site_factors/{row.key}/basis"
    group = f"{name}: " + (f"{row.printed} {pretty(row.unit)}" if row.printed else "no factor")
    return (
        make_question(
            key=value,
            label=f"Site factor for {name}",
            missing=f"Enter the site factor for {name}, or clear its basis.",
            needed_with=(basis,),
            group=group,
        ),
        Text(
            key=basis,
            label=f"Basis of the {name} factor",
            hint="Such as “stack test, March 2025”. You can attach the report before signing.",
            missing=f"Say where the site factor for {name} comes from.",
            needed_with=(value,),
            group=group,
        ),
    )


def site_factor(sheet: Sheet, pollutant: str) -> Figure | None:
    """The applicant's own factor for a row, if they gave one; the reviewer is told."""
    figure = sheet.given(f"site_factors/{pollutant}/value")
    if figure is not None:
        basis = sheet.known.get(f"site_factors/{pollutant}/basis", "basis not yet given")
        figure.source = f"Site factor: {basis}"
        stated = f"{grouped(figure.value)} {pretty(figure.unit)}"
        if derivation := getattr(sheet.known[f"site_factors/{pollutant}/value"], "derivation", ""):
            stated = f"{grouped(significant(figure.value, 5))} {pretty(figure.unit)} ({derivation})"
        sheet.result.facts.setdefault("site_factors", {})[pollutant] = {"value": stated, "basis": basis}
        sheet.result.notices.append(_site_factor_notice(sheet, pollutant))
    return figure


def _site_factor_notice(sheet: Sheet, pollutant: str) -> Notice:
    printed = sheet.result.facts["site_factors"][pollutant]
    message = f"{name_of(pollutant)}: {printed['value']}. Basis: {printed['basis']}"
    return Notice("site-factor", message, "Site factor", warns=False)


def claim_site_factor(sheet: Sheet, pollutant: str) -> None:
    """A site factor that lowers the figure is a claim, which replaces the notice that `site_factor` gave."""
    notice = _site_factor_notice(sheet, pollutant)
    sheet.result.notices.remove(notice)
    stem = f"site_factors/{pollutant}/"
    without = {f"{stem}value": "", f"{stem}basis": ""}
    sheet.claim(Claim(notice.code, notice.review, notice.message, sheet.known.get(f"{stem}basis", ""), without))


def check_site_factor(sheet: Sheet, pollutant: str, with_site: Term, with_published: Term) -> None:
    """A factor a hundred times off the published one is nearly always in the wrong unit."""
    if with_published.value and not Decimal("0.01") < (with_site / with_published).value < 100:
        sheet.warn(
            "implausible-site-factor",
            f"The site factor for {name_of(pollutant)} differs from the published one by a hundred times or more. "
            "Check its unit.",
            IMPLAUSIBLE,
        )
