"""The first page: what the site is, or what is waiting for you."""

from itertools import groupby
from operator import attrgetter

from django.db.models import Count, Q
from django.http import HttpResponseBase
from django.shortcuts import render

from worksheets.catalog import all_forms
from worksheets.catalog.form import Form
from worksheets.models import Agency, State
from worksheets.services.accounts import guests, people
from worksheets.services.core import access
from worksheets.services.facility import recertifying
from worksheets.services.signing import bulk_signing
from worksheets.web.core.agency_home import agency_context
from worksheets.web.core.guests import guest_of, guest_to_ask_about
from worksheets.web.core.own_facilities import facility_rows
from worksheets.web.core.permissions import Request, public

SHOWN = 10


@public()
def home(request: Request) -> HttpResponseBase:
    if not request.user.is_authenticated:
        return _landing(request)
    user = request.user
    facility = "equipment__facility"
    own = access.worksheets(user).filter(
        equipment__retired_at=None, **{f"{facility}__retired_at": None, f"{facility}__company__retired_at": None}
    )
    own = own.select_related("handed_to").order_by("-updated_at")
    to_sign = Q(state=State.READY) & (Q(handed_to=user) | Q(handed_to=None))
    groups = {
        "Waiting for your signature": own.filter(to_sign),
        "Returned for correction": own.filter(state=State.RETURNED),
        "Drafts": own.filter(state=State.DRAFT),
        "Waiting for someone else": own.filter(state__in=[State.READY, State.SUBMITTED]).exclude(to_sign),
    }
    context = {
        "invitations": people.invitations_for(user),
        "has_guest_work": guest_to_ask_about(request) is not None,
        "unfinished_signings": bulk_signing.unfinished_signings(user),
        "to_certify_again": recertifying.ready_for(user),
        "groups": [
            (title, shown, worksheets.count())
            for title, worksheets in groups.items()
            if (shown := list(worksheets[:SHOWN]))
        ],
        "facility_rows": facility_rows(user),
        "companies": access.companies(user)
        .annotate(sites=Count("facilities", filter=Q(facilities__retired_at=None)))
        .order_by("name"),
        **agency_context(user),
    }
    return render(request, "home.html", context)


def _landing(request: Request) -> HttpResponseBase:
    agencies, guest = Agency.objects.in_bulk(), guest_of(request)
    context = {
        "forms_by_agency": [
            (agencies.get(agency_id or ""), list(forms))
            for agency_id, forms in groupby(sorted(all_forms().values(), key=_agency_order), key=attrgetter("agency"))
        ],
        "guests_are_welcome": guests.are_welcome(),
        "facility_rows": facility_rows(guest) if guest else [],
        "newest": access.worksheets(guest).order_by("-updated_at")[:3] if guest else [],
    }
    return render(request, "landing.html", context)


def _agency_order(form: Form) -> tuple[bool, str]:
    """Our own forms come last."""
    return form.agency is None, form.agency or ""
