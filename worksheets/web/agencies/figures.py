"""An agency's own thresholds, emergency hours and versions of EPA's tables."""

from typing import Any

from django.contrib import messages
from django.http import HttpResponseBase, QueryDict
from django.shortcuts import redirect, render

from worksheets.catalog.epa import EMERGENCY_HOURS
from worksheets.documents.content import digest
from worksheets.major_source.thresholds import explanations
from worksheets.major_source.thresholds.location import thresholds_from_json, thresholds_to_json
from worksheets.models import Agency
from worksheets.services.agencies import own_versions, thresholds
from worksheets.services.core import access, factor_tables
from worksheets.text import one_line
from worksheets.web.core.forms import posted
from worksheets.web.core.permissions import BOTH, WRITE, Request, signed_in
from worksheets.web.facility.thresholds import LowerFields


class AgencyThresholdsForm(LowerFields):
    def __init__(self, data: QueryDict | None, agency: Agency) -> None:
        now = thresholds_from_json(agency.thresholds)
        super().__init__(data, more_fields=self.source_for(now))
        self.add_lower(now)


@signed_in(access.administered_agencies, BOTH)
def figures(request: Request, agency: Agency) -> HttpResponseBase:
    """Thresholds are saved only as they were last previewed."""
    form = AgencyThresholdsForm(posted(request), agency)
    preview: dict[str, Any] = {}
    if form.is_valid():
        with form.refusals():
            lower = form.lower()
            shown = digest(thresholds_to_json(lower))
            if request.POST.get("shown") == shown:
                thresholds.set_thresholds(request.user, agency, lower)
                messages.success(request, "The thresholds are in force, for every facility that reports to you.")
                return redirect(request.path)
            effects = thresholds.effects_of_thresholds(agency, lower)
            preview = {"shown": shown, "effects": effects, "proposed": explanations.thresholds_in_words(lower)}
    tables = factor_tables.tables_in_force(agency.pk)
    own = agency.tables.filter(pk__startswith="epa-", versions__published_at__isnull=False).distinct()
    context = {
        "agency": agency,
        "is_admin": True,
        "form": form,
        "hours": tables[EMERGENCY_HOURS],
        "own_versions": [table.versions.filter(published_at__isnull=False).last() for table in own],
        **preview,
    }
    return render(request, "agency/figures.html", context, status=form.status)


@signed_in(access.administered_agencies, WRITE)
def own_version(request: Request, agency: Agency) -> HttpResponseBase:
    return redirect(
        "factor_edit", own_versions.start_own_version(request.user, agency, one_line(request.POST.get("table", ""))).pk
    )
