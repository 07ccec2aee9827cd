"""A long table, searched, sorted and paged by what is in the page's address."""

import re
from collections.abc import Callable, Mapping, Sequence
from typing import Any, Generic, TypeVar

from django.core.paginator import Paginator
from django.http import HttpRequest
from django.utils.http import urlencode

from worksheets.catalog.pollutants import name_of
from worksheets.documents import facility_report
from worksheets.major_source.emission_units import EmissionUnit
from worksheets.major_source.summary import Summary
from worksheets.web.core import page_forms

T = TypeVar("T")
SHORT = 12  # a table of no more rows needs no tools
SEARCH = "search"  # the name of its section, on a page that is one form


def natural_sort_key(text: str) -> list[tuple[int, str]]:
    """A key that puts B-2 before B-10."""
    parts = re.findall(r"0*(\d+)|(\D+)", text.casefold())
    return [(len(digits), digits or letters) for digits, letters in parts]


def _has_every_term(text: str, terms: list[str]) -> bool:
    return all(term in text for term in terms)


class Table(Generic[T]):
    """`words` gives the text that a row can be found by. `sorts` holds a sort key for each label.

    `order` is the label of the order that the rows come in. A second table on one page needs a `prefix` for its
    parameters.
    """

    def __init__(
        self,
        request: HttpRequest,
        name: str,
        rows: Sequence[T],
        words: Callable[[T], str],
        sorts: Mapping[str, Callable[[T], Any]],
        *,
        order: str = "As entered",
        size: int = 100,
        prefix: str = "",
    ) -> None:
        self.name = name
        self.order = order
        self.sorts = list(sorts)
        self.prefix = prefix
        self.in_all = len(rows)
        self.section: page_forms.Section | None = None
        self._asked = request.GET
        self.query, self.sort = (request.GET.get(prefix + key, "").strip()[:100] for key in ("q", "sort"))
        if terms := self.query.casefold().split():
            rows = [row for row in rows if _has_every_term(words(row).casefold(), terms)]
        if self.sort in sorts:
            rows = sorted(rows, key=sorts[self.sort])
        self.page = Paginator(rows, size).get_page(request.GET.get(f"{prefix}page"))
        self.rows: list[T] = list(self.page)

    def join_page_form(self, request: HttpRequest, record: str) -> None:
        """Make the search a section of the page's one form. The view answers its button with `search_address`."""
        saved = {"q": self.query, "sort": self.sort}
        self.section = page_forms.restore_section(
            request, record, SEARCH, {name: [value] if value else [] for name, value in saved.items()}
        )

    @property
    def has_tools(self) -> bool:
        return self.in_all > SHORT or bool(self.query)

    @property
    def previous(self) -> str:
        return self._address(self.page.number - 1) if self.page.has_previous() else ""

    @property
    def next(self) -> str:
        return self._address(self.page.number + 1) if self.page.has_next() else ""

    def _address(self, number: int) -> str:
        asked = self._asked.copy()
        asked[f"{self.prefix}page"] = str(number)
        return f"?{asked.urlencode()}#{self.name}"


def search_address(request: HttpRequest, table_name: str, **more: str) -> str:
    """The address that shows the search which was sent with a page's one form."""
    search = {name: request.POST.get(name, "")[:100] for name in ("q", "sort")}
    return f"{request.path}?{urlencode(search | more)}#{table_name}"


def units_table(request: HttpRequest, summary: Summary, size: int) -> Table[EmissionUnit]:
    def words(each: EmissionUnit) -> str:
        worksheets = (emissions.worksheet for emissions in each.by_worksheet)
        return " ".join(
            [each.id, each.name, *(f"{worksheet.status} {worksheet.unit.fuel}" for worksheet in worksheets)]
        )

    def most(key: str) -> Callable[[EmissionUnit], Any]:
        return lambda each: -each.tons.get(key, 0)

    sorts: dict[str, Callable[[EmissionUnit], Any]] = {
        "Unit ID": lambda each: natural_sort_key(each.id),
        "Unfinished first": lambda each: all(emissions.is_complete for emissions in each.by_worksheet),
        **{f"Most {name_of(key)}": most(key) for key in facility_report.columns_of(summary)},
    }
    return Table(request, "units", summary.units, words, sorts, size=size)


def rules_table(request: HttpRequest, shown: Mapping[str, Any]) -> Table[dict[str, Any]]:
    """The sets of units in what `requirements.report.as_shown` gave."""

    def words(row: dict[str, Any]) -> str:
        reaching = (f"{rule['name']} {rule['title']}" for rule in row["reaching"])
        return " ".join([row["name"], *row["ids"], *reaching])

    sorts = {"Unit ID": lambda row: natural_sort_key(row["ids"][0])}
    return Table(request, "rules", shown["units"], words, sorts, order="With rules first", size=25, prefix="rule-")
