"""A site factor stated as a concentration in the flue gas, by EPA Method 19."""

import re
from dataclasses import dataclass
from decimal import Decimal, localcontext

from worksheets.calc.numbers import FULL_PRECISION, grouped
from worksheets.calc.quantities import LONGEST, Quantity, split_number, tidy
from worksheets.calc.units import Dimension
from worksheets.catalog.equipment import covers
from worksheets.catalog.questions import Amount, Question
from worksheets.catalog.regulations import regulations
from worksheets.errors import Refusal

_PPM = re.compile(r"(?P<ppm>.+?) ?ppm[vd]{0,2}\b(?P<rest>.*)", re.IGNORECASE)
_OXYGEN = re.compile(
    r"[ ,(]*(?:dry[ ,)]*)?(?:corrected )?(?:at|@|to)? ?(\d+(?:\.\d+)?) ?(?:%|percent) ?(?:O2|oxygen)[ ,)]*(?:dry)?",
    re.IGNORECASE,
)


@dataclass(frozen=True, kw_only=True)
class _SiteFactor(Amount):
    pollutant: str
    fuel: str

    def read(self, typed: str) -> Quantity:
        text = tidy(typed)
        if len(text) > LONGEST or not (stated := _PPM.fullmatch(text)):
            return super().read(typed)
        ppm, unit = split_number(stated["ppm"])
        if unit or not 0 < ppm <= 100_000:
            raise Refusal("Enter the concentration as a figure above zero, as in “30 ppm at 3% O2”.")
        if not (oxygen := _OXYGEN.fullmatch(stated["rest"])):
            raise Refusal(
                f"At what oxygen content is that? Enter it as “{grouped(ppm)} ppm at 3% O2”, with your figure."
            )
        return self._per_mmbtu(ppm, Decimal(oxygen[1]))

    def _per_mmbtu(self, ppm: Decimal, oxygen: Decimal) -> Quantity:
        method = regulations()["method_19"]
        weight, air = method["lb_per_scf_per_ppm"].get(self.pollutant), Decimal(method["oxygen_in_air_percent"])
        volumes = [Decimal(figure) for fuel, figure in method["dry_scf_per_mmbtu"].items() if covers(fuel, self.fuel)]
        if weight is None:
            raise Refusal("We can convert ppm only for NOx and CO. Enter this one in lb/MMBtu.")
        if not volumes:
            raise Refusal("We hold no flue gas volume for this fuel, so we cannot convert ppm. Enter it in lb/MMBtu.")
        if 0 < oxygen < 1:
            raise Refusal(f"Enter the oxygen in percent. Did you mean {(oxygen * 100).normalize():f}%?")
        if oxygen >= air:
            raise Refusal(f"The oxygen must be below the {air}% that air has.")
        with localcontext(FULL_PRECISION):
            factor = ppm * Decimal(weight) * volumes[0] * air / (air - oxygen)
        arithmetic = f"{grouped(ppm)} ppm × {weight} × {grouped(volumes[0])} × {air} ÷ ({air} − {oxygen})"
        return Quantity(factor, Dimension.PER_HEAT, derivation=f"{arithmetic}, by {method['citation']}")


def with_concentration(question: Question, fuel: str) -> Question:
    """The same question, able to read ppm if it asks for a site factor."""
    if not isinstance(question, Amount):
        return question
    pollutant = question.key.split("/")[1]
    takes_ppm = pollutant in regulations()["method_19"]["lb_per_scf_per_ppm"]
    hint = "With its unit, such as 0.036 lb/MMBtu or 30 ppm at 3% O2." if takes_ppm else question.hint
    return _SiteFactor(**{**vars(question), "hint": hint}, pollutant=pollutant, fuel=fuel)
