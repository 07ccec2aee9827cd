"""A small metal shop, from the front door to its answer, with only what its manager knows."""

from urllib.parse import urlsplit

from playwright.sync_api import expect

MOST_PAGES = 16
SHOP = """Tag,What it is,Rating,Fuel,How many,Remarks
B-1,First boiler,150 HP,nat gas,1,from 1998
B-2,Standby boiler,"2,500 MBH",NG,1,winter only
UH,Unit heaters,250K BTU each,gas,8,
GEN-1,Standby generator,150 kW,diesel,1,bought 2016
PB-1,Primer paint booth,14x30 ft,,1,"about 900 gal/yr, HVLP"
PB-2,Topcoat paint booth,"10,000 cfm",,1,1200 gal/yr
OV-1,Cure oven,1.5 MMBTU,natural gas,1,
PW-1,Parts washer,30 gal,,1,mineral spirits
DC-1,Dust collector,6000 CFM,electric,1,vents inside
W,MIG welders,250 amp,electric,6,"~8000 lb/yr of ER70S-6 wire"
T-1,Diesel tank,500 gal,diesel,1,
,Gravel yard,1.5 acres,,,10 trucks a day
"""
CURES_PAINT = "It dries or cures paint whose solvent is counted where it is applied."


class Manager:
    """Counts each page that the site shows, and fails if one of them rejects an answer."""

    def __init__(self, visitor):
        self.v, self.pages = visitor, []
        visitor.page.on("load", lambda page: self.pages.append(urlsplit(page.url).path))

    def begin(self):
        self.v.page.goto("/")
        self.v.at("Does your plant need a major air permit?")
        self.v.click("Check my whole plant")
        self.answer("Where is the plant?", zip_code="44114")

    def answer(self, heading, *choices, button="Continue", **fields):
        v = self.v
        v.sees(heading, "h1")
        expect(v.page.locator(".error-summary")).to_have_count(0)
        for name, value in fields.items():
            box = v.page.locator(f'main [name="{name}"]')
            if box.first.get_attribute("type") in ("radio", "checkbox"):
                box.and_(v.page.locator(f'[value="{value}"]')).check()
            else:
                (box.select_option if box.evaluate("box => box.tagName") == "SELECT" else box.fill)(value)
        for choice in choices:
            v.choose(choice)
        v.at(heading)
        with v.page.expect_navigation():
            v.page.locator("main .btn-primary").get_by_text(button).first.click()

    def paint(self, unit, density, xylene, **more):
        product = {
            "voc": "3.5 lb/gal",
            "density": density,
            "ingredients-1-name": "Xylene",
            "ingredients-1-content": xylene,
        }
        fields = {f"materials-1-{key}": text for key, text in {**product, **more}.items()}
        self.answer(unit, **fields, hours_worked_per_year="2000")

    def end(self):
        self.answer("Is that everything?", button="Yes, that is everything", listed_category="no")
        self.v.sees("A true minor source", "#verdict")
        self.v.at("Your facility")
        self.v.page.set_viewport_size({"width": 375, "height": 667})
        expect(self.v.page.locator("#verdict .btn-primary")).to_be_in_viewport()
        assert len(self.pages) <= MOST_PAGES, self.pages
        self.v.click("Equipment", ".facility-tabs")
        self.v.sees("VOC 6.90", ".by-unit")  # 900 gal × 3.5 lb/gal, at the pace of 2,000 hours, for 8,760
        self.v.at("Your facility")


DUST = {"type": "cartridge", "lists_no_hap": "yes", "control_required_by_permit": "no"}


def test_by_its_list(visit):
    manager = Manager(v := visit())
    manager.begin()
    v.page.get_by_text("I already have a list").click()
    v.page.locator("[name=file]").set_input_files({"name": "shop.csv", "mimeType": "text/csv", "buffer": SHOP.encode()})
    v.at("What does the plant have?")
    v.click("Read the list")
    manager.answer("Check how we read", button="Import")
    manager.paint("PB-1", "11.5 lb/gal", "10-25%")
    manager.paint("PB-2", "9 lb/gal", "5%")
    manager.answer("OV-1", CURES_PAINT, button="It emits nothing else")
    manager.answer("PW-1", type="cold", area="36 x 24 in", lists_no_hap="yes")
    manager.answer("DC-1", **DUST)
    manager.answer("W: MIG welders", hours_worked_per_year="2000", fugitive="no")
    manager.answer("T-1")
    manager.end()
    for tab in ("What it rests on", "Permit limits", "Print and sign"):
        v.click(tab, ".facility-tabs")
        v.sees(tab, ".facility-tabs [aria-current]")
        v.at("Your facility")


def test_with_no_spreadsheet(visit):
    manager = Manager(visit())
    manager.begin()
    counts = {"boiler": 2, "space-heater": 8, "oven": 1, "generator": 1, "booth": 2, "washer": 1, "tank": 1}
    counts |= {"collector": 1, "mig-welder": 6, "road": 1}
    manager.answer("What does the plant have?", **{key: str(count) for key, count in counts.items()})
    manager.answer("B-1", size="150 HP", how_many="1")
    manager.answer("B-2", size="2,500 MBH")
    manager.answer("H-1", size="250K BTU")
    manager.answer("OV-1", CURES_PAINT, size="1.5 MMBTU")
    manager.answer("EG-1", size="150 kW")
    manager.paint("PB-1", "11.5 lb/gal", "10-25%", name="Primer", rate="900 gal/yr")
    manager.paint("PB-2", "9 lb/gal", "5%", name="Top coat", rate="1200 gal/yr")
    manager.answer("PW-1", type="cold", area="36 x 24 in", voc="100%", lists_no_hap="yes")
    manager.answer("T-1", liquid="diesel", capacity="500 gal")
    manager.answer("DC-1", **DUST, air_flow="6000 cfm", vents_indoors="yes")
    manager.answer("W-1", rate="8000 lb/yr", rate_for="all", hours_worked_per_year="2000", fugitive="no")
    manager.end()
