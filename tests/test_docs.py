import json
import re
import shutil

import pytest

from tests.support.filling import close, tables
from tests.support.processes import ROOT
from tests.support.tools import pdf_text
from worksheets.catalog import built_in_forms
from worksheets.catalog.factor_sheets.checks import Trial
from worksheets.catalog.factor_sheets.reader import read_definition
from worksheets.catalog.inputs import fill_from_inputs
from worksheets.readers.plant_file.reader import read_plant

WALK = """
from django.conf import settings
settings.STORAGES["staticfiles"]["BACKEND"] = "django.contrib.staticfiles.storage.StaticFilesStorage"
settings.ALLOWED_HOSTS, settings.SECURE_SSL_REDIRECT = ["testserver"], False
from tests.support.world import World, client_of
from worksheets.services.facility import summaries
from worksheets.services.review import decisions
world = World()
draft = world.draft(world.unit(kind="process-heater", heat_input=51_000_000))
assert "21.90" in client_of(world.preparer).get(f"/worksheets/{draft.pk}/steps/size/").text
decisions.approve(world.engineer, world.sign(draft), "1")
print(draft.form_id, round(summaries.facility_summary(world.facility).totals["NOx"], 2))
"""


def test_following_the_guide_adds_a_working_form(new_site, tmp_path):
    project = tmp_path / "project"
    for folder in ("ptecalc", "worksheets", "templates", "static", "fixtures", "tests"):
        shutil.copytree(ROOT / folder, project / folder, ignore=shutil.ignore_patterns("__pycache__"))
    shutil.copy(ROOT / "manage.py", project)
    guide = (ROOT / "docs" / "adding-a-form.md").read_text()
    files = re.findall(r"^`(\S+)`\n```\w+\n(.*?)^```", guide, re.MULTILINE | re.DOTALL)
    assert len(files) == 3
    for name, content in files:
        (project / name).write_text(content)
    site = new_site()
    site.root = project
    (tmp_path / "in.json").write_text(
        json.dumps({"worksheet": "example-oven", "inputs": {"heat_input": "51 MMBtu/hr"}})
    )
    site.run("calculate", tmp_path / "in.json", "--pdf", tmp_path / "out.pdf")
    assert "21.90" in pdf_text((tmp_path / "out.pdf").read_bytes())
    assert site.python(WALK) == "example-oven 21.90"


def test_the_guides_factor_sheet_is_sound():
    guide = (ROOT / "docs" / "adding-a-form.md").read_text(encoding="utf-8")
    trial = Trial(read_definition(json.loads(re.findall(r"```json\n(.*?)```", guide, re.S)[0])), tables())
    assert (trial.faults(), [outcome.comes_out for outcome in trial.outcomes()]) == ([], [True])


@pytest.mark.parametrize(
    ("page", "tons"),
    [
        ("README", {"NOx": 51e6 / 1020 * 50 / 1e6 * 4000 / 2000}),
        ("coating", {"VOC": 0.45 * 3.5 * 4.38, "PM": 0.45 * 5 * 0.35 * 4.38, "toluene": 0.45 * 9 * 0.1 * 4.38}),
    ],
)
def test_the_forms_examples_give_the_tons_that_their_pages_say(page, tons):
    text = (ROOT / "docs" / "forms" / f"{page}.md").read_text(encoding="utf-8")
    (example,) = map(json.loads, re.findall(r"```json\n(.*?)```", text, re.S))
    sheet = fill_from_inputs(built_in_forms()[example["worksheet"]], example["inputs"], tables())
    assert sheet.errors == {}
    for pollutant, expected in tons.items():
        assert sheet.result.emissions[pollutant].potential_tons.value == close(expected)
        assert f"{expected:.2f} tons of {pollutant}" in text


def anchors_in(page):
    text = page.read_text(encoding="utf-8")
    headings = re.findall(r"^#+ (.+)", text.lower(), re.MULTILINE)
    return [*(re.sub(r"[^\w -]", "", each).replace(" ", "-") for each in headings), *re.findall('<a id="(.+)">', text)]


def test_links_between_pages_lead_somewhere():
    for page in [ROOT / "README.md", *(ROOT / "docs").rglob("*.md")]:
        for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
            linked = page.parent / target if target else page
            assert linked.exists(), (page.name, target)
            assert not anchor or anchor in anchors_in(linked), (page.name, target, anchor)


def test_the_plant_that_the_architecture_follows_has_the_figures_that_it_gives():
    page = (ROOT / "docs" / "architecture.md").read_text(encoding="utf-8")
    (plant,) = re.findall(r"```json\n(.*?)```", page, re.S)
    summary = read_plant("plant.json", plant.encode(), "michigan", tables()).summary("michigan", "attainment", tables())
    _, on_oil = summary.units[1].by_worksheet
    per_percent_of_sulfur = 157 * 100 / 1000 * 4.38  # EPA's 157 S lb per 1,000 gallons
    assert (on_oil.tons["SO2"], on_oil.worst.tons["SO2"]) == (
        close(per_percent_of_sulfur / 2),
        close(per_percent_of_sulfur * 3),
    )
    assert summary.verdict == "incomplete"
    assert summary.open_questions[0].outcome.endswith("It is minor if sulfur is under 1.45%.")
    assert all(figure in page for figure in ("34.38", "206.30", "1.45%"))


def test_every_source_file_that_the_docs_name_exists():
    files = [path.as_posix() for folder in ("worksheets", "ptecalc", "tests") for path in (ROOT / folder).rglob("*.py")]
    for page in ("architecture", "operations", "performance", "security", "signatures"):
        for named in re.findall(r"`([\w/]+\.py)`", (ROOT / "docs" / f"{page}.md").read_text(encoding="utf-8")):
            assert (ROOT / named).exists() or any(file.endswith(f"/{named}") for file in files), (page, named)
