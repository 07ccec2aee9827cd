"""Giving today's classes and functions the attributes and argument names that a release had."""

import inspect
from collections.abc import Callable, Mapping
from functools import wraps
from inspect import Parameter
from itertools import dropwhile
from typing import Any

from worksheets._compat.table import ARGUMENTS, ATTRIBUTES, load


def add_old_names(cls: type, path: str) -> None:
    """`path` is the class's key in the table."""
    renamed_methods = {}
    for old, new in ATTRIBUTES.get(path, {}).items():
        if ":" in new:
            setattr(cls, old, _KeptElsewhere(new))
        elif inspect.isfunction(getattr(cls, new, None)):
            setattr(cls, old, with_old_arguments(getattr(cls, new), ARGUMENTS.get(f"{path}.{new}", {})))
            renamed_methods[old] = new
        else:
            setattr(cls, old, _renamed_attribute(new))
    for key, renamed in ARGUMENTS.items():
        owner, _, method = key.rpartition(".")
        if key == path or (owner == path and method not in renamed_methods.values()):
            name = "__init__" if key == path else method
            setattr(cls, name, with_old_arguments(getattr(cls, name), renamed))
    if renamed_methods:
        _follow_overrides(cls, renamed_methods)


def with_old_arguments(function: Callable[..., Any], renamed: Mapping[str, str]) -> Callable[..., Any]:
    """The function, taking its released arguments as well as today's."""
    if not renamed:
        return function
    today = inspect.signature(function)
    by_position = sum(each.kind <= each.POSITIONAL_OR_KEYWORD for each in today.parameters.values())
    beyond_todays = list(dropwhile(renamed.get, renamed))  # the first that is ignored, and all after it

    @wraps(function)
    def call(*args: Any, **keywords: Any) -> Any:
        if beyond_todays:
            keywords |= zip(beyond_todays, args[by_position:], strict=False)
            args = args[:by_position]
        for old, new in renamed.items():
            if old in keywords:
                value = keywords.pop(old)
                if new:
                    keywords[new] = value
        return function(*args, **keywords)

    vars(call)["__signature__"] = _released_signature(today, renamed, beyond_todays)
    return call


def _released_signature(
    today: inspect.Signature, renamed: Mapping[str, str], beyond_todays: list[str]
) -> inspect.Signature:
    old_name = {new: old for old, new in renamed.items()}
    parameters = [each.replace(name=old_name.get(each.name, each.name)) for each in today.parameters.values()]
    parameters = [each for each in parameters if each.name not in beyond_todays]
    parameters += [Parameter(old, Parameter.POSITIONAL_OR_KEYWORD, default=None) for old in beyond_todays]
    return today.replace(parameters=sorted(parameters, key=lambda each: each.kind))


def _renamed_attribute(new: str) -> property:
    return property(lambda self: getattr(self, new), lambda self, value: setattr(self, new, value))


class _KeptElsewhere:
    """A method or property that only `_compat` still has. Its module is imported when it is first used."""

    def __init__(self, path: str) -> None:
        self.path = path

    def __get__(self, instance: object, owner: type) -> Any:
        return load(self.path).__get__(instance, owner)


def _follow_overrides(base: type, renamed_methods: Mapping[str, str]) -> None:
    """A subclass that overrides a method under either of its names overrides it under both."""

    def on_subclass(subclass: type) -> None:
        for old, new in renamed_methods.items():
            own = vars(subclass)
            if (old in own) != (new in own):
                method = own.get(old) or own[new]
                setattr(subclass, old, method)
                setattr(subclass, new, method)

    setattr(base, "__init_subclass__", classmethod(on_subclass))  # noqa: B010 (mypy forbids assigning to a method)
