"""What an operator can learn of the commands, from `--help` and from docs/commands.md."""

import re

import pytest
from django.core.management import BaseCommand, get_commands, load_command_class

from ptecalc import cli
from tests.support.processes import ROOT
from worksheets.web.api.schemas import requests, results

MANUAL = (ROOT / "docs" / "commands.md").read_text(encoding="utf-8")
OURS = sorted(name for name, app in get_commands().items() if app == "worksheets")
DJANGOS_OWN = {action.dest for action in BaseCommand().create_parser("ptecalc", "any")._actions}


def parser_of(name):
    return load_command_class("worksheets", name).create_parser("ptecalc", name)


def arguments_of(name):
    return [action for action in parser_of(name)._actions if action.dest not in DJANGOS_OWN]


@pytest.mark.parametrize("name", OURS)
def test_help_explains_every_argument(name):
    assert [argument.dest for argument in arguments_of(name) if not argument.help] == []
    assert parser_of(name).format_help().startswith(f"usage: ptecalc {name}")


@pytest.mark.parametrize("name", OURS)
def test_the_manual_names_every_command_and_flag(name):
    assert re.search(rf"(ptecalc |`){name}\b", MANUAL)
    flags = [flag for argument in arguments_of(name) for flag in argument.option_strings]
    assert [flag for flag in flags if flag not in MANUAL] == []


def test_the_manual_names_every_key_of_a_plant_file_and_of_a_result():
    plant = (requests.PlantFile, requests.PlantUnit, requests.SharedLimit, requests.EmissionCap)
    shapes = (*plant, requests.ProposedCondition, results.Calculation, results.Facility)
    keys = {key for shape in shapes for key in shape.model_fields} - {"notes"}  # only the API gives these
    assert sorted(key for key in keys if f"`{key}`" not in MANUAL) == []


@pytest.mark.parametrize("arguments", [[], ["help"], ["--help"]])
def test_asking_for_help_lists_our_commands_and_not_djangos(monkeypatch, capsys, arguments):
    monkeypatch.setattr("sys.argv", ["ptecalc", *arguments])
    cli.main()
    assert sorted(re.findall(r"^  (\w+) ", capsys.readouterr().out, re.MULTILINE)) == OURS
