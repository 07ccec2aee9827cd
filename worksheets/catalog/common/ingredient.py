"""One ingredient of a product, as we have understood it."""

from dataclasses import dataclass, field

from worksheets.calc.terms import Figure
from worksheets.catalog import substances
from worksheets.catalog.common.contents import Portion
from worksheets.catalog.substances import Substance


@dataclass(frozen=True, slots=True, eq=False)
class Ingredient:
    key: str  # of its content
    name: str
    cas: str
    haps: tuple[str, ...]
    portion: Portion
    content: Figure
    substance: Substance = field(default_factory=lambda: Substance(""))

    @property
    def is_voc(self) -> bool:
        """Whether its product's VOC content must include it. An isocyanate mostly reacts, and so is not measured."""
        if not self.haps:
            return self.substance.is_voc
        return all(substances.is_volatile_organic(hap) and not substances.is_isocyanate(hap) for hap in self.haps)

    @property
    def prefix(self) -> str:
        """The prefix of its product's answers. It is blank on a worksheet that has only one product."""
        return self.key.rpartition("ingredients/")[0]

    def key_of(self, field: str) -> str:
        """The key of another answer in its row."""
        return self.key.removesuffix("content") + field

    @property
    def is_solid(self) -> bool:
        return any(map(substances.is_solid, self.haps))

    @property
    def cells(self) -> list[str]:
        """Its row on the paper."""
        haps = "; ".join(map(substances.hap_name, self.haps)) or "No"
        return [self.name, self.cas, str(self.portion), haps]
