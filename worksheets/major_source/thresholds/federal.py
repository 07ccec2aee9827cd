"""Reading a threshold that someone enters in place of a federal one."""

import re
from decimal import Decimal

from worksheets.catalog.regulations import rules
from worksheets.errors import Refusal


def read_tons(pollutant: str, typed: str, field: str) -> Decimal:
    federal = Decimal(rules()["major_source"]["tons_per_year"][pollutant])
    if not re.fullmatch(r"[0-9]{1,6}(\.[0-9]{1,6})?|\.[0-9]{1,6}", typed) or not Decimal(typed):
        raise Refusal("Enter the tons a year as a number above zero, such as 25.", field)
    if Decimal(typed) > federal:
        raise Refusal(f"A threshold can be lower than the federal {federal} tons, but not higher.", field)
    return Decimal(typed)
