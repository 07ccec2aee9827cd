"""What an operator can learn of the commands, from `--help` and from docs/commands.md."""

import pytest
from django.core.management import BaseCommand, get_commands, load_command_class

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
