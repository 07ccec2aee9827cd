"""The page that prints a facility's summary and worksheets for signing by hand."""

from django.http import HttpResponseBase
from django.shortcuts import render

from worksheets.models import Facility
from worksheets.services.core import access
from worksheets.services.facility import printing
from worksheets.text import whole_number
from worksheets.web.core.forms import posted
from worksheets.web.core.permissions import BOTH, Request, signed_in
from worksheets.web.drafts.printing import NamesForm
from worksheets.web.jobs import job_pages


@signed_in(access.facilities, BOTH, repeatable=True, guests=True, costly=True)
def packet(request: Request, facility: Facility) -> HttpResponseBase:
    form = NamesForm(posted(request), request.user, facility)
    if form.is_valid():
        with form.refusals():
            form.save(request.user, facility)
            volume = whole_number(request.POST.get("volume", "1"), 3) or 0
            return job_pages.run_now_or_start_job(request, facility, "packet", volume=volume)
    context = {
        "form": form,
        "facility": facility,
        "within": facility,
        "packet": printing.packet_of(request.user, facility),
    }
    return render(request, "facility/packet.html", context, status=form.status)
