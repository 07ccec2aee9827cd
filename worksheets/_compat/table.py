"""Reading `moved.toml`, and looking a released name up in it."""

import pkgutil
import tomllib
from pathlib import Path
from typing import Any

PACKAGE = "worksheets."

_TABLE = tomllib.loads(Path(__file__).with_name("moved.toml").read_text(encoding="utf-8"))
MODULES: dict[str, str] = _TABLE["modules"]
NAMES: dict[str, str] = _TABLE["names"]
ATTRIBUTES: dict[str, dict[str, str]] = _TABLE["attributes"]
ARGUMENTS: dict[str, dict[str, str]] = _TABLE["arguments"]


def path_today(module: str, name: str) -> str | None:
    """Where a released module's name is now, as "module:name". None if the table does not say."""
    if f"{module}:{name}" in NAMES:
        return NAMES[f"{module}:{name}"]
    if module in MODULES:
        return f"{MODULES[module]}:{name}"
    return None


def load(path: str) -> Any:
    """Import what a path in the table stands for."""
    return pkgutil.resolve_name(PACKAGE + path)
