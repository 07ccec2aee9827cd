"""Released functions that started a draft in two steps."""

from django.db.models import Max

from worksheets.calc.factors import Tables
from worksheets.catalog.form import Form
from worksheets.models import Equipment, User, Worksheet
from worksheets.services.core import events
from worksheets.services.drafts.factor_changes import versions_in_use
from worksheets.services.drafts.starting import answers_from_record


def new_draft(user: User, equipment: Equipment, form: Form, fuel: str, tables: Tables) -> Worksheet:
    """A worksheet that is not yet saved."""
    return Worksheet(
        equipment=equipment,
        form_id=form.id,
        fuel=fuel,
        answers=answers_from_record(form, equipment.on(fuel)),
        factor_versions=versions_in_use(form, tables),
        preparer=user.name,
        created_by=user,
    )


def begin(user: User, worksheet: Worksheet) -> None:
    worksheet.save()
    events.log("started", user, worksheet, form=worksheet.form_id)


def last_part(equipment: Equipment) -> int:
    return equipment.worksheets.aggregate(last=Max("part"))["last"] or 0
