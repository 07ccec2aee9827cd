"""A company and an agency with their people, built through the services."""

import base64
import io
import time
import uuid
from decimal import Decimal

from allauth.account.models import EmailAddress
from allauth.mfa.totp.internal.auth import TOTP
from cryptography.hazmat.primitives.hashes import SHA1
from cryptography.hazmat.primitives.twofactor import totp
from django.core.cache import cache
from django.test import Client
from PIL import Image

from worksheets.documents.content import digest
from worksheets.major_source.permit_options import WhatIf
from worksheets.models import (
    Agency,
    AgencyStaff,
    Company,
    Equipment,
    Facility,
    Membership,
    OutboxMessage,
    Submission,
    User,
)
from worksheets.services.accounts import signing_authority
from worksheets.services.agencies import factor_versions
from worksheets.services.companies import saving
from worksheets.services.core import factor_tables
from worksheets.services.drafts import editing, starting
from worksheets.services.facility import permit_limits, summaries
from worksheets.services.signing import certify_summary, signatures

PASSWORD = "a long test password"
SECRET = "JBSWY3DPEHPK3PXPJBSWY3DPEHPK3PXP"


def code(secret=SECRET, steps_ahead=0):
    """What an authenticator app shows, worked out by another library than the one that checks it."""
    return totp.TOTP(base64.b32decode(secret), 6, SHA1(), 30).generate(time.time() + 30 * steps_ahead).decode()


def person(role):
    user = User(email=f"{role}@example.com", name=f"Test {role.title()}")
    user.set_password(PASSWORD)
    user.save()
    EmailAddress.objects.create(user=user, email=user.email, verified=True, primary=True)
    return user


def client_of(user):
    client = Client()
    if user:
        client.force_login(user)
    return client


def picture(color="red", kind="PNG"):
    file = io.BytesIO()
    Image.new("RGB", (8, 8), color).save(file, kind)
    return file.getvalue()


def mail_to(user):
    return list(OutboxMessage.objects.filter(to=getattr(user, "email", user)).order_by("pk"))


def pdf_of(submission, stage="signed"):
    return bytes(submission.copies.get(stage=stage).pdf.content)


class World:
    def __init__(self):
        self.preparer, self.signer, self.engineer, self.admin = map(person, ["preparer", "signer", "engineer", "admin"])
        TOTP.activate(self.signer, SECRET)
        self.company = saving.save_company(self.signer, Company(name="Sample Corporation"))
        Membership.objects.create(user=self.preparer, company=self.company, role="preparer")
        self.facility = self.add_facility("michigan")
        self.agency = self.facility.agency

    def add_facility(self, agency_id, **changes):
        agency = Agency.objects.get(pk=agency_id)
        AgencyStaff.objects.get_or_create(user=self.engineer, agency=agency)
        AgencyStaff.objects.get_or_create(user=self.admin, agency=agency, is_admin=True)
        place = {"name": "Plant", "street": "1 Test St", "city": "Town", "state": "MI", "zip_code": "48933"}
        place["equipment_is_complete"] = True
        facility = Facility(company=self.company, agency=agency, **{**place, "area": agency.default_area, **changes})
        saving.save_facility(self.signer, facility)
        asked = signing_authority.request_authority(self.signer, self.company, agency, "Plant Manager")
        if asked.status == "requested":
            signing_authority.grant(self.admin, asked, "Test Admin", "Called the company", agency.today())
        return facility

    def unit(self, facility=None, heat_input=70_000_000, **changes):
        facility = facility or self.facility
        facts = {
            "unit_id": f"B-{facility.equipment.count() + 1}",
            "name": "Boiler",
            "kind": "boiler",
            "control": "none",
        }
        facts |= {"fuel": "natural-gas", "heat_input": heat_input and Decimal(heat_input), **changes}
        return saving.save_equipment(self.preparer, Equipment(facility=facility, **facts))

    def draft(self, unit=None, fuel=None, **answers):
        unit = unit or self.unit()
        fuel = fuel or unit.fuel
        worksheet = starting.start_fuel_worksheet(
            self.preparer, unit, starting.fuel_form_choices(unit, fuel)[0].form.id, fuel
        )
        return self.answer(worksheet, **answers)

    def answer(self, worksheet, **answers):
        worksheet.refresh_from_db()
        assert not editing.save_answers(self.preparer, worksheet, answers, editing.SaveOrigin(worksheet.version))
        return worksheet

    def limit_hours(self, hours, condition):
        """Enter a permit's limit on every unit's hours, as the what-if page does."""
        summary = summaries.facility_summary(self.facility)
        (option,) = (each for each in WhatIf(summary, summary.units, Decimal(0)).options() if each.code == "hours")
        permit_limits.enter_permit_change(self.preparer, self.facility, option.change(Decimal(hours), condition))

    def credentials(self, **changes):
        cache.clear()  # forget the codes used so far, as if half a minute had passed
        given = {"token": uuid.uuid4(), "password": PASSWORD, "code": code(), "title": "Plant Manager"}
        return signatures.Credentials(**{**given, **changes})

    def signing_form(self, worksheet, **changes):
        """What the signing page would send."""
        shown = digest(signatures.content_to_sign(worksheet))
        return {**vars(self.credentials()), "certified": "on", "shown": shown, **changes}

    def sign(self, worksheet=None):
        worksheet = worksheet or self.draft()
        worksheet.refresh_from_db()
        submission = signatures.sign_worksheet(
            self.signer, worksheet, digest(signatures.content_to_sign(worksheet)), self.credentials()
        )
        worksheet.refresh_from_db()
        submission.refresh_from_db()
        return submission

    def certify(self, facility=None):
        facility = Facility.objects.get(pk=(facility or self.facility).pk)
        shown = digest(certify_summary.content_to_certify(facility))
        return Submission.objects.get(pk=certify_summary.certify(self.signer, facility, shown, self.credentials()).pk)

    def publish(self, table_id, key, value, effective=None):
        table = self.admin.posts.get(agency__tables=table_id).agency.tables.get(pk=table_id)
        factor_versions.save_draft(self.admin, table, "Test source", {key: {"value": value}})
        shown = factor_tables.table_digest(factor_versions.draft_of(table).as_table())
        return factor_versions.publish(self.admin, table, shown, effective or table.agency.today(), "New test data")
