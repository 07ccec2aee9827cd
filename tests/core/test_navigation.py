"""An administrator's pages in the main navigation."""

from django.db import connection
from django.test.utils import CaptureQueriesContext

from tests.support.pages import Page
from tests.support.world import client_of
from worksheets.models import Company
from worksheets.services.companies import saving


def manage_links(user):
    return Page(user, "/help/").tree.xpath("//nav//details//a/@href")


def test_only_administrators_have_the_menu_and_each_link_opens(world):
    agency = [f"/agencies/michigan/{page}/" for page in ("people", "signers", "figures", "forms", "settings")]
    company = [f"/companies/{world.company.pk}/{page}" for page in ("people/", "products/", "")]
    for user, links in ((world.admin, {*agency, "/factors/#michigan"}), (world.signer, set(company))):
        assert set(manage_links(user)) == links
        client = client_of(user)
        assert {client.get(link).status_code for link in links} == {200}
    assert [manage_links(user) for user in (world.engineer, world.preparer, None)] == [[], [], []]


def test_more_companies_take_no_more_queries_and_the_menu_stays_short(world):
    def queries():
        client = client_of(world.signer)
        with CaptureQueriesContext(connection) as captured:
            client.get("/help/")
        return len(captured)

    with_one = queries()
    for number in range(7):
        saving.save_company(world.signer, Company(name=f"Client {number}"))
    assert queries() <= with_one
    links = manage_links(world.signer)
    assert (len(links), links[-1]) == (5 * 3 + 1, "/")
