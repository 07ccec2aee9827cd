"""Plant files, written briefly, and their summaries with no database."""

import json

from tests.support.filling import tables
from worksheets.readers.plant_file.reader import read_plant

PERMIT = {"control_required_by_permit": True, "permit_number": "9"}
NOT_REQUIRED = {"control_required_by_permit": False}


def worksheet(form_id, **inputs):
    return {"worksheet": form_id, "inputs": inputs}


def boiler(mmbtu, fuel="gas", **inputs):
    equipment = "coal-spreader-stoker" if fuel == "coal" else f"{fuel}-boiler"
    return worksheet("general-combustion", equipment=equipment, heat_input=f"{mmbtu} MMBtu/hr", **inputs)


def engine(power, equipment="diesel-engine", emergency=True, **inputs):
    return worksheet("general-combustion", equipment=equipment, power=power, emergency=emergency, **inputs)


def booth(gallons=2_500, xylene="20%", **inputs):
    """At 10 lb/gal and 20%, a thousand gallons give a ton of xylenes. It works 2,000 hours of 8,760."""
    ingredients = [{"name": "Xylene", "content": xylene}]
    primer = {"name": "Primer", "rate": f"{gallons} gal/yr", "voc": "3.5 lb/gal", "density": "10 lb/gal"}
    materials = [{**primer, "ingredients": ingredients}]
    return worksheet("coating", materials=materials, hours_worked_per_year="2,000", **inputs)


def collector(collected="40 lb/hr", **inputs):
    facts = {"type": "cartridge", "air_flow": "6000 cfm", "vents_indoors": False, "lists_no_hap": True}
    return worksheet("dust-collector", collected=collected, **{**facts, **NOT_REQUIRED, **inputs})


def limit(hours=None, condition="1", **others):
    return {"limits": {"hours_per_year": hours, "permit_condition": condition, **others}}


def shared(units, amount=None, **others):
    return {"units": units, "fuel_per_year": amount, "permit_condition": "3.1", **others}


def cap(pollutant, tons, units=None):
    return {"pollutant": pollutant, "tons_per_year": tons, "permit_condition": "2.1", "units": units}


def piece(unit_id, *worksheets, **facts):
    return {"id": unit_id, "worksheets": list(worksheets), **facts}


def plant_file(*units, **rest):
    return json.dumps({"units": units, **rest}).encode()


def read(*units, agency="michigan", **rest):
    return read_plant("plant.json", plant_file(*units, **rest), agency, tables())


def summed(*units, agency="michigan", area="attainment", **rest):
    return read(*units, agency=agency, **rest).summary(agency, area, tables())


def questions_asked(summary):
    return [(question.assumption.code, *question.unit_ids) for question in summary.open_questions]
