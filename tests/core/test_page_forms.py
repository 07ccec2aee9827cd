"""No form on any page drops what was typed in another. These tests use no JavaScript."""

from collections import Counter
from urllib.parse import urljoin, urlsplit

import pytest
from django.urls import reverse
from lxml import html

from tests.core.test_access import everyone, routes
from tests.support.lists import DOUBTFUL, as_text
from tests.support.pages import Page
from tests.support.world import client_of, mail_to
from worksheets.models import State
from worksheets.services.review import decisions
from worksheets.services.uploads import importing

NOT_SAVED = "What you entered here is not saved yet."
DECISION = {"outcome": "returned", "reason": "Wrong rating", "permit_number": "77-1", "notations": "Gas only"}
COMMENT = {"pin": "line:D", "text": "Check the burners"}


def holds(page, values):
    return {name: page[name] for name in values} == values


@pytest.fixture
def submission(world):
    return world.sign()


@pytest.fixture
def review(world, submission):
    return Page(world.engineer, reverse("review", args=[submission.pk]))


@pytest.mark.parametrize("outcome", ["returned", "rejected", "approved"])
def test_a_comment_that_is_only_typed_goes_with_the_decision(world, submission, review, outcome):
    review.fill(DECISION | COMMENT | {"outcome": outcome})
    review.press("Record the decision")
    is_released = outcome != "approved"
    assert list(submission.comments.values_list("pin", "text", "released")) == [(*COMMENT.values(), is_released)]
    assert (COMMENT["text"] in mail_to(world.preparer)[-1].body) == is_released
    assert f"is {outcome}" in review.text
    assert NOT_SAVED not in review.text


@pytest.mark.parametrize("wrong", [{"reason": ""}, {"text": "x" * 2001}], ids=["no reason", "long comment"])
def test_a_refused_decision_keeps_everything_and_saves_nothing(submission, review, wrong):
    review.fill(DECISION | COMMENT | wrong)
    review.press("Record the decision")
    submission.refresh_from_db()
    assert holds(review, DECISION | COMMENT | wrong)
    assert (submission.state, submission.comments.count()) == (State.SUBMITTED, 0)


def test_a_decision_that_comes_too_late_still_shows_its_comment(world, submission, review):
    decisions.send_back(world.engineer, submission, State.RETURNED, "In another tab")
    review.fill(DECISION | COMMENT)
    review.press("Record the decision")
    assert holds(review, DECISION | COMMENT)
    assert not submission.comments.exists()


def test_commenting_and_assigning_keep_the_decision(world, submission, review):
    review.fill(DECISION | COMMENT)
    review.press("Add the comment")
    assert holds(review, DECISION | {"text": ""})
    assert submission.comments.count() == 1
    review.fill({"text": "Another"})
    for button in ("Comment on Potential to emit NOx", "Delete", "Claim it myself", "Assign"):
        review.press(button)
        assert holds(review, DECISION | {"text": "Another", "pin": "line:D"}), button
        assert NOT_SAVED in review.text
    review.press_enter("permit_number")
    submission.refresh_from_db()
    assert holds(review, DECISION | {"text": "Another"})
    assert (submission.state, submission.assignee, submission.comments.count()) == (State.SUBMITTED, world.engineer, 0)


def test_a_refused_claim_keeps_the_typing_for_that_record_and_person_only(world, submission, review):
    decisions.assign(world.admin, submission, world.admin)
    review.fill(DECISION)
    review.press("Claim it myself")
    assert "has already claimed" in review.text
    own = reverse("review", args=[submission.pk])
    assert Page(world.admin, own)["reason"] == ""
    review.open(reverse("review", args=[world.sign().pk]))
    assert review["reason"] == ""
    review.open(own)
    assert holds(review, DECISION)


def test_only_claiming_a_facilitys_records_keeps_the_decision(world, submission):
    world.sign()
    page = Page(world.engineer, reverse("facility_review", args=[world.facility.pk]))
    page.fill(DECISION | {"record": [str(submission.pk)]})
    page.press("Only claim them")
    assert "assigned to you" in page.text
    assert list(page["record"]) == [str(submission.pk)]
    assert holds(page, DECISION)


@pytest.fixture
def facility(world):
    """A facility's page with two questions: the sulfur in its oil, and what a unit with no worksheet emits."""
    world.draft(world.unit(heat_input=36_000_000, fuel="residual-oil"))
    world.unit(kind="other", fuel="", heat_input=None)
    page = Page(world.preparer, world.facility.get_absolute_url())
    page.sulfur, page.why = (
        page.tree.xpath("//li[.//button[contains(., $words)]]//input[@type='text']/@name", words=words)[0]
        for words in ("Save the sulfur", "It has no emissions")
    )
    return page


def test_answering_one_question_keeps_the_answer_to_another(facility):
    facility.fill({facility.sulfur: "40", facility.why: "Electric, and fully enclosed."})
    facility.press("Save the sulfur")
    assert holds(facility, {facility.sulfur: "40", facility.why: "Electric, and fully enclosed."})
    facility.fill({facility.sulfur: "0.2"})
    facility.press("Save the sulfur")
    assert facility.names("-answer") == [facility.why]
    assert facility[facility.why] == "Electric, and fully enclosed."
    assert NOT_SAVED in facility.text


def test_enter_saves_an_answer_only_when_it_is_plain_which(facility):
    facility.fill({facility.sulfur: "0.2", facility.why: "Electric, and fully enclosed."})
    facility.press_enter(facility.why)
    assert "Nothing is saved yet" in facility.text
    assert holds(facility, {facility.sulfur: "0.2", facility.why: "Electric, and fully enclosed."})
    facility.fill({facility.why: ""})
    facility.press_enter(facility.sulfur)
    assert facility.names("-answer") == [facility.why]
    assert NOT_SAVED not in facility.text


@pytest.fixture
def preview(world):
    rows = [*DOUBTFUL, *([f"B-{number}", "Boiler", "gas", "1 MMBtu/hr"] for number in range(10))]
    uploaded = importing.store_upload(world.preparer, world.facility, "a.csv", as_text(rows))
    return Page(world.preparer, reverse("list_preview", args=[uploaded.pk]))


def test_the_lists_columns_and_search_keep_the_answers(world, preview):
    preview.fill({"row-4-capacity": "60 MMBtu/hr", "q": "K-"})
    preview.press("Show")
    assert "6 of 16 rows match" in preview.text
    for button in ("Read it this way", "Import now"):
        preview.press(button)
        assert preview["row-4-capacity"] == "60 MMBtu/hr"
    assert "your changes to the answers are not saved" in preview.text
    preview.press_enter("row-4-capacity")
    assert "row-4-capacity" not in preview.names("-capacity")
    assert not world.facility.equipment.exists()


def test_a_list_is_not_imported_past_a_change_to_its_columns(world, preview):
    preview.fill({"unit-3": "MBH"})
    preview.press("Save them and import")
    assert preview["unit-3"] == "MBH"
    assert not world.facility.equipment.exists()
    preview.press("Read it this way")
    assert NOT_SAVED not in preview.text
    preview.press("Import now")
    assert world.facility.equipment.exists()


def test_a_row_that_is_being_changed_stays_open(preview):
    preview.open(preview.address + "?row=2")
    preview.fill({"row-2-count": "3", "row-2-skip": True})
    preview.press("Read it this way")
    assert holds(preview, {"row-2-count": "3", "row-2-skip": "on"})


def gaps(source, address):
    """Why typing on this page could be lost, or be put back in the wrong form, in spite of static/js/typing.js."""
    page, fields = html.fromstring(source), Counter()
    typed = "*[self::select or self::textarea or self::input[not(@type='hidden')]]"
    if len(page.forms) > 1 and not page.xpath("//script[contains(@src, 'js/typing')] and //body[@data-user]"):
        yield "it lacks the script"
    if page.xpath(f"//form//form | //{typed}[not(@name) or @form or not(ancestor::form)]"):
        yield "a form is inside another, or a field has no name or is outside its form"
    for form in page.forms:
        if form.get("data-sections") is not None:
            if form.xpath(f".//{typed}[not(ancestor::*[@data-section][.//input[@name='section']])]"):
                yield "a field is in no section"
            if form.find(".//button").get("data-first-button") is None:
                yield "Enter presses a button that decides something"
            continue
        hidden = form.xpath(
            ".//input[@type='hidden'][not(contains('csrfmiddlewaretoken section shown back next', @name))]"
        )
        goes_to = urlsplit(urljoin(address, form.get("action", ""))).path
        identity = (goes_to, form.get("method"), form.get("id"), *((field.name, field.value) for field in hidden))
        fields[identity] += bool(form.xpath(f".//{typed}"))
    if max(fields.values(), default=0) > 1:
        yield "two forms cannot be told apart"


def test_every_page_with_several_forms_is_covered(world):
    table, clients = routes(world), {role: client_of(user) for role, user in everyone(world).items()}
    for _ in range(2):
        world.draft()  # which makes it major, so that the what-if has offers
    wrong, with_several = [], set()
    for name, (arguments, allowed) in table.items():
        for role in allowed & {"preparer", "admin"} or allowed:
            response = clients[role].get(address := reverse(name, args=arguments))
            if response.status_code == 200 and not response.streaming and b"</main>" in response.content:
                wrong += [(name, gap) for gap in gaps(response.text, address)]
                if response.text.count("<form") > 2 or "data-sections" in response.text:
                    with_several.add(name)
    assert wrong == []
    assert {"review", "downloads", "list_preview", "what_if", "company_people"} <= with_several


def test_a_page_that_is_not_covered_is_found():
    twins = '<html><body><form><input name="a"></form><form><input name="a"></form></body></html>'
    assert list(gaps(twins, "/")) == ["it lacks the script", "two forms cannot be told apart"]
