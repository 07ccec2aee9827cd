from django.http import HttpResponseBase
from django.shortcuts import render

from worksheets.models import Facility
from worksheets.services import access
from worksheets.web.rules import Request, signed_in


@signed_in(access.facilities)
def facility(request: Request, place: Facility) -> HttpResponseBase:
    context = {"facility": place, "within": place.company, "units": place.equipment.prefetch_related("worksheets")}
    return render(request, "companies/facility.html", context)
