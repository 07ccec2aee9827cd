"""An empty database is made in one step, and comes out as one that took every step does."""

import json
import zipfile

from tests.support.processes import ROOT

AS_IN_THE_FIRST_RELEASE = """
from worksheets.services.operations import installation
installation.migrate([("worksheets", "0002_cache_table")])
"""
TABLES = """
import json
from django.db import connection
look, found = connection.introspection, {}
with connection.cursor() as cursor:
    for table in look.table_names():
        columns = look.get_table_description(cursor, table)
        rules = look.get_constraints(cursor, table).values()
        kinds = ("columns", "primary_key", "unique", "foreign_key", "check", "index")
        found[table] = [
            sorted(str((c.name, c.type_code, c.display_size, c.null_ok, c.default)) for c in columns),
            sorted({str([rule[kind] or None for kind in kinds]) for rule in rules}),
        ]
print(json.dumps(found))
"""


def test_the_squashed_migration_makes_the_same_tables_as_the_steps(new_site):
    at_once, by_steps = new_site(), new_site()
    at_once.folder.mkdir(), by_steps.folder.mkdir()
    assert "worksheets.0001_squashed_0025" in at_once.run("migrate").stdout
    by_steps.python(AS_IN_THE_FIRST_RELEASE)
    assert "worksheets.0025_proposed_conditions" in by_steps.run("migrate").stdout
    tables = json.loads(at_once.python(TABLES))
    assert {"cache", "worksheets_submission"} < tables.keys()
    assert tables == json.loads(by_steps.python(TABLES))


def test_a_backup_names_the_last_step_and_not_the_squashed_migration(new_site, tmp_path):
    new_site(copy_of="prepared").run("backup", tmp_path / "site.zip")
    named = json.loads(zipfile.ZipFile(tmp_path / "site.zip").read("manifest.json"))["migrations"]
    last_step = max(path.stem for path in (ROOT / "worksheets" / "migrations").glob("0*.py"))
    assert [name for app, name in named if app == "worksheets"] == [last_step]
