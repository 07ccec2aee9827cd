import json
from decimal import Decimal

import pytest
from django.test import Client
from django.utils.crypto import get_random_string

from worksheets.services.accounts import api_tokens
from worksheets.services.drafts import starting

HEADINGS = "Unit ID,Description,Fuel,Capacity,Quantity,Sulfur\n"


def token_of(user, days=30):
    return api_tokens.create_token(user, get_random_string(8), days)[1]


class Program:
    """Calls the API as another system would: no cookie, and no CSRF token."""

    def __init__(self, secret=None, **defaults):
        headers = {"Authorization": f"Bearer {secret}"} if secret else {}
        self.client = Client(enforce_csrf_checks=True, headers=headers, **defaults)

    def get(self, path="submissions", **query):
        return self.client.get(f"/api/v1/{path}", query)

    def post(self, path, body, content_type="application/json", **query):
        content = body if isinstance(body, str | bytes) else json.dumps(body)
        return self.client.generic("POST", f"/api/v1/{path}", content, content_type, query_params=query)

    def add_up(self, body, **query):
        """Text is a list, and anything else a plant file."""
        content_type = "text/csv" if isinstance(body, str | bytes) else "application/json"
        return self.post("facility", body, content_type, **{"agency": "michigan", **query})

    def references(self, **query):
        return [each["reference"] for each in ok(self.get(**query))["submissions"]]


def signed_elsewhere(world):
    """A submission to San Diego."""
    unit = world.unit(world.add_facility("san-diego"))
    worksheet = starting.start_fuel_worksheet(world.preparer, unit, "general-combustion", unit.fuel)
    return world.sign(worksheet)


def program_of(user):
    return Program(token_of(user))


def ok(answer):
    assert answer.status_code == 200, answer.content
    return answer.json()


def errors(answer, status=422):
    assert (answer.status_code, answer["Content-Type"]) == (status, "application/json"), answer.content[:500]
    found = answer.json()["errors"]
    assert all(each.keys() == {"message", "field", "unit", "row"} and each["message"] for each in found)
    return found


def fields(answer, status=422):
    return [each["field"] for each in errors(answer, status)]


def message(answer, status=422):
    return " ".join(each["message"] for each in errors(answer, status))


def is_about(figure, expected):
    """To the ten figures that the expected values have. The figure must be text, which keeps it exact."""
    return isinstance(figure, str) and Decimal(figure) == pytest.approx(Decimal(expected), rel=Decimal("1e-9"))


def boiler(heat_input="70 MMBtu/hr", **inputs):
    return {
        "worksheet": "general-combustion",
        "inputs": {"equipment": "gas-boiler", "heat_input": heat_input, **inputs},
    }


def plant(*worksheets):
    return {"units": [{"id": f"B-{number}", "worksheets": [each]} for number, each in enumerate(worksheets, 1)]}
