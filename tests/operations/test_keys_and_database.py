"""Keys are used with their own database, or not at all."""

import shutil
import subprocess

import pytest

from tests.support.processes import POSTGRES, free_port, production


def dies(site, code):
    """Run code that ends the process abruptly, as a power cut would."""
    assert subprocess.run(site.command("shell", "-c", f"import os\n{code}"), env=site.env).returncode == 9


@pytest.fixture
def keys_alone(site, settings, new_site):
    """Makes a site that has real keys, and an empty database or none."""

    def make(**options):
        made = new_site(**options)
        shutil.copytree(settings.KEYS_DIR, made.folder / "keys", ignore=shutil.ignore_patterns(".*"))
        return made

    return make


@pytest.mark.parametrize("command", ["check_records", "backup", "serve", "migrate", "dumpdata"])
def test_no_command_makes_a_database_beside_another_databases_keys(keys_alone, tmp_path, command):
    site = keys_alone(postgres="")
    arguments = [tmp_path / "b.zip"] if command == "backup" else []
    said = site.run(command, *arguments, ok=False, **production(free_port())).stderr
    assert "DATABASE_URL" in said
    assert str(site.folder / "keys") in said
    assert not list(site.folder.glob("site.sqlite3*"))


def test_an_empty_database_is_not_taken_for_the_keys_own(keys_alone):
    site = keys_alone()
    if not POSTGRES:
        (site.folder / "site.sqlite3").touch()
    for command in ("migrate", "check_records"):
        assert "DATABASE_URL" in site.run(command, ok=False).stderr


def test_a_stray_sqlite_site_is_not_opened_once_the_keys_have_served_postgresql(new_site, tmp_path):
    stray, real = new_site(postgres=""), new_site()
    stray.run("check_records")
    stray.run("backup", tmp_path / "b.zip")
    real.run("restore", tmp_path / "b.zip")
    shutil.copytree(real.folder / "keys", stray.folder / "keys", dirs_exist_ok=True)
    said = stray.run("check_records", ok=not POSTGRES).stderr
    assert ("DATABASE_URL" in said) == bool(POSTGRES)


def test_a_first_start_that_was_killed_after_making_its_keys_carries_on(new_site):
    site = new_site()
    dies(
        site,
        "from worksheets.services.operations import installation\n"
        "installation.Installation.save = lambda *_, **__: os._exit(9)\n"
        "installation.prepare()",
    )
    assert (site.folder / "keys" / "site.secret").exists()
    assert "All in order" in site.run("check_records").stdout


def test_a_restore_that_was_killed_is_not_a_new_site_and_can_be_run_again(
    same_site, committed_world, new_site, tmp_path
):
    committed_world.sign()
    same_site.run("backup", tmp_path / "b.zip")
    site = new_site()
    code = (
        "from pathlib import Path; from worksheets.services.operations import backups\n"
        "write = backups.write_whole\n"
        "backups.write_whole = lambda path, data: (write(path, data), path.name == 'site.secret' and os._exit(9))\n"
        f"backups.restore(Path({str(tmp_path / 'b.zip')!r}))"
    )
    dies(site, code)
    assert "restore" in site.run("check_records", ok=False).stderr
    site.run("restore", tmp_path / "b.zip")
    assert "1 copies of record" in site.run("check_records").stdout


def test_one_of_djangos_commands_says_that_there_is_no_site(new_site):
    site = new_site(postgres="")
    assert f"There is no site in {site.folder}" in site.run("migrate", ok=False).stderr
