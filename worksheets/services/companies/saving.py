"""Creating, editing and retiring companies, facilities and equipment."""

from django.utils import timezone

from worksheets.catalog import forms_of
from worksheets.errors import Refusal
from worksheets.major_source.thresholds.counties import County, zip_area
from worksheets.models import Company, Equipment, Facility, Membership, State, User, Worksheet
from worksheets.services.companies import locations
from worksheets.services.core import access, events
from worksheets.services.core.transactions import writing
from worksheets.services.drafts import equipment_from_answers, filling, starting, updating, workflow

_ENDED = (State.DISCARDED, State.WITHDRAWN, State.REJECTED, State.RESCINDED)


def save_company(user: User, company: Company) -> Company:
    """Whoever creates a company administers it. They still need an agency's authority before they can sign."""
    with writing():
        if is_new := company.pk is None:
            access.require_account(user, "add another company")
            company.save()
            Membership.objects.create(user=user, company=company, role=Membership.Role.SIGNER, is_admin=True)
        else:
            access.require_member(user, company, admin=True)
            company.save(update_fields=["name"])
        events.log("company-created" if is_new else "company-edited", user, company=company.pk, name=company.name)
    return company


def save_facility(user: User, facility: Facility) -> Facility:
    with writing():
        access.require_member(user, facility.company)
        moved = Facility.objects.filter(pk=facility.pk).exclude(agency=facility.agency).exists()
        if moved:
            _require_free_to_move(facility)
        facility.save()
        events.log("facility-saved", user, facility=facility.pk, name=facility.name, area=facility.area)
    return facility


def locate_facility(user: User, facility: Facility, zip_code: str, county: County) -> Facility:
    """Save a facility at this ZIP code and county. If it has chosen no agency of this site, it gets the county's."""
    if outside := locations.outside_its_territory(facility.agency, county.state, county):
        raise Refusal(f"{outside} Check the ZIP code. For a plant there, start again from Home.", "zip_code")
    if zip_code != facility.zip_code:
        postal_area = zip_area(zip_code)
        facility.city = postal_area.city if postal_area else ""
    facility.zip_code, facility.state = zip_code, county.state
    locations.move_to_county(facility, county)
    if facility.agency.is_other and not (facility.pk and facility.submissions.exists()):
        facility.agency = locations.agency_for(county)
    return save_facility(user, facility)


def _require_free_to_move(facility: Facility) -> None:
    """A facility can change its agency only while it has signed nothing, and has no draft on the old agency's forms."""
    held = Worksheet.objects.filter(equipment__facility=facility).exclude(state=State.DISCARDED)
    if facility.submissions.exists():
        raise Refusal("The agency cannot change once the facility has signed records.", "agency")
    if foreign := held.exclude(form_id__in=[form.id for form in forms_of(facility.agency_id)]).first():
        raise Refusal(
            f"The agency cannot change while the facility has drafts on the old agency's forms, such as “{foreign}”. "
            "Discard those first, or add another facility.",
            "agency",
        )


def save_equipment(user: User, equipment: Equipment) -> Equipment:
    with writing():
        access.require_member(user, equipment.facility.company)
        others = equipment.facility.equipment.exclude(pk=equipment.pk).values_list("unit_id", flat=True)
        if equipment.unit_id.casefold() in map(str.casefold, others):
            raise Refusal(f"This facility already has a unit {equipment.unit_id}. Choose another ID.", "unit_id")
        had_a_question = bool(equipment.open_question)
        equipment.open_question = ""  # whoever saves its record has settled it
        change_equipment(user, equipment)
        if had_a_question and equipment.in_service and not equipment.worksheets.exists():
            starting.start_from_the_record(user, equipment)
    return equipment


def change_equipment(user: User, equipment: Equipment) -> None:
    """Save a changed equipment record, and carry the change into its drafts. Call this inside `writing()`."""
    before = Equipment.objects.filter(pk=equipment.pk).first()
    if equipment.fuels:
        equipment.no_emissions = ""
    equipment.follows_worksheet = False
    equipment.save()
    if before and equipment.in_service:
        updating.follow_equipment(user, before, equipment)
    events.log("equipment-saved", user, equipment=equipment.pk, unit_id=equipment.unit_id)


def declare_no_emissions(user: User, equipment: Equipment, reason: str) -> None:
    """Record that a unit emits nothing. A blank reason takes the statement back."""
    with writing():
        access.require_member(user, equipment.facility.company)
        equipment.refresh_from_db()
        if reason and equipment.fuels:
            raise Refusal(f"{equipment.unit_id} burns fuel, so it has emissions. If it can no longer run, retire it.")
        if reason and any(not each.is_left_out for each in equipment.worksheets.exclude(state__in=_ENDED)):
            raise Refusal(f"{equipment.unit_id} has a worksheet that counts. Discard or withdraw that first.")
        equipment.no_emissions = reason
        equipment.save(update_fields=["no_emissions"])
        events.log("no-emissions-declared", user, equipment=equipment.pk, reason=reason)


def set_retired(user: User, thing: Company | Facility | Equipment, retired: bool, reason: str = "") -> None:
    """Retiring takes a thing out of totals and stops new work on it. Its records stay, and it can be brought back.

    Equipment that is retired with no reason still prevents a verdict of "minor" if it could change that verdict.
    """
    with writing():
        if isinstance(thing, Company):
            access.require_member(user, thing, admin=True)
        else:
            access.require_member(user, (thing if isinstance(thing, Facility) else thing.facility).company)
        thing.retired_at = (thing.retired_at or timezone.now()) if retired else None
        thing.save(update_fields=["retired_at"])
        if isinstance(thing, Equipment):
            thing.retired_reason = reason if retired else ""
            thing.save(update_fields=["retired_reason"])
        events.log("retired" if retired else "restored", user, kind=thing._meta.model_name, id=thing.pk, reason=reason)


def correct_sizes(user: User, worksheet: Worksheet) -> None:
    """Put a worksheet's sizes on its unit's record. The unit's other drafts follow, as they do any edit of it."""
    with writing():
        workflow.reread(user, worksheet)
        workflow.require_editable(worksheet)
        for fact, size in equipment_from_answers.other_sizes(
            worksheet.equipment, filling.fill_worksheet(worksheet)
        ).items():
            setattr(worksheet.equipment, fact, size)
            if fact == "heat_input":
                worksheet.equipment.efficiency_is_assumed = False
        change_equipment(user, worksheet.equipment)
