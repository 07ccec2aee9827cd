import json
import re
import shutil

from tests.support.processes import ROOT
from tests.support.tools import pdf_text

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
print(draft.form_id, round(summaries.summary(world.facility).totals["NOx"], 2))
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


def test_links_between_pages_lead_somewhere():
    for page in [ROOT / "README.md", *(ROOT / "docs").rglob("*.md")]:
        for target, anchor in re.findall(r"\]\((?!http)([^)#]+)#?([^)]*)\)", page.read_text()):
            assert (page.parent / target).exists(), (page.name, target)
            if anchor:
                headings = re.findall(r"^#+ (.+)", (page.parent / target).read_text().lower(), re.MULTILINE)
                assert anchor in [re.sub(r"[^\w -]", "", each).replace(" ", "-") for each in headings], page.name
