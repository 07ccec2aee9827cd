"""The sheets that a site has published. The catalog has no database, so the site says where they come from."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from functools import cached_property

from worksheets.catalog.factor_sheets.defined_form import DefinedForm
from worksheets.catalog.factor_sheets.definition import LETTERED, SheetDefinition
from worksheets.catalog.factor_sheets.fuel_sheets import FuelMethodSheet, LetteredFuelSheet
from worksheets.catalog.factor_sheets.process_sheet import ProcessSheet


def form_for(definition: SheetDefinition, revision: int) -> DefinedForm:
    if not definition.fuel:
        return ProcessSheet(definition, revision)
    return (LetteredFuelSheet if definition.layout == LETTERED else FuelMethodSheet)(definition, revision)


@dataclass(frozen=True)
class Revision:
    form: DefinedForm
    has_begun: bool = True  # its date has come, in its agency's time zone
    is_withdrawn: bool = False


@dataclass(frozen=True)
class PublishedSheets:
    revisions: Sequence[Revision] = ()  # of every sheet, the oldest first

    @cached_property
    def by_form_id(self) -> dict[str, DefinedForm]:
        return {revision.form.id: revision.form for revision in self.revisions}

    @cached_property
    def in_force(self) -> dict[str, Revision]:
        """By each sheet's id, its newest revision whose date has come."""
        return {revision.form.definition.id: revision for revision in self.revisions if revision.has_begun}

    @cached_property
    def offered(self) -> dict[str, DefinedForm]:
        """The revisions on which a worksheet can be started, by their forms' ids."""
        in_force = (revision for _, revision in sorted(self.in_force.items()))
        return {revision.form.id: revision.form for revision in in_force if not revision.is_withdrawn}


Provider = Callable[[], PublishedSheets]
_provider: Provider = PublishedSheets
_kept: ContextVar[list[PublishedSheets] | None] = ContextVar("published_sheets", default=None)


def provide_with(provider: Provider) -> Provider:
    """Say where the published sheets come from. This returns the provider that it replaces."""
    global _provider
    replaced, _provider = _provider, provider
    return replaced


def sheets() -> PublishedSheets:
    """The provider is asked every time, except inside `read_once`."""
    kept = _kept.get()
    if kept is None:
        return _provider()
    if not kept:
        kept.append(_provider())
    return kept[0]


@contextmanager
def read_once() -> Iterator[None]:
    """For one request or one piece of work, ask the provider only when the sheets are first needed."""
    kept = _kept.get()
    before = _kept.set([] if kept is None else kept)
    try:
        yield
    finally:
        _kept.reset(before)


def forget() -> None:
    """Call this after changing what is published, so that the rest of the request sees the change."""
    if kept := _kept.get():
        kept.clear()
