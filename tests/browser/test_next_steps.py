"""A visitor learns what to do next, and answers what would settle a rule."""

LIST = """Unit ID,Description,Fuel,Capacity,Year installed
B-1,Steam boiler,Natural gas,40 MMBtu/hr,1998
B-2,Backup boiler,No. 2 oil,12 MMBtu/hr,
B-3,Backup boiler,No. 2 oil,12 MMBtu/hr,
EG-1,Emergency generator,Diesel,300 hp,
"""


def test_a_visitor_settles_a_rule(visit, tmp_path):
    (tmp_path / "units.csv").write_text(LIST)
    v = visit()
    v.page.goto("/try/list/")
    v.fill(zip_code="48933")
    v.sees("Ingham County", "#id_county")
    v.page.locator("[name=file]").set_input_files(tmp_path / "units.csv")
    v.click("Read the list")
    v.click("import")
    v.click("Yes, that is everything")
    v.sees("Title V", "#next + p")
    v.at("Your facility")
    v.click("See whom to ask")
    v.sees("Your equipment list says 1998")
    v.at("Your facility")
    v.page.get_by_role("group", name="EG-1").get_by_label("When was it made?").fill("2015")
    v.click("Save the answers")
    v.sees("Applies Newer diesel engines")
    v.sees("Applies Small boilers")
    v.at("Your facility")
