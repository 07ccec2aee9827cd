"""Filling forms straight from the fixture files, with no database."""

from decimal import Decimal
from functools import cache

import pytest

from worksheets import assets
from worksheets.catalog import get_form
from worksheets.catalog.inputs import fill_from_inputs
from worksheets.catalog.table_files import read_table_file


@cache
def tables():
    """The newest version of each."""
    every = (read_table_file(path).table for path in (assets.FIXTURES / "factors").glob("*.json"))
    return {table.id: table for table in sorted(every, key=lambda table: table.version)}


def sheet_of(form_id, **inputs):
    return fill_from_inputs(get_form(form_id), inputs, tables())


def result_of(form_id, **inputs):
    sheet = sheet_of(form_id, **inputs)
    assert sheet.errors == {}
    return sheet.result.to_json()


def close(expected):
    """Equal to ten significant figures."""
    return pytest.approx(Decimal(str(expected)), rel=Decimal("1e-9"), abs=Decimal(0))


def values(result, keys):
    return [Decimal(result["lines"][key]["value"]) for key in keys]


def displays(result, keys):
    return [result["lines"][key]["display"] for key in keys]


def emitted(result, pollutant, measure="tons_per_yr"):
    return Decimal(result["emissions"][pollutant][measure])


def codes(result, kind="warnings"):
    return [notice["code"] for notice in result[kind]]
