"""Factor sheets' files, written briefly, and a catalog that holds them with no database."""

from tests.support.filling import tables
from tests.support.plants import plant_file
from worksheets.catalog.factor_sheets import published
from worksheets.catalog.factor_sheets.reader import read_definition
from worksheets.catalog.inputs import fill_from_inputs
from worksheets.readers.plant_file.reader import read_plant
from worksheets.services.agencies import factor_sheets

# A method sheet as it comes out of a PDF: with markup, a heading on two lines, and text above and below the table.
PASTED = """**X1 - A SMALL GAS BOILER**

**NOTES:**

- The first note, with commas.
- The second note.

POLLUTANT\tDistrict Emission Factor\tEPA REFERENCE\tEPA FACTOR\t(UNITS)\tCOMMENTS
\t(lbs/million ft <sup>3</sup> fuel burned)\tDOCUMENT\t\t\t
NOX\t94.00\tAP-42, Table 1.4-1\t94\tlbs/million ft <sup>3</sup>\tA remark.
CO\t40.00\tAP-42, Table 1.4-1\t40\tlbs/million ft <sup>3</sup>\t
ROG\t5.50\tAP-42, Table 1.4-2\t5.5\tlbs/million ft <sup>3</sup>\t
AMMONIA\t\t\t\t\t
BUTANE\t2.1\t\t\t\t

BENZENE\t0.0021\tAP-42, Table 1.4-3\t0.0021\tlbs/million ft3\t
XYLENES\t\t\t\t\t

*Last changed on 6/8/01*
"""


def table(label="Uncontrolled", unit="lb/1000 gal", needs_permit=False, **factors):
    rows = [{"pollutant": name, "factor": factor, "unit": unit} for name, factor in factors.items()]
    return {"label": label, "needs_permit": needs_permit, "rows": rows}


def sheet_file(*its_tables, **changes):
    about = {"id": "trial", "agency": "san-diego", "title": "A trial sheet", "layout": "method-sheet"}
    return {**about, "source": "A trial", "effective": "2026-01-01", "tables": list(its_tables), **changes}


def oil_sheet(*its_tables, **changes):
    """It is for boilers of 10 to 100 MMBtu/hr, and 14 MMBtu/hr is 100 gallons an hour."""
    about = {"equipment": "boiler", "fuel": "distillate-oil", "heating_value": "140,000 Btu/gal"}
    about["heat_input"] = {"above": "10 MMBtu/hr", "below": "100 MMBtu/hr"}
    usual = table(NOX="20.00", CO="5.00", FORMALDEHYDE="6.10E-02", AMMONIA="")
    return sheet_file(*(its_tables or [usual]), **about | changes)


def gas_sheet(*its_tables, **changes):
    usual = [table("None", "lb/MMscf", NOx="100", CO="84"), table("Low NOx burners", "lb/MMscf", True, NOx="50")]
    about = {"layout": "lettered", "equipment": "boiler", "fuel": "natural-gas", "heating_value": "1,020 Btu/scf"}
    return sheet_file(*(its_tables or usual), **about | changes)


def process_sheet(*its_tables, **changes):
    usual = table(unit="lb/ton", ROG="0.86", PM10="4.2")
    return sheet_file(*(its_tables or [usual]), **{"equipment": "process", "title": "Coffee roasting"} | changes)


def add_form(data):
    return factor_sheets.add_form(read_definition(data))


class Catalog:
    """Makes these files the revisions of what is published, until the test ends."""

    def __init__(self, *files):
        self.forms = [published.form_for(read_definition(data), number) for number, data in enumerate(files, 1)]
        self.tables = dict(tables())
        for form in self.forms:
            self.tables |= {each.id: each for each in form.definition.factor_tables(form.revision)}
        sheets = published.PublishedSheets([published.Revision(form) for form in self.forms])
        published.provide_with(lambda: sheets)

    def fill(self, **inputs):
        return fill_from_inputs(self.forms[-1], inputs, self.tables)

    def result(self, **inputs):
        sheet = self.fill(**inputs)
        assert sheet.errors == {}
        return sheet.result.to_json()

    def summary(self, form_id="trial", facts=None, **inputs):
        unit = {"id": "U", "worksheets": [{"worksheet": form_id, "inputs": inputs}], **(facts or {})}
        plant = read_plant("plant.json", plant_file(unit), "san-diego", self.tables)
        return plant.summary("san-diego", "attainment", self.tables)
