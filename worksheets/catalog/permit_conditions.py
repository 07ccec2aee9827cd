"""The permit conditions that a form offers. The what-if tries each without knowing the form."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from decimal import Decimal

from worksheets.calc.claims import Changes
from worksheets.text import listed

HOURS, SULFUR_LIMIT, ITS_CONTROLS = "hours", "sulfur", "permitted-controls"  # the codes that several forms share
PERIOD = "in any consecutive 12-month period"


@dataclass(frozen=True, slots=True)
class Wording:
    """A condition as a permit would word it: what it requires, and the records that would show it."""

    requirement: str  # with {unit} for what it covers, and {amount} if it takes one
    records: str


def monthly_records(of_what: str) -> str:
    return f"Each month, record {of_what}, and the total for the 12 months then ended."


@dataclass(frozen=True, slots=True)
class PermitCondition:
    code: str
    title: str  # with {} for the amount, if it takes one
    rank: int  # the lower, the less it restricts a plant
    answers_for: Callable[[Decimal, str], Changes]  # the answers for an amount and a permit condition
    label: str = ""  # of the amount; blank if it takes none
    least: Decimal = Decimal(0)
    most: Decimal = Decimal(0)  # what is allowed now
    step: Decimal = Decimal(1)
    digits: int = 4  # to which the amount is rounded down
    is_for_each: bool = True  # several units are each allowed the amount
    wording: Wording = Wording("", "")
    measure: str = ""  # the amount's unit, as people write it
    actual: Decimal | None = None  # today's real figure, where the worksheet has it
    least_to_ask: Decimal | None = None  # where a plan should stop, if that is above `least`

    @property
    def limits_use(self) -> bool:
        """Whether it limits the gallons or throughput of a year."""
        return bool(self.label) and self.code not in (HOURS, SULFUR_LIMIT)


def controls_condition(
    controls: str, monitoring: str, answers: Mapping[str, str], other_changes: Changes | None = None
) -> PermitCondition:
    """Requires the controls that a unit already has. `controls` names them, and `monitoring` is what to record."""
    efficiencies = [
        f"{'removing' if key.startswith('control') else 'capturing'} at least {text.rstrip('% ')}% of "
        f"{key.partition('/')[2]}"
        for key, text in answers.items()
        if text and key.startswith(("control_efficiency/", "capture_efficiency/"))
    ]
    how_well = f", {listed(efficiencies)}".replace("{", "{{").replace("}", "}}") if efficiencies else ""
    return PermitCondition(
        ITS_CONTROLS,
        title=f"A permit that requires its {controls}",
        rank=5,
        answers_for=lambda _, condition: {
            "control_required_by_permit": "yes",
            "permit_number": condition[:40],
            **(other_changes or {}),
        },
        is_for_each=False,
        wording=control_wording(controls, monitoring, how_well),
    )


def control_wording(controls: str, monitoring: str, how_well: str = "") -> Wording:
    return Wording(
        f"{{unit}} shall run only with its {controls} in place, maintained and operating as the maker directs"
        f"{how_well}.",
        f"Record {monitoring}, and each inspection, malfunction and repair.",
    )


def hours_condition(
    answers: Mapping[str, str], hours_now: Decimal, amount_key: str, actual: Decimal | None = None
) -> PermitCondition:
    return PermitCondition(
        HOURS,
        title="At most {} hours a year",
        rank=40,
        answers_for=lambda hours, condition: with_limit(
            answers, "limits/hours_per_year", f"{hours:f}", condition, amount_key
        ),
        label="Hours a year that the permit allows",
        least=Decimal(1),
        most=hours_now,
        wording=Wording(
            f"{{unit}} shall run no more than {{amount}} hours {PERIOD}.",
            monthly_records("the hours run, from an hour meter or a daily log"),
        ),
        measure="hours",
        actual=actual,
    )


def with_limit(answers: Mapping[str, str], key: str, amount: str, condition: str, other_key: str) -> dict[str, str]:
    """The answers that add a limit. If the limit under `other_key` stays, it keeps its own condition."""
    cited = answers.get("limits/permit_condition", "") if answers.get(other_key) else ""
    kept = condition_for(cited, other_key)
    if kept and kept != condition:
        condition = _write_conditions({key: condition, other_key: kept})
    return {key: amount, "limits/permit_condition": condition}


# The worksheet has one box for its permit condition, so two conditions are stored there as one text:
# “4.1 (hours); 4.2 (fuel)”. The next two functions are that format's only writer and only reader.


def _write_conditions(by_limit: Mapping[str, str]) -> str:
    return "; ".join(f"{condition} ({_limit_name(key)})" for key, condition in by_limit.items())


def condition_for(cited: str, key: str) -> str:
    """The condition that sets the limit under this key. A text that does not hold two is the condition of both."""
    halves = cited.split("); ")
    if len(halves) == 2:
        for half in halves:
            condition, bracket, limit_name = half.removesuffix(")").rpartition(" (")
            if bracket and limit_name == _limit_name(key):
                return condition
    return cited


def _limit_name(key: str) -> str:
    return key.removeprefix("limits/").removesuffix("_per_year")
