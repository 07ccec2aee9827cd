"""The facility's answer, and the pages beside it, say each thing once."""

from tests.support.pages import Page


def test_a_major_source_is_told_once_what_is_over_its_threshold(world):
    world.draft(world.unit(fuel="distillate-oil"))  # SO2 is 155.49, at 0.5% sulfur
    page = Page(world.preparer, world.facility.get_absolute_url())
    assert page.text.count("against a threshold of 100") == 1
    assert "This is screening under 40 CFR 70.2, for Michigan EGLE to confirm." in page.text
    page.open(f"{page.address}what-if/")
    assert "We recommend asking for this" in page.text
    assert "Each is needed" not in page.text


def test_a_synthetic_minor_source_is_still_told_what_it_would_emit_without_its_limits(world):
    world.draft(world.unit(fuel="distillate-oil"))
    world.limit_hours(500, "PTI 1, condition 2")
    text = Page(world.preparer, world.facility.get_absolute_url()).text
    assert text.count("The nearest is") == 1
    assert "without them, SO2 would be 155.49" in text
