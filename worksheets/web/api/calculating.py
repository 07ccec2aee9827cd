"""The commands `calculate` and `facility`, over HTTP."""

from functools import partial

from django.http import JsonResponse
from ninja import P, QueryEx, Router

from worksheets.readers.spreadsheets.files import LARGEST_FILE
from worksheets.services.accounts import guest_allowance
from worksheets.services.accounts.api_allowance import MEGABYTE
from worksheets.services.drafts import calculation
from worksheets.services.uploads import screening as facilities
from worksheets.web.api import bodies, description
from worksheets.web.api.permissions import ApiRequest, Rule
from worksheets.web.api.schemas import requests, results

router = Router()


@router.post("calculate", response=results.Calculation, openapi_extra=description.body(requests.Worksheet))
@Rule(guests=True)
def calculate(request: ApiRequest) -> JsonResponse:
    """Fills one worksheet, as `ptecalc calculate` does. Nothing is stored."""
    sheet, _ = calculation.calculate(bodies.json_object(bodies.read(request, (bodies.JSON,), MEGABYTE)))
    return JsonResponse(sheet.result.to_json())


@router.post(
    "facility", response=results.Facility, openapi_extra=description.body(requests.PlantFile, csv=requests.LIST)
)
@Rule(guests=True, upload=LARGEST_FILE)
def facility(
    request: ApiRequest,
    agency: QueryEx[str, P(description="Its id, or `other`.", example="michigan")],
    county: QueryEx[str | None, P(description="Its FIPS code, which sets the thresholds.", example="26065")] = None,
    area: QueryEx[requests.Area | None, P(description="The ozone class, in place of the county's.")] = None,
    facility: QueryEx[str | None, P(description="Of a list with several: one's name or ID, or `all`.")] = None,
    leave_open: QueryEx[bool, P(description="Count a list's doubtful rows as unknown, and do not fail.")] = False,
    notes: QueryEx[bool, P(description="Add `notes`, on how a list was read.")] = False,
) -> JsonResponse:
    """Adds up a plant file or an equipment list, as `ptecalc facility` does. Nothing is stored."""
    caller = request.caller
    screening = facilities.screening_for(agency, county or None, area)
    content = bodies.read(request, (bodies.JSON, bodies.CSV), caller.largest_file)
    caller.spend_a_file(len(content))
    limit = partial(guest_allowance.limit_on_reading, is_guest=caller.token is None)
    if request.content_type == bodies.JSON:
        units = bodies.json_object(content).get("units")
        caller.require_few_enough(len(units) if isinstance(units, list) else 0)
        screened = facilities.screen_plant_file(screening, bodies.NAME, content, limit)
    else:
        with limit():
            reading = facilities.read_without_doubts(bodies.NAME, content, facility=facility, leave_open=leave_open)
        caller.require_few_enough(len(reading.equipment))
        screened = facilities.screen_list(screening, reading)
    return JsonResponse(screened.result | ({"notes": screened.notes} if notes else {}))
