"""A plant file's names and text are checked before they are stored."""

import json

import pytest
from django.urls import reverse

from tests.support.filling import tables
from tests.support.plants import boiler, limit, piece, plant_file, read, shared, worksheet
from tests.support.world import client_of
from tests.uploads.test_plant_files import upload
from worksheets.errors import Refusal
from worksheets.models import Worksheet
from worksheets.readers.plant_file.reader import read_plant


def unfinished(**inputs):
    return worksheet("general-combustion", **inputs) | {"unfinished": True, "fuel": "natural-gas"}


@pytest.mark.parametrize(
    ("inputs", "said"),
    [
        ({"a": "1", "a/b": "2"}, "a.b: general-combustion has no such input"),
        ({"heat_input": "1", "heat_input/b": "2"}, "heat_input.b: general-combustion has no such input"),
        ({"limits": {"hours": "1"}}, "limits.hours: general-combustion has no such input"),
        ({"site_factors": {"²": {"value": "1"}}}, "no such input"),
        ({"equipment": ["gas-boiler", "x"]}, "equipment: Give one answer here"),
        ({"a\0": "1"}, "“a\\u0000” holds a control character"),
        ({"\ud800": "1"}, "“\\ud800” holds a control character or half of a character"),
    ],
)
def test_an_unfinished_worksheets_inputs_are_checked(inputs, said):
    with pytest.raises(Refusal) as refusal:
        read(piece("B", unfinished(**inputs)))
    assert said in str(refusal.value)


def test_an_unfinished_worksheet_keeps_wrong_answers_and_those_that_are_not_yet_asked_for():
    (unit,) = read(piece("B", unfinished(heat_input="not sure", **limit(100)))).units
    assert unit.filings[0].answers.items() >= {"heat_input": "not sure", "limits/hours_per_year": "100"}.items()


def test_a_facility_that_has_stored_unknown_names_gives_a_file_that_uploads(world):
    draft = world.draft(world.unit())
    answers = {**draft.answers, "heat_input": "not sure", "a": "1", "a/b": "2", "heat_input/c": "3"}
    Worksheet.objects.filter(pk=draft.pk).update(answers=answers)
    content = client_of(world.preparer).get(reverse("plant_file", args=[world.facility.pk])).content
    inputs = json.loads(content)["units"][0]["worksheets"][0]["inputs"]
    assert (inputs["heat_input"], "a" in inputs) == ("not sure", False)
    assert "1 new" in upload(world, world.add_facility("michigan"), content).text


PLANT = json.loads(
    plant_file(
        piece("B", boiler(5, **limit(100)) | {"returned_claims": ["hours"]}, description="Main", left_out=["Oil"]),
        piece("U", unfinished(heat_input="not sure"), listed_as="Boiler", open_question="Why?", retired="Sold"),
        {"id": "H", "kind": "space-heater", "fuels": ["natural-gas"], "members": {"H-1": "2 at 20,000"}},
        {"id": "F", "no_emissions": "Electric"},
        shared_limits=[shared(["B"], "1 MMscf", fuel="natural-gas")],
        agency="michigan",
        area="attainment",
        county="26065",
        thresholds={"area_source": "A letter", "lower": {"NOx": {"tons": "50", "source": "A rule"}}},
    )
)


def spoiled(value, character):
    """Each copy has the character in one name or one text."""
    if isinstance(value, str):
        yield from (value + character, "?" + character)
    elif isinstance(value, list):
        for at, item in enumerate(value):
            yield from ([*value[:at], copy, *value[at + 1 :]] for copy in spoiled(item, character))
    elif isinstance(value, dict):
        yield {**value, f"x{character}": "1"}
        for name, item in value.items():
            yield from ({**value, name: copy} for copy in spoiled(item, character))


@pytest.mark.parametrize("character", ["\0", "\udc00"])
def test_no_character_that_cannot_be_stored_reaches_a_record_or_a_refusal(character):
    escaped = repr(character)[1:-1]
    assert len(read_plant("plant.json", json.dumps(PLANT).encode(), "michigan", tables()).units) == 4
    for plant in spoiled(PLANT, character):
        try:
            outcome = read_plant("plant.json", json.dumps(plant).encode(), "michigan", tables())
            held = [outcome.limits, outcome.agency, outcome.place]
            for unit in outcome.units:
                held += [unit.id, unit.units, unit.no_emissions, unit.retired, unit.left_out]
                held += [(sheet.answers, sheet.returned_claims) for sheet in unit.filings]
            assert escaped not in repr(held)
        except Refusal as refusal:
            assert character not in str(refusal)  # noqa: PT017


def test_a_claim_that_was_sent_back_stays_so_on_a_worksheet_that_a_file_replaces(world):
    upload(world, world.facility, plant_file(piece("B", boiler(5, **limit(200)))))
    upload(world, world.facility, plant_file(piece("B", boiler(5, **limit(100)) | {"returned_claims": ["hours"]})))
    assert Worksheet.objects.exclude(state="discarded").get().returned_claims == ["hours"]
