"""An engineer takes a plant with flagged claims from the queue to its approval, and the browser counts the clicks."""

import pytest
from playwright.sync_api import expect

# Ten boilers of 45 MMBtu/hr, five with low NOx burners, that share a limit on gas. The limit flags the summary.
PLANT = """
import io
from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal
from PIL import Image
from worksheets.major_source.shared_limits import SharedLimit
from worksheets.models import Company
from worksheets.services.drafts import attachments
from worksheets.services.facility import permit_limits
from worksheets.services.operations import demo, demo_actions

sample = demo_actions.Actions(*map(demo.account, demo.ROLES), pdf_threads=ThreadPoolExecutor(1))
plant = sample.facility(Company.objects.first(), "michigan", "Flagged Boilers", "Lansing", "MI", "48933")
Image.new("RGB", (800, 500), "gray").save(photo := io.BytesIO(), "PNG")
for number in range(1, 11):
    unit = sample.unit(plant, f"B-{number}", "Boiler", 45_000_000, control="low-nox" if number > 5 else "none")
    worksheet = sample.worksheet(unit)
    if number > 5:
        sample.answer(worksheet, control_required_by_permit="yes", permit_number="PTI 12-26")
    if number == 6:
        attachments.attach(sample.preparer, worksheet, "burner.png", "nameplate", photo.getvalue())
    worksheet.refresh_from_db()
    sample.start_signing(worksheet).finish()
ids = tuple(plant.equipment.values_list("unit_id", flat=True))
limit = SharedLimit(ids, Decimal(1_900_000_000), "ft3", "PTI 12-26, condition 4", "natural-gas")
permit_limits.add_shared_limit(sample.preparer, plant, limit)
sample.certify(plant)
"""


@pytest.fixture
def demo_url(new_site):
    """A demo of its own, which has the plant too."""
    site = new_site(copy_of="demo")
    url = site.start("demo")
    site.python(PLANT)
    return url


def test_ten_worksheets_five_of_them_flagged_and_a_flagged_summary_take_nine_clicks(visit):
    v = visit()
    v.be("engineer")
    v.sees("A synthetic minor source", ".waiting-facilities")
    v.at("Your work")
    v.page.goto("/agencies/michigan/queue/")
    clicks = v.count_clicks()
    v.click("Flagged Boilers")
    # Unlimited, 5 × 19.32 + 5 × 9.66 tons of NOx.
    v.sees("NOx would be 144.93 tons a year, against 100", ".to-decide")
    photo = v.page.get_by_alt_text("Nameplate photo: burner.png")
    photo.scroll_into_view_if_needed()
    expect(photo).to_have_js_property("naturalWidth", 800)
    v.at("Flagged Boilers")
    for box in v.page.get_by_label("Accept this flag").all():
        box.check()
    v.page.get_by_label("Permit number").click()
    v.page.keyboard.type("PTI 12-26")
    v.click("Approve all that are checked")
    v.page.get_by_role("heading", name="Finished: 11 of 11 approved").wait_for(timeout=120_000)
    assert len(clicks) == 9
