"""A form that an agency starts from a copy of another."""

from tests.support.pages import Page
from worksheets.services.agencies import sheet_drafts


def test_a_copy_that_is_tried_before_its_first_step_is_saved_says_what_to_do(world):
    draft = sheet_drafts.start_copy(world.admin, world.agency, "mi-small-boiler")
    page = Page(world.admin, f"/forms/drafts/{draft.pk}/try/")
    (link,) = page.tree.xpath("//*[@class = 'error-summary']//a")
    assert (link.text, link.get("href")) == (
        "Check what the form is for, and save that step.",
        f"/forms/drafts/{draft.pk}/",
    )
