"""Many submissions at once, for the queue. They have no PDFs, which the queue never reads."""

import random

from worksheets.models import Equipment, SearchTerm, Submission, Worksheet
from worksheets.services.records import search_index

STATES = ["approved"] * 14 + ["submitted"] * 2 + ["returned", "rejected", "withdrawn", "superseded"]


def add_submissions(world, model, count):
    chance, first = random.Random(count), Submission.objects.count()
    for start in range(first, first + count, 2_000):
        numbers = range(start, min(start + 2_000, first + count))
        units = Equipment.objects.bulk_create(
            Equipment(facility=world.facility, unit_id=f"U-{n}", name="Boiler", kind="boiler", fuel="natural-gas")
            for n in numbers
        )
        worksheets = Worksheet.objects.bulk_create(
            Worksheet(equipment=unit, form_id=model.form_id, state="submitted", created_by=world.preparer)
            for unit in units
        )
        rows, terms = [], []
        for n, worksheet in zip(numbers, worksheets, strict=True):
            row = Submission(
                worksheet=worksheet,
                number=1,
                reference=f"MI-{worksheet.pk:06d}-R1",
                agency=world.agency,
                signer=world.signer,
                ceremony_id=model.ceremony_id,
                signed_at=model.signed_at,
                state=chance.choice(STATES),
                assignee=chance.choice([None, world.engineer, world.admin]),
                form_id=chance.choice(["mi-small-boiler", "mi-space-heaters"]),
                company_name=f"Company C{n // 30}x",
                facility_name="Plant",
                unit=f"U-{n}: Boiler",
            )
            rows.append(row)
            terms += search_index.add_terms(row, row.reference, row.company_name, row.facility_name, row.unit)
        Submission.objects.bulk_create(rows)
        SearchTerm.objects.bulk_create(terms)
