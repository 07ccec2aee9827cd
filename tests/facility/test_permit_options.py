from decimal import Decimal

import pytest
from django.core.exceptions import ValidationError
from django.urls import reverse

from tests.support.filling import close
from tests.support.world import client_of
from worksheets.services.facility import summaries
from worksheets.web.facility.plan_forms import FigureField


def offers(world, query=""):
    page = client_of(world.preparer).get(reverse("what_if", args=[world.facility.pk]) + query)
    return {form.permit_offer.option.code: form for form, _ in page.context.get("enough", [])}


def enter(world, form, **changes):
    sent = {
        "remedy": form.permit_offer.option.code,
        "shown": form.shown,
        "condition": "PTI 1",
        **form.initial,
        **changes,
    }
    return client_of(world.preparer).post(reverse("what_if", args=[world.facility.pk]), sent, follow=True)


def on_oil_too(world):
    unit = world.unit(heat_input=70_000_000, other_fuels=["distillate-oil"])  # SO2 is 155.49, and NOx 43.8
    world.draft(unit)
    world.sign(world.draft(unit, "distillate-oil"))


def large_gas(world):
    world.facility = world.add_facility("michigan", area="serious")
    for size in (81_600_000, 71_400_000):  # NOx is 35.04 and 30.66
        world.draft(world.unit(heat_input=size))


def b01_on_high_sulfur(world):
    world.facility = world.add_facility("san-diego", area="attainment")
    world.draft(world.unit(heat_input=150_000_000, fuel="residual-oil", sulfur_percent=Decimal(2)))


def test_offers_address_the_pollutant_at_fault_least_restrictive_first(world):
    on_oil_too(world)
    found = offers(world)
    assert list(found) == ["sulfur", "backup-fuel", "shared-cap", "hours"]
    assert found["sulfur"].permit_offer.amount == Decimal("0.28")  # 90 ÷ 310.98
    assert found["backup-fuel"].permit_offer.amount == int(
        (180_000 - 0.6 * 70 / 1020 * 8760) / (35.5 - 0.6 * 70 / 1020)
    )


@pytest.mark.parametrize(
    ("plant", "code"),
    [
        *((on_oil_too, code) for code in ("sulfur", "backup-fuel", "shared-cap", "hours")),
        *((large_gas, code) for code in ("shared-cap", "hours", "low-nox", "low-nox-fgr")),
        (b01_on_high_sulfur, "hours"),
    ],
)
def test_entering_an_offer_gives_exactly_the_totals_that_it_showed(world, plant, code):
    plant(world)
    form = offers(world)[code]
    assert "A synthetic minor source" in enter(world, form).text
    assert summaries.facility_summary(world.facility).totals == form.permit_offer.after.totals


def test_a_limit_on_b01_keeps_the_oils_sulfur(world):
    b01_on_high_sulfur(world)
    form = offers(world)["hours"]
    assert form.permit_offer.amount == 573  # 90 tons at 314 lb/hr
    enter(world, form, hours="670")
    assert summaries.facility_summary(world.facility).totals["SO2"] == close(105.19)


def test_nothing_is_entered_if_the_facility_has_changed_since(world):
    large_gas(world)
    form = offers(world)["hours"]
    world.draft(world.unit(heat_input=1_000_000))
    assert "has changed since" in enter(world, form).text
    assert summaries.facility_summary(world.facility).verdict == "major"


def test_it_opens_for_any_facility(world):
    client, url = client_of(world.preparer), reverse("what_if", args=[world.facility.pk])
    assert "nothing to limit" in client.get(url).text
    unit = world.draft().equipment  # NOx is 30.06
    assert "Nothing needs limiting" in client.get(url).text
    assert offers(world, f"?units={unit.pk}&margin=80")["hours"].permit_offer.amount == 5828
    world.draft(world.unit(heat_input=30_000_000, fuel="residual-oil"))
    assert offers(world)["sulfur"].permit_offer.after.verdict == "minor"


def test_the_permit_limits_page_leads_to_it_whatever_the_verdict(world):
    world.draft()  # a minor source, whose answer has no button for it
    page = client_of(world.preparer).get(reverse("limits", args=[world.facility.pk]))
    assert f'href="{reverse("what_if", args=[world.facility.pk])}"' in page.text


def test_a_shared_limit_is_entered_and_removed_on_its_page(world):
    large_gas(world)
    client, url = client_of(world.preparer), reverse("limits", args=[world.facility.pk])
    sent = {"every_unit": "on", "fuel_per_year": "600 gal", "permit_condition": "3.1"}
    assert "does not fit any fuel of these units" in client.post(url, sent).text
    client.post(url, {**sent, "fuel_per_year": "600 MMscf"})
    assert summaries.facility_summary(world.facility).totals["NOx"] == close(30)
    client.post(reverse("limit_remove", args=[world.facility.pk, world.facility.limits.get().pk]))
    assert summaries.facility_summary(world.facility).totals["NOx"] == close(65.7)


@pytest.mark.parametrize("typed", ["0,050", "1234,567", "1,23"])
def test_a_comma_that_could_be_a_decimal_point_is_refused(typed):
    assert FigureField().clean("1,234.5") == Decimal("1234.5")
    with pytest.raises(ValidationError, match="could be read two ways"):
        FigureField().clean(typed)
