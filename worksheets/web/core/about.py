"""The help, privacy and contact pages: what is true of every site, and what this one's operator adds."""

from django.http import HttpResponseBase
from django.shortcuts import render

from worksheets.catalog.glossary import definitions
from worksheets.models import Agency, Page
from worksheets.services.accounts import guest_allowance, guests
from worksheets.web.core.permissions import Request, public


@public()
def page(request: Request, name: str) -> HttpResponseBase:
    context = {
        "own": Page.objects.filter(name=name).first(),
        "agencies": Agency.objects.filter(staff__isnull=False).distinct(),
        "guests_are_welcome": guests.are_welcome(),
        "days": guests.GUEST_LIFETIME.days,
        "most_rows": guest_allowance.MOST_ROWS,
        "definitions": definitions().values(),
    }
    return render(request, f"about/{name}.html", context)
