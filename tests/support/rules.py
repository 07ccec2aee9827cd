"""The federal rules for a plant file, written briefly, with no database."""

from tests.support.filling import tables
from tests.support.plants import piece, read, worksheet
from worksheets.requirements.report import result_of
from worksheets.requirements.screening import Requirements

XYLENE = {"name": "Xylene", "cas": "1330-20-7", "content": "20%"}


def booth(*ingredients, rate="0.1 gal/hr", transfer="65"):
    paint = {"name": "Enamel", "rate": rate, "voc": "5 lb/gal", "density": "10 lb/gal", "solids": "40%"}
    materials = [{**paint, "ingredients": list(ingredients) or [XYLENE]}]
    return worksheet("coating", materials=materials, transfer_efficiency=transfer)


# 3 gal/hr × 10 lb/gal × 20% × 4.38 is 26 tons of xylene a year.
MAJOR_FOR_HAPS = piece("BIG", booth(rate="3 gal/hr"))


def requirements(*units, agency="other", **rest):
    plant = read(*units, agency=agency, **rest)
    return Requirements(plant.summary(agency, "attainment", tables()), plant.answered)


def result(*units, **rest):
    return result_of(requirements(*units, **rest))


def findings(*units, **rest):
    """Those of the first unit, by rule. The site is industrial unless it is said not to be."""
    first, *_ = requirements(*units, **{"sector": "industrial", **rest}).groups
    return {finding.rule.id: finding for finding in first.findings}


def applies(rule, *units, **rest):
    return findings(*units, **rest)[rule].applies
