"""The processor time of every route that is open to a visitor, with the most that a visitor may send or store.

Jobs are counted as made, and are not run. A page that adds a facility up a part at a time is asked for until it opens.
"""

import itertools
import json
import logging
import random
import time
from collections import defaultdict

from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client
from django.urls import get_resolver, resolve, reverse

from tests.benchmarks import limits
from tests.benchmarks.lists import rows
from tests.benchmarks.measuring import report
from tests.benchmarks.readers import BOOTH
from tests.support.data_sheets import ENAMEL, as_pdf
from tests.support.lists import as_text
from tests.support.plants import boiler, piece, plant_file, shared, worksheet
from tests.support.sheets import add_form, oil_sheet
from worksheets.catalog.checklist import checklist
from worksheets.documents.content import digest
from worksheets.major_source.open_questions import LISTED_CATEGORY
from worksheets.models import EquipmentList, Facility, FactorTableVersion, Job, Product, Worksheet
from worksheets.services.accounts import guest_allowance
from worksheets.services.companies.checklist import MOST_ONE_BY_ONE
from worksheets.services.drafts import filling
from worksheets.services.facility import summary_cache
from worksheets.services.jobs import processes
from worksheets.services.uploads import importing

_addresses = (f"127.0.{n // 250}.{n % 250 + 1}" for n in itertools.count())
costs = defaultdict(list)  # by route: seconds, what it was tried with, and the status


def overlapping(units, count, each_on):
    chance, ids = random.Random(19), [f"B-{n}" for n in range(units)]
    return plant_file(
        *(piece(each, boiler(5 + n)) for n, each in enumerate(ids)),
        shared_limits=[shared(chance.sample(ids, each_on), hours_per_year=9_000 + n) for n in range(count)],
    )


def uploads():
    most = guest_allowance.MOST_ROWS
    dual = [piece(f"D-{n}", boiler(5 + n / 10), boiler(5 + n / 10, "distillate")) for n in range(most)]
    heading, *body = rows(most)
    return {
        "a list of 200": as_text([heading, *body]),
        "a list of 192 columns": as_text(
            [[*heading, *["Capacity"] * 187], *([*row, *["5 MBH"] * 187] for row in body)]
        ),
        "20 limited boilers": plant_file(
            *limits.UNITS, shared_limits=limits.two_fuel_caps_and_an_oil_limit_each("3000 MMscf")
        ),
        "30 under 30 limits": overlapping(30, 30, 10),
        "100 under 1,000 limits": overlapping(100, 1_000, 10),
        "100, all in 1,000 limits": overlapping(100, 1_000, 100),
        "200 dual-fuel, one cap": plant_file(*dual, shared_limits=[shared([each["id"] for each in dual], "900 MMscf")]),
        "3 full booths": plant_file(*(piece(f"P-{n}", worksheet("coating", **BOOTH)) for n in range(3))),
    }


class Visitor:
    def __init__(self, name):
        self.name, self.client = name, Client(headers={"host": "127.0.0.1", "accept-encoding": "gzip"})

    def ask(self, address, data=None, **options):
        """A POST if there is data. Each request comes from a new address, so that no allowance cuts it short."""
        send = self.client.get if data is None else self.client.post
        while True:
            start = time.process_time()
            response = send(address, data, REMOTE_ADDR=next(_addresses), **options)
            route = resolve(address.partition("?")[0]).url_name
            costs[route].append((time.process_time() - start, self.name, response.status_code))
            assert response.status_code != 500
            Job.objects.update(state=Job.State.FAILED)  # so that there is room for the next
            if "Refresh" not in response.headers:
                return response

    def visit(self, route, *arguments, data=None):
        return self.ask(reverse(route, args=arguments), data)


def through_the_api(visitor, content):
    media_type = "application/json" if content.startswith(b"{") else "text/csv"
    visitor.ask("/api/v1/facility?agency=michigan", content, content_type=media_type)


def through_the_pages(visitor, content):
    def file():
        return SimpleUploadedFile("plant.json" if content.startswith(b"{") else "list.csv", content)

    if visitor.visit("try_list", data={"zip_code": "48933", "file": file()}).status_code != 302:
        return
    uploaded = EquipmentList.objects.latest("pk")
    facility, shown = uploaded.facility, digest(uploaded.choices)
    visitor.visit("list_preview", uploaded.pk)
    visitor.visit("list_finish", uploaded.pk, data={"shown": shown})
    importing.import_upload(facility.company.memberships.get().user, uploaded, shown)  # if that made a job
    the_interview(visitor, facility)
    for route in (
        "facility",
        "facility_equipment",
        "facility_claims",
        "next_steps",
        "permit_granted",
        "downloads",
        "cap",
        "what_if",
        "thresholds",
        "limits",
        "packet",
        "summary_pdf",
        "summary_workbook",
        "plant_file",
    ):
        summary_cache._cache.clear()
        visitor.visit(route, facility.pk)
    every_unit = "".join(f"&units={pk}" for pk in facility.equipment.values_list("pk", flat=True))
    visitor.ask(f"{reverse('what_if', args=[facility.pk])}?margin=10{every_unit}")
    for route, data in (
        ("packet", {"company": "C", "preparer": "P"}),
        ("prepare", {"kind": "workbook"}),
        ("answer_for_all", {}),
    ):
        visitor.visit(route, facility.pk, data=data)
    visitor.visit("list_upload", facility.pk, data={"file": file()})
    one_worksheet(visitor, Worksheet.objects.filter(equipment__facility=facility).earliest("pk"))
    the_company(visitor, facility)


def the_interview(visitor, facility):
    """It ends by saying that the list is complete, since only then can the verdict be "minor"."""
    for route in ("continue", "where", "what", "question", "everything"):
        summary_cache._cache.clear()
        visitor.visit(route, facility.pk)
    summary_cache._cache.clear()
    visitor.visit("everything", facility.pk, data={LISTED_CATEGORY: "no"})


def through_the_checklist(visitor):
    visitor.visit("check_my_plant", data={"zip_code": "48933"})
    facility = Facility.objects.latest("pk")
    most_of_each = {item.id: MOST_ONE_BY_ONE for group in checklist().values() for item in group}
    visitor.visit("what", facility.pk, data=most_of_each)
    unit = facility.equipment.filter(kind="boiler").earliest("pk")
    visitor.visit("describe", unit.pk, data={"name": "Boiler", "size": "150 hp", "fuel": unit.fuel, "how_many": 1})
    the_interview(visitor, facility)


def one_worksheet(visitor, draft):
    slug, unit = filling.fill_worksheet(draft).steps[0].slug, draft.equipment
    for route in ("worksheet", "check", "needed_steps", "draft_pdf", "preparer", "discard", "leave_out"):
        visitor.visit(route, draft.pk)
    visitor.visit("step", draft.pk, slug)
    for route in ("print", "accept_factors", "correct_equipment", "another_fuel"):
        visitor.visit(route, draft.pk, data={"company": "C", "preparer": "P"})
    for route in ("equipment", "equipment_edit", "equipment_retire", "no_emissions"):
        visitor.visit(route, unit.pk)
    visitor.visit("equipment_copy", unit.pk, data={"unit_id": "COPY", "name": "Copy"})
    visitor.visit("start_worksheet", unit.pk, data={"form": "coating"})
    visitor.visit("live", draft.pk, slug, data={"version": draft.version})


def the_company(visitor, facility):
    for route in ("company", "company_edit", "facility_new", "products", "product_new"):
        visitor.visit(route, facility.company_id)
    for route in ("facility_edit", "equipment_new"):
        visitor.visit(route, facility.pk)
    for product in Product.objects.filter(company=facility.company)[:1]:
        visitor.visit("product", product.pk)
    visitor.visit("product_readings", data={})
    for limit in facility.limits.all()[:1]:
        visitor.visit("proposal_remove", facility.pk, limit.pk, data={})
        visitor.visit("limit_remove", facility.pk, limit.pk, data={})
    for job in Job.objects.filter(facility=facility)[:1]:
        visitor.visit("job", job.pk)
        visitor.visit("job_file", job.pk)
        visitor.visit("job_again", job.pk, data={})
    summary_cache._cache.clear()
    visitor.visit("home")
    visitor.visit("facility_retire", facility.pk, data={})
    visitor.visit("forget", data={})


def public_pages(visitor):
    for route in ("help", "privacy", "contact", "list_template", "factor_tables"):
        visitor.visit(route)
    visitor.ask(f"{reverse('counties')}?state=TX")
    longest = max(FactorTableVersion.objects.all(), key=lambda version: version.rows.count())
    visitor.visit("factor_table", longest.table_id)
    for route in ("factor_version", "factor_csv"):
        visitor.visit(route, longest.table_id, longest.version)
    visitor.visit("factor_compare", longest.table_id)
    visitor.visit("printed_record", "MI-000001-R1", "a" * 16)
    visitor.visit("verify", data={"file": SimpleUploadedFile("a.pdf", b"%PDF-" + b"/ByteRange [" * 800_000)})
    add_form(oil_sheet())
    visitor.visit("sheet_file", "trial")
    visitor.visit("try_form", data={"form": "coating"})
    long_sheet = SimpleUploadedFile("sheet.pdf", as_pdf(*[ENAMEL] * 30))
    visitor.visit("data_sheet", Worksheet.objects.latest("pk").pk, "product-1", data={"file": long_sheet})
    for inputs in (BOOTH, {**BOOTH, **{f"x{n}": "1" for n in range(60_000)}}):
        visitor.ask("/api/v1/calculate", json.dumps(worksheet("coating", **inputs)), content_type="application/json")
    for pasted in ("a  " * 40_000 + "\n" * 120_000 + "b", ("5 MBH\t" * 40_000 + "\n") * 2):
        visitor.visit("try_list", data={"zip_code": "48933", "pasted": pasted})


def routes_open_to_visitors(patterns):
    for pattern in patterns:
        if hasattr(pattern, "url_patterns"):
            yield from routes_open_to_visitors(pattern.url_patterns)
        elif getattr(pattern.callback, "serves_guests", False) or getattr(pattern.callback, "is_public", False):
            yield pattern.name


def run():
    logging.disable(logging.WARNING)
    processes.enable_job_processes()
    processes.launch = lambda job: None
    public_pages(Visitor("nothing stored"))
    through_the_checklist(Visitor("a full checklist"))
    for name, content in uploads().items():
        through_the_api(Visitor(name), content)
        through_the_pages(Visitor(name), content)
    for route, tries in sorted(costs.items(), key=lambda item: max(item[1]), reverse=True):
        seconds, name, status = max(tries)
        report(f"{route}: {name} ({status})", seconds, "s", at_most=2.5)
    if not_tried := sorted(set(routes_open_to_visitors(get_resolver().url_patterns)) - costs.keys()):
        print(f"  Not tried: {', '.join(not_tried)}")
