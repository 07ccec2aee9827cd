"""A person who is sent off to name the company or to set up signing is led back afterwards."""

import pytest

from tests.support.pages import Page
from tests.support.world import client_of
from worksheets.models import Company, Facility
from worksheets.services.accounts import signing_authority

BACK = "Back to what you were signing"


def follow(page, words):
    page.open(page.tree.xpath("//main//a[contains(., $words)]/@href", words=words)[0])


def test_naming_the_company_and_then_the_address_leads_back_to_print_and_sign(world):
    world.draft()
    Company.objects.update(name="")
    Facility.objects.update(street="")
    start = f"/facilities/{world.facility.pk}/downloads/"
    page = Page(world.signer, start)
    for link, typed in [("name the company", {"name": "Lee Metal"}), ("name and address", {"street": "2 Mill St"})]:
        follow(page, link)
        page.fill(typed)
        page.press("Save changes")
        assert page.address == start
    assert "Review and sign them" in page.text


@pytest.mark.parametrize("elsewhere", ["https://example.com/", "//example.com/", "home"])
def test_the_way_back_is_always_a_path_on_this_site(world, elsewhere):
    client, own_page = client_of(world.signer), world.company.get_absolute_url()
    saved = client.post(f"{own_page}edit/", {"name": "Lee Metal"}, query_params={"next": elsewhere})
    assert saved.url == own_page
    assert BACK not in client.get("/signing/", {"next": elsewhere}).text


def test_setting_up_signing_leads_back_to_the_page_for_signing(world):
    world.draft()
    signing_authority.revoke(world.signer, world.signer.authorities.get(), "To begin again")
    start = f"/facilities/{world.facility.pk}/sign/"
    page = Page(world.signer, start)
    follow(page, "Set up signing")
    follow(page, "Ask")
    page.fill({"title": "Owner", "agreed": True})
    page.press("Ask the agency")
    asked = world.signer.authorities.get(status="requested")
    signing_authority.grant(world.admin, asked, "Test Admin", "Called the company", world.agency.today())
    page.open("/signing/")
    follow(page, BACK)
    assert (page.address, "You cannot sign yet" in page.text) == (start, False)
    page.open("/signing/")
    assert BACK not in page.text


def test_print_and_sign_tells_a_guest_how_to_submit_here_and_leads_back(world):
    page = Page(None, "/check/")
    page.fill({"zip_code": "48933"})
    page.press("Continue")
    start = page.address.replace("/what/", "/downloads/")
    page.open(start)
    assert "Or submit it to Michigan EGLE on this site" in page.text
    assert page.tree.xpath("//main//a[. = 'Create an account']/@href") == [f"/accounts/signup/?next={start}"]
