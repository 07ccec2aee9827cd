"""Factor tables, for anyone to browse, search, compare and download."""

from django.db.models import QuerySet
from django.http import HttpResponseBase
from django.shortcuts import get_list_or_404, get_object_or_404, redirect, render

from worksheets.calc.factors import base_table_id
from worksheets.catalog.pollutants import name_of
from worksheets.catalog.table_files import COLUMNS
from worksheets.models import FactorTable, FactorTableVersion
from worksheets.services.agencies import own_versions
from worksheets.services.core import access, factor_tables
from worksheets.services.core.comparison import table_changes
from worksheets.web.core.downloads import csv_download
from worksheets.web.core.permissions import Request, public


def _published(table_id: str) -> QuerySet[FactorTableVersion]:
    return FactorTableVersion.objects.filter(table=table_id, published_at__isnull=False).select_related("table__agency")


@public()
def tables(request: Request) -> HttpResponseBase:
    in_force, search = factor_tables.every_table_in_force(), request.GET.get("q", "")[:100].strip()
    owners = {table.pk: table.agency for table in FactorTable.objects.select_related("agency")}
    listed = sorted(in_force.values(), key=lambda table: (owners[table.id] is None, str(owners[table.id]), table.title))
    words = search.casefold().split()
    matches = [
        (table, row)
        for table in (listed if words else ())
        for row in table.rows
        if (text := " ".join([table.title, name_of(row.key), *vars(row).values()]).casefold())
        and all(word in text for word in words)
    ]
    rows = [(table, owners[table.id], sum(bool(row.note) for row in table.rows)) for table in listed]
    return render(request, "factors/tables.html", {"tables": rows, "search": search, "matches": matches})


@public()
def table(request: Request, table_id: str) -> HttpResponseBase:
    stored = get_object_or_404(FactorTable, pk=table_id)
    if not _published(table_id).exists():  # an agency's own version that is still a draft
        return redirect("factor_table", base_table_id(stored.pk))
    return redirect("factor_version", table_id, _number_in_force(table_id) or 1)


def _number_in_force(table_id: str) -> int:
    """0 for an agency's own version whose date has not come."""
    in_force = factor_tables.every_table_in_force().get(table_id)
    return in_force.version if in_force else 0


@public()
def version(request: Request, table_id: str, number: int) -> HttpResponseBase:
    shown = get_object_or_404(_published(table_id), version=number)
    user = request.user
    context = {
        "version": shown,
        "table": shown.as_table(),
        "versions": _published(table_id).reverse(),
        "in_force": _number_in_force(table_id),
        "original": base_table_id(table_id) if base_table_id(table_id) != table_id else "",
        "may_make_own": own_versions.agencies_that_may_make_own_version(user, table_id)
        if user.is_authenticated
        else [],
        "may_edit": user.is_authenticated and access.administered_tables(user).filter(pk=table_id).exists(),
    }
    return render(request, "factors/version.html", context)


@public()
def version_csv(request: Request, table_id: str, number: int) -> HttpResponseBase:
    shown = get_object_or_404(_published(table_id), version=number).as_table()
    about = [shown.id, shown.version, shown.effective, shown.source]
    rows = [[*(getattr(row, column) for column in COLUMNS), *about] for row in shown.rows]
    return csv_download([[*COLUMNS, "table", "version", "effective", "source"], *rows], f"{table_id}-v{number}.csv")


@public()
def compare(request: Request, table_id: str) -> HttpResponseBase:
    get_object_or_404(FactorTable, pk=table_id)
    versions = get_list_or_404(_published(table_id))
    by_number = {str(published.version): published for published in versions}
    old = by_number.get(request.GET.get("from", ""), versions[max(len(versions) - 2, 0)])
    new = by_number.get(request.GET.get("to", ""), versions[-1])
    context = {"old": old, "new": new, "versions": versions, "changes": table_changes(old.as_table(), new.as_table())}
    return render(request, "factors/compare.html", context)
