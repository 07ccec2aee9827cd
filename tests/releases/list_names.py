"""Prints the public functions, classes, methods, properties and fields of a checkout, with their parameters.

For a new release: python -m tests.releases.list_names > tests/releases/VERSION/names.txt
"""

import dataclasses
import importlib
import inspect
import os
import pkgutil
from functools import cached_property

import django


def parameters_of(value):
    try:
        return list(inspect.signature(value).parameters)
    except (TypeError, ValueError):
        return []


def _members(cls):
    fields = [field.name for field in dataclasses.fields(cls)] if dataclasses.is_dataclass(cls) else []
    members = dict.fromkeys(fields, "")
    for name, member in vars(cls).items():
        if inspect.isfunction(member) or isinstance(member, classmethod | staticmethod):
            members[name] = f"({', '.join(parameters_of(getattr(cls, name)))})"
        elif isinstance(member, property | cached_property):
            members[name] = ""
    return [f"{name}{parameters}" for name, parameters in members.items() if not name.startswith("_")]


def public_names():
    package = importlib.import_module("worksheets")
    for found in pkgutil.walk_packages(package.__path__, "worksheets."):
        if ".migrations" in found.name or "._" in found.name:
            continue
        for name, value in vars(importlib.import_module(found.name)).items():
            is_code = inspect.isfunction(inspect.unwrap(value) if callable(value) else value) or inspect.isclass(value)
            if is_code and not name.startswith("_") and value.__module__ == found.name:
                yield f"{found.name}:{name}({', '.join(parameters_of(value))})"
                for member in _members(value) if inspect.isclass(value) else ():
                    yield f"{found.name}:{name}.{member}"


if __name__ == "__main__":
    os.environ["DJANGO_SETTINGS_MODULE"] = "tests.settings"
    django.setup()
    print(*public_names(), sep="\n")
