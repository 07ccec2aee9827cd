"""A page on which work could be lost is one HTML form, so that each of its buttons sends all that was typed.

Such a form has sections. Each sends a hidden field that says what its fields held before the person typed, and each
button names its own section in its address (`?button=`). `keep_unsaved_sections` wraps every signed-in view, and holds
what was typed in the other sections until the page is shown again. On every other page, static/js/typing.js does the
same in the browser.
"""

import json
import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from datetime import timedelta
from functools import wraps
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponseBase, HttpResponseRedirect, QueryDict

from worksheets.errors import Refusal, Unavailable
from worksheets.text import storable

_View = Callable[..., HttpResponseBase]
Values = dict[str, list[str]]  # by field name; a blank field has an empty list

_KEY = "unsaved_sections"
_KEPT_FOR = timedelta(minutes=30)
_MOST_SECTIONS = 40


@dataclass(frozen=True)
class Section:
    """`record` says what the page is about, so that typing never comes back on the page of something else."""

    record: str
    name: str
    saved: Values
    typed: Values  # only the fields that differ from `saved`
    checkboxes: tuple[str, ...] = ()  # a browser sends nothing for these once they are cleared

    @property
    def description(self) -> str:
        return json.dumps(
            {"record": self.record, "name": self.name, "saved": self.saved, "checkboxes": self.checkboxes}
        )

    @property
    def values(self) -> dict[str, str]:
        """What to show in each field that takes one value."""
        return {name: next(iter(values), "") for name, values in (self.saved | self.typed).items()}


@dataclass
class _SentPage:
    unsaved: dict[tuple[str, str], Section]  # by record and name; a section leaves once it is shown again
    button: str


def is_whole_page(request: HttpRequest) -> bool:
    """False for a program, which sends the fields of one action only."""
    return "section" in request.POST


def pressed_button(request: HttpRequest, *, on_enter: Iterable[str] = ()) -> str:
    """The name of the button that sent the page, which is its section's name if it saves one.

    Without JavaScript, Enter does not say which field it was pressed in. It then stands for the button of the only
    section that was typed in, provided that this is among `on_enter`.
    """
    page, typed_in = _sent_page(request), sections_typed_in(request)
    if not page.button and len(typed_in) == 1 and typed_in[0] in on_enter:
        page.button = typed_in[0]
    return page.button


def sections_typed_in(request: HttpRequest) -> list[str]:
    return [section.name for section in _sent_page(request).unsaved.values() if section.typed]


def forget_typing(request: HttpRequest) -> None:
    """Keep nothing of the page that was sent, because its work is finished."""
    page = _sent_page(request)
    page.unsaved = {key: replace(section, typed={}) for key, section in page.unsaved.items()}


def ask_for_a_button(request: HttpRequest) -> None:
    """Answer an Enter that stands for no button."""
    messages.warning(request, "Nothing is saved yet. Press the button that goes with what you want to save.")


def restore_section(request: HttpRequest, record: str, name: str, saved: Values) -> Section:
    """A section to show, with what was typed in it and not saved. A field that has changed since is left as it is."""
    earlier = _sent_page(request).unsaved.pop((record, name), None) or _take_from_session(request, record, name)
    typed = {}
    if earlier:
        typed = {key: values for key, values in earlier.typed.items() if saved.get(key) == earlier.saved[key]}
    return Section(record, name, saved, typed)


def restore_form(request: HttpRequest, record: str, name: str, form: forms.BaseForm) -> None:
    """Make the form a section, which its template finds as `form.section`, and put back what was typed in it."""
    section = restore_section(request, record, name, {field.html_name: _saved_values(field) for field in form})
    section = replace(section, checkboxes=tuple(field.html_name for field in form if "checkbox" in field.widget_type))
    if form.is_bound:  # it shows what was sent, and its errors say that this is not saved
        section = replace(section, typed={})
    typed = QueryDict(mutable=True)
    for field in form:
        if field.html_name in section.typed:
            typed.setlist(field.html_name, section.typed[field.html_name])
            field.initial = field.field.widget.value_from_datadict(typed, {}, field.html_name)
    form.__dict__["section"] = section


def _saved_values(field: forms.BoundField) -> list[str]:
    value, widget = field.field.prepare_value(field.initial), field.field.widget
    if isinstance(widget, forms.CheckboxInput):
        return ["on"] if value else []
    values = [storable(str(one)) for one in (value if isinstance(value, list) else [value]) if one not in (None, "")]
    if type(widget) is forms.Select:
        choices = [str(choice) for choice, _ in widget.choices]
        if not set(values) & set(choices):  # a browser then shows the first
            return [choice for choice in choices[:1] if choice]
    return values


def keep_unsaved_sections(view: _View) -> _View:
    @wraps(view)
    def keeping(request: HttpRequest, **arguments: Any) -> HttpResponseBase:
        if not is_whole_page(request):
            return view(request, **arguments)
        try:
            response = view(request, **arguments)
        except Refusal as refusal:
            if not isinstance(refusal, Unavailable):  # the session could not be written either
                _store_in_session(request, saved_section="")
            raise
        if response.status_code < 500:
            went_through = isinstance(response, HttpResponseRedirect)
            _store_in_session(request, saved_section=pressed_button(request) if went_through else "")
        return response

    return keeping


def _sent_page(request: HttpRequest) -> _SentPage:
    if "sent_page" not in request.__dict__:
        sections = [_read_section(description, request.POST) for description in request.POST.getlist("section")]
        unsaved = {(section.record, section.name): section for section in sections if section}
        request.__dict__["sent_page"] = _SentPage(unsaved, request.GET.get("button", "") if sections else "")
    page: _SentPage = request.__dict__["sent_page"]
    return page


def _read_section(description: str, sent: QueryDict) -> Section | None:
    try:
        section = json.loads(description)
        record, name = str(section["record"]), str(section["name"])
        saved = {key: [str(value) for value in values] for key, values in section["saved"].items()}
        on_page = [key for key in saved if key in sent or key in section["checkboxes"]]
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
        return None
    now = {key: [storable(value) for value in sent.getlist(key) if value.strip()] for key in on_page}
    return Section(record, name, saved, {key: now[key] for key in now if set(now[key]) != set(saved[key])})


def _stored_sections(request: HttpRequest) -> list[dict[str, Any]]:
    oldest = time.time() - _KEPT_FOR.total_seconds()
    return [kept for kept in request.session.get(_KEY, []) if kept["user"] == request.user.pk and kept["at"] > oldest]


def _store_in_session(request: HttpRequest, saved_section: str) -> None:
    unsaved = _sent_page(request).unsaved
    stored = [kept for kept in _stored_sections(request) if (kept["record"], kept["name"]) not in unsaved]
    for section in unsaved.values():
        if section.typed and section.name != saved_section:
            saved = {key: section.saved[key] for key in section.typed}
            stored.append({**vars(section), "saved": saved, "user": request.user.pk, "at": time.time()})
    if stored != request.session.get(_KEY, []):
        request.session[_KEY] = stored[-_MOST_SECTIONS:]


def _take_from_session(request: HttpRequest, record: str, name: str) -> Section | None:
    stored = _stored_sections(request)
    for kept in stored:
        if (kept["record"], kept["name"]) == (record, name):
            request.session[_KEY] = [other for other in stored if other is not kept]
            return Section(record, name, kept["saved"], kept["typed"])
    return None
