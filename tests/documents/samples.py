"""Every form, filled in, and the PDFs that can be made of it."""

from functools import cache

from tests.support.filling import sheet_of
from tests.support.plants import boiler, engine, piece, summed
from worksheets.documents.content import content_of
from worksheets.documents.pdf import rendering
from worksheets.documents.seals import keys, sealing
from worksheets.models import Agency
from worksheets.models.accounts import DEFAULT_CERTIFICATION

INPUTS = {
    "chattanooga-e110": {
        "equipment_name": "Boiler 1",
        "excess_air_percent": "20",
        "fuel": "natural-gas",
        "factor_source": "AP-42",
        "max_fuel_rate": "50,000 ft3/hr",
        "heat_input": "51 MMBtu/hr",
        "factors": {"PM": "7.6", "SO2": "0.6", "HC": "11", "NOx": "100"},
    },
    "mi-small-boiler": {"heat_input": "70,000,000", "control": "none"},
    "mi-space-heaters": {"heaters": ["4 at 20,000"]},
    "sd-b01-residual-boiler": {"heat_input": "150 MMBtu/hr"},
    "sd-b21-residential-boiler": {"heat_input": "255,000 Btu/hr"},
    "coating": {
        "materials": [
            {
                "name": "Primer",
                "rate": "2 gal/hr",
                "density": "9 lb/gal",
                "voc": "50%",
                "solids": "45%",
                "ingredients": [{"cas": "1330-20-7", "content": "10%"}],
            }
        ]
    },
    "storage-tank": {"liquid": "gasoline", "capacity": "500 gal", "throughput": "9,000 gal/yr"},
    "road": {"surface": "unpaved", "trips_per_day": "9", "round_trip": "0.5 miles", "vehicle_weight": "27 tons"},
    "material-handling": {"rate": "9,000 tons/yr", "hours_worked_per_year": "2000", "drops": "2", "moisture": "2%"},
    "cooling-tower": {"circulation": "3000 gpm", "dissolved_solids": "2500 ppm", "drift_percent": "0.005"},
    "degreaser": {"type": "cold", "area": "10 ft2", "voc": "100%"},
    "dust-collector": {
        "air_flow": "12000 cfm",
        "outlet_loading": "0.01 gr/ft3",
        "efficiency": "99",
        "control_required_by_permit": True,
        "permit_number": "9",
    },
    "general-combustion": {"equipment": "diesel-engine", "power": "74 hp", "emergency": True},
    "general-process": {"process": "welding-gmaw-e70s", "rate": "20 lb/hr"},
}
AGENCY = {"id": "test", "name": "Test Air Agency", "address": "2 Test Ave, Town", "time_zone": "America/Detroit"}
ADDRESS = "https://permits.example.gov/r/MI-000012-R1/abcd-efgh-jkmn-pqrs/"
SIGNED = {
    "reference": "MI-000012-R1",
    "verify_url": ADDRESS,
    "signature": {"name": "Test Signer", "title": "Plant Manager", "signed_at": "2026-01-05T15:00:00+00:00"},
}
APPROVAL = {"name": "Test Engineer", "approved_at": "2026-01-06T15:00:00+00:00", "permit_number": "7", "notations": "Ω"}


def content(form_id="mi-small-boiler", inputs=None, **changes):
    heading = {
        "agency": AGENCY,
        "company": "Café & <Sons>",
        "preparer": "Test Preparer",
        "facility": {"name": "Plant", "address": "1 Test St, Town, MI 48933"},
        "equipment": {"unit_id": "U-77", "name": "Main unit", "count": 1},
        "certification": DEFAULT_CERTIFICATION,
    }
    return content_of(sheet_of(form_id, **(inputs or INPUTS[form_id])), **{**heading, **changes})


def summary():
    return summed(piece("B-1", boiler(50)), piece("G-1", engine("500 hp")))


def heading():
    return {"title": "Plant, Café & <Sons>", "agency": Agency(name="Test Air Agency", time_zone="America/Detroit")}


@cache
def key():
    return keys.generate()


def sealed(signed_content, seal_key=None):
    return sealing.seal_signed(rendering.render_form(signed_content), seal_key or key(), "Test Signer", "Certified")


def approved(signed_content, signed_pdf, seal_key=None):
    block = rendering.render_office_block(signed_content, APPROVAL, sealing.office_box(signed_pdf))
    return sealing.seal_approved(signed_pdf, block, seal_key or key(), "Test Engineer", "Approved")
