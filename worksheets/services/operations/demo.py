"""Sample data for the demo, made through the same services as real data. Accounts are named for their roles."""

import uuid
from decimal import Decimal

from allauth.account.models import EmailAddress
from allauth.mfa.totp.internal import auth as totp
from allauth.mfa.utils import decrypt
from django.core.cache import cache

from worksheets.documents.content import digest
from worksheets.errors import Refusal
from worksheets.major_source.shared_limits import SharedLimit
from worksheets.major_source.thresholds.counties import zip_area
from worksheets.major_source.thresholds.designations import OZONE
from worksheets.major_source.thresholds.location import DesignationAnswer
from worksheets.models import (
    Agency,
    AgencyStaff,
    Ceremony,
    Company,
    Equipment,
    Facility,
    Installation,
    Membership,
    State,
    Submission,
    User,
    Worksheet,
)
from worksheets.models.accounts import OTHER_AGENCY
from worksheets.services.accounts import signing_authority
from worksheets.services.companies import locations, products, saving
from worksheets.services.core import factor_tables
from worksheets.services.core.transactions import writing
from worksheets.services.drafts import editing, filling, process_worksheets, starting, workflow
from worksheets.services.facility import permit_limits
from worksheets.services.operations import demo_shop
from worksheets.services.records import disputes
from worksheets.services.review import decisions
from worksheets.services.signing import certify_summary, signatures

PASSWORD = "demo-password"
ROLES = {
    "preparer": ("Demo Preparer", "Fills in worksheets for two companies."),
    "signer": ("Demo Signer", "Certifies and submits them, and runs the company's account."),
    "engineer": ("Demo Engineer", "Reviews, returns and approves, at all three agencies."),
    "administrator": ("Demo Administrator", "Grants signing authority and publishes factor tables."),
}
TITLE = "Plant Manager"


def account(role: str) -> User:
    return User.objects.get(email=f"{role}@demo.example")


def password_of(user: User) -> str:
    """The demo's password, or blank for an account that a visitor made."""
    return PASSWORD if user.email in (f"{role}@demo.example" for role in ROLES) else ""


def current_code(user: User) -> str:
    """An authenticator code that would be accepted now, so that a visitor needs no phone."""
    device = signing_authority.authenticator(user)
    if device is None:
        return ""
    _, now, soon = totp.yield_hotp_counters_from_time()
    codes = (totp.format_hotp_value(totp.hotp_value(decrypt(device.data["secret"]), step)) for step in (now, soon))
    return next((code for code in codes if not cache.get(device.wrap()._get_used_cache_key(code))), "")


def set_up_authenticator(user: User) -> None:
    if signing_authority.authenticator(user) is None:
        totp.TOTP.activate(user, totp.generate_totp_secret())


def load() -> None:
    """Load the sample data, unless it is there already. What visitors do is kept from one run to the next."""
    with writing():
        if Installation.objects.filter(is_demo=True).exists():
            return
        if User.objects.exists():
            raise Refusal("This folder or database holds real data. Set PTECALC_DATA_DIR to an empty folder.")
        Installation.objects.update(is_demo=True)
        _Sample().build()


class _Sample:
    def __init__(self) -> None:
        self.preparer, self.signer, self.engineer, self.administrator = (self.user(role) for role in ROLES)
        set_up_authenticator(self.signer)
        for agency in Agency.objects.exclude(pk=OTHER_AGENCY):
            AgencyStaff.objects.create(user=self.engineer, agency=agency)
            AgencyStaff.objects.create(user=self.administrator, agency=agency, is_admin=True)

    def build(self) -> None:
        corporation, foods = self.company("Sample Corporation"), self.company("Example Foods")
        self.michigan(self.facility(corporation, "michigan", "Lansing Plant", "Lansing", "MI", "48933"))
        self.chattanooga(self.facility(corporation, "chattanooga", "River Mill", "Chattanooga", "TN", "37402"))
        self.san_diego(self.facility(corporation, "san-diego", "Harbor Power House", "San Diego", "CA", "92101"))
        cannery = self.facility(foods, "san-diego", "Bayside Cannery", "San Diego", "CA", "92113")
        locations.answer_designation(self.signer, cannery, OZONE, DesignationAnswer(True, "Sample data: no check"))
        self.over_threshold(cannery)
        self.metal_shop(self.facility(corporation, "michigan", "Metal Finishing Shop", "Jackson", "MI", "49201"))
        self.certified(self.facility(foods, "michigan", "Lakeshore Dairy", "Benton Harbor", "MI", "49022"))

    def michigan(self, plant: Facility) -> None:
        main = self.worksheet(self.unit(plant, "B-1", "Main steam boiler", 70_000_000))
        decisions.approve(self.engineer, self.sign(main), "PTI 101-26", "Figures agree with the nameplate.")

        process = self.worksheet(self.unit(plant, "B-2", "Process boiler", 11_700_000, control="low-nox"))
        self.answer(process, control_required_by_permit="no")
        first = self.sign(process)
        decisions.add_comment(
            self.engineer, first, "answer:heat_input", "This is the output rating. Use the input rating."
        )
        decisions.add_comment(
            self.engineer, first, "line:D", "Permit 58-19 requires these burners, so Table 2 is open to you."
        )
        decisions.send_back(self.engineer, first, State.RETURNED, "Two corrections; see the comments.")
        process.equipment.heat_input = Decimal(14_600_000)
        saving.save_equipment(self.preparer, process.equipment)
        self.answer(process, control_required_by_permit="yes", permit_number="58-19")
        self.sign(process)

        heaters = self.worksheet(self.unit(plant, "SH-1", "Warehouse unit heaters", 150_000, "space-heater", count=12))
        workflow.hand_over(self.preparer, heaters, self.signer)
        self.worksheet(self.unit(plant, "B-3", "Standby boiler", 8_400_000, control=""))

        office = self.worksheet(self.unit(plant, "SH-2", "Office heaters", 20_000, "space-heater", count=4))
        sent = self.sign(office)
        decisions.add_comment(self.engineer, sent, "answer:heaters", "The site plan shows six heaters in the offices.")
        decisions.send_back(self.engineer, sent, State.RETURNED, "Two heaters seem to be missing.")

        rental = self.worksheet(self.unit(plant, "B-4", "Rental boiler", 25_000_000))
        self.sign(rental)
        workflow.withdraw(self.signer, rental, "The rental was cancelled.")
        saving.set_retired(self.signer, rental.equipment, True, "The rental was cancelled before it was delivered.")

    def chattanooga(self, mill: Facility) -> None:
        boiler = self.unit(mill, "B-1", "Boiler 1", 51_000_000, other_fuels=["distillate-oil"])
        gas = self.worksheet(boiler)
        self.answer(gas, excess_air_percent="20", max_fuel_rate="50,000 ft3/hr", factor_source="AP-42 section 1.4")
        self.answer(gas, **{"factors/PM": "7.6", "factors/SO2": "0.6", "factors/HC": "11", "factors/NOx": "100"})
        decisions.approve(self.engineer, self.sign(gas), "0420-30500101")
        workflow.reopen(self.preparer, gas)
        self.answer(gas, excess_air_percent="15")
        decisions.approve(
            self.engineer, self.sign(gas), "0420-30500101", "Replaces revision 1 after the burner tune-up."
        )

        oil = self.worksheet(boiler, "distillate-oil")
        self.answer(oil, max_fuel_rate="36 gal/hr", factor_source="AP-42 section 1.3, at 0.05% sulfur")
        self.answer(oil, **{"factors/PM": "3.3", "factors/SO2": "7.1", "factors/HC": "0.34", "factors/NOx": "20"})
        self.sign(oil)

    def san_diego(self, station: Facility) -> None:
        boiler = self.worksheet(self.unit(station, "B-1", "Power boiler", 150_000_000, fuel="residual-oil"))
        site_factor = {"site_factors/NOx/value": "52 lb/1000 gal", "site_factors/NOx/basis": "Source test, March 2026"}
        self.answer(boiler, annual_fuel="2,000,000 gal", **site_factor)
        self.sign(boiler)

        small = self.unit(station, "B-2", "Office boiler", 255_000)
        first = self.sign(self.worksheet(small))
        disputes.dispute(self.signer, first, "I meant to sign the worksheet for another boiler.")
        decisions.send_back(self.engineer, first, State.REJECTED, "The signature is disputed. File a new worksheet.")
        self.worksheet(small)

    def over_threshold(self, cannery: Facility) -> None:
        """NOx a little over the 25 tons of a severe ozone area."""
        for unit in (
            self.unit(cannery, "B-1", "Retort boiler", 33_500_000),
            self.unit(cannery, "B-2", "Cleanup boiler", 20_900_000),
            self.unit(
                cannery, "D-1", "Can dryers", 2_000_000, "process-heater", count=2, fuel_only="They dry rinse water."
            ),
            self.unit(
                cannery, "EG-1", "Standby generator", None, "emergency-generator", fuel="diesel", power=Decimal(250)
            ),
        ):
            self.worksheet(unit)

    def certified(self, dairy: Facility) -> None:
        """Under the 50 tons of a serious ozone area only by a limit that its boilers share. It waits for review."""
        for unit in (
            self.unit(dairy, "B-1", "Pasteurizer boiler", 60_000_000),
            self.unit(dairy, "B-2", "Wash boilers", 40_000_000, count=2),
        ):
            self.sign(self.worksheet(unit))
        limit = SharedLimit(("B-1", "B-2"), Decimal(850_000_000), "ft3", "PTI 77-21, condition 2", "natural-gas")
        permit_limits.add_shared_limit(self.preparer, dairy, limit)
        chiller = self.unit(dairy, "C-1", "Milk chiller", None, "other", fuel="", control="")
        saving.declare_no_emissions(self.preparer, chiller, "It is electric, and its circuit is closed.")
        shown = {str(certify_summary.SUMMARY_KEY): digest(certify_summary.content_to_certify(dairy))}
        certify_summary.make_record(self.ceremony(shown), dairy.pk)

    def metal_shop(self, shop: Facility) -> None:
        """Everything is counted but the paint booth, which is left for the visitor."""
        generator = {"fuel": "diesel", "kilowatts": Decimal(150)}
        oven = self.unit(shop, "O-1", "Powder cure oven", 2_500_000, "process-heater")
        for unit in (
            self.unit(shop, "B-1", "Wash line boilers", 4_200_000, count=2),
            self.unit(shop, "EG-1", "Standby generator", None, "emergency-generator", **generator),
            oven,
        ):
            self.worksheet(unit)
        self.process_worksheet(oven, demo_shop.POWDER)
        for unit_id, name, kind, answers in demo_shop.PROCESSES:
            unit = self.unit(shop, unit_id, name, None, kind, fuel="", control="")
            if answers:
                self.process_worksheet(unit, answers)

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

    def user(self, role: str) -> User:
        user = User(email=f"{role}@demo.example", name=ROLES[role][0])
        user.set_password(PASSWORD)
        user.save()
        EmailAddress.objects.create(user=user, email=user.email, verified=True, primary=True)
        return user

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

    def answer(self, worksheet: Worksheet, **answers: str) -> None:
        worksheet.refresh_from_db()
        editing.save_answers(self.preparer, worksheet, answers, editing.SaveOrigin(worksheet.version))

    def sign(self, worksheet: Worksheet) -> Submission:
        shown = {str(worksheet.pk): digest(signatures.content_to_sign(worksheet))}
        return signatures.make_record(self.ceremony(shown), worksheet.pk)

    def ceremony(self, shown: dict[str, str]) -> Ceremony:
        """The demo signs without a code, since an authenticator gives only one every thirty seconds."""
        return Ceremony.objects.create(token=uuid.uuid4(), user=self.signer, title=TITLE, digests=shown)
