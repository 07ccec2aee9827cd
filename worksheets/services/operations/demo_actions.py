"""What the demo's people do to make its sample data. They use the same services as real people."""

import uuid
from concurrent.futures import Executor, Future
from dataclasses import dataclass
from decimal import Decimal

from worksheets.documents.content import Content, digest
from worksheets.major_source.thresholds.counties import zip_area
from worksheets.models import (
    Agency,
    Ceremony,
    Company,
    Equipment,
    Facility,
    Membership,
    Submission,
    User,
    Worksheet,
)
from worksheets.services.accounts import signing_authority
from worksheets.services.companies import locations, products, saving
from worksheets.services.core import factor_tables
from worksheets.services.drafts import editing, filling, process_worksheets, starting
from worksheets.services.signing import certify_summary, signatures

TITLE = "Plant Manager"


@dataclass(frozen=True)
class Signing:
    """A worksheet that has been signed, and whose PDF is being made while other work goes on."""

    worksheet: Worksheet
    ceremony: Ceremony
    content: Content
    pdf: Future[bytes]

    def finish(self) -> Submission:
        return signatures.store_record(self.ceremony, self.worksheet.pk, self.content, self.pdf.result())


@dataclass(frozen=True)
class Actions:
    preparer: User
    signer: User
    engineer: User
    administrator: User
    pdf_threads: Executor  # these only wait for PDFs, so that all of the sample data is one transaction

    def company(self, name: str) -> Company:
        company = saving.save_company(self.signer, Company(name=name))
        Membership.objects.create(user=self.preparer, company=company, role=Membership.Role.PREPARER)
        return company

    def facility(self, company: Company, agency_id: str, name: str, city: str, state: str, zip_code: str) -> Facility:
        agency = Agency.objects.get(pk=agency_id)
        address = {"street": "100 Example Street", "city": city, "state": state, "zip_code": zip_code}
        facility = Facility(company=company, agency=agency, name=name, area=agency.default_area, **address)
        facility.equipment_is_complete = True
        if (area := zip_area(zip_code)) and area.county:
            locations.move_to_county(facility, area.county)
        saving.save_facility(self.signer, facility)
        asked = signing_authority.request_authority(self.signer, company, agency, TITLE)
        if asked.status == asked.Status.REQUESTED:
            signing_authority.grant(
                self.administrator, asked, self.administrator.name, "Sample data: no check", agency.today()
            )
        return facility

    def unit(
        self, facility: Facility, unit_id: str, name: str, heat_input: int | None, kind: str = "boiler", **rest: object
    ) -> Equipment:
        facts = {"fuel": "natural-gas", "control": "none", "heat_input": heat_input and Decimal(heat_input), **rest}
        equipment = Equipment(facility=facility, unit_id=unit_id, name=name, kind=kind, **facts)
        return saving.save_equipment(self.preparer, equipment)

    def worksheet(self, equipment: Equipment, fuel: str = "") -> Worksheet:
        fuel = fuel or equipment.fuel
        return starting.start_fuel_worksheet(
            self.preparer, equipment, starting.fuel_form_choices(equipment, fuel)[0].form.id, fuel
        )

    def process_worksheet(self, equipment: Equipment, answers: dict[str, str]) -> None:
        """Put the answers on the first form that the unit is offered and that takes them."""
        tables = factor_tables.tables_in_force()
        form = next(
            form
            for form in process_worksheets.process_forms(equipment)
            if not form.fill(answers, tables, unit=equipment.on("")).errors
        )
        worksheet = process_worksheets.start_process_worksheet(self.preparer, equipment, form.id)
        self.answer(worksheet, **answers)
        products.add_new_products(self.preparer, worksheet, filling.fill_worksheet(worksheet))

    def answer(self, worksheet: Worksheet, **answers: str) -> None:
        worksheet.refresh_from_db()
        editing.save_answers(self.preparer, worksheet, answers, editing.SaveOrigin(worksheet.version))

    def start_signing(self, worksheet: Worksheet) -> Signing:
        ceremony = self._ceremony({str(worksheet.pk): digest(signatures.content_to_sign(worksheet))})
        _, content = signatures.sign_content(ceremony, worksheet.pk)
        pdf = self.pdf_threads.submit(signatures.seal, content, worksheet.agency.pk)
        return Signing(worksheet, ceremony, content, pdf)

    def certify(self, facility: Facility) -> None:
        shown = {str(certify_summary.SUMMARY_KEY): digest(certify_summary.content_to_certify(facility))}
        certify_summary.make_record(self._ceremony(shown), facility.pk)

    def _ceremony(self, shown: dict[str, str]) -> Ceremony:
        """The demo signs without a code, since an authenticator gives only one every thirty seconds."""
        return Ceremony.objects.create(token=uuid.uuid4(), user=self.signer, title=TITLE, digests=shown)
