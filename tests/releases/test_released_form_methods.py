"""A form that was written against a release overrides methods by the names that they had then."""

from decimal import Decimal

from tests.support.filling import close, tables
from worksheets.catalog import get_form
from worksheets.catalog.equipment import Unit


def test_an_override_under_a_released_name_is_called_and_reaches_the_default():
    class ThirdPartyBoiler(type(get_form("mi-small-boiler"))):
        def complete(self, sheet, unit):
            super().complete(sheet, unit)
            sheet.result.fugitive = True

        def levers(self, sheet):
            return ["its own"]

    form = ThirdPartyBoiler()
    sheet = form.fill({"heat_input": "10.2 MMBtu/hr", "control": "none"}, tables())
    form.add_facility_figures(sheet, Unit("B", "boiler", "natural-gas", Decimal("10.2e6")))
    assert sheet.result.fugitive
    assert sheet.result.supplements["hexane"].value == close(0.01 * 1.8 * 4.38)
    assert form.permit_conditions(sheet) == ["its own"]
