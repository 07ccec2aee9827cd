"""The recommended conditions on the what-if's page, asking for them, and entering them when the permit comes."""

from dataclasses import dataclass
from typing import Any

from django.contrib import messages
from django.http import HttpResponseBase
from django.shortcuts import redirect

from worksheets.errors import FACILITY_CHANGED
from worksheets.major_source.permit_request import PermitRequest
from worksheets.major_source.plan.search import USUAL_MARGIN, Plan, find_plan
from worksheets.major_source.summary import Summary
from worksheets.major_source.verdict import INCOMPLETE
from worksheets.major_source.wording import check_label
from worksheets.models import Facility
from worksheets.services.core import access
from worksheets.services.facility import proposals, summaries
from worksheets.web.core.forms import form_page, posted
from worksheets.web.core.permissions import BOTH, WRITE, Request, signed_in
from worksheets.web.facility.plan_forms import ConditionsForm, MarginForm, PermitForm, packed, unpacked


@dataclass
class PlanSection:
    """The conditions on the page: those that were sent, or else those already asked for, or else the recommended."""

    margin: MarginForm
    form: ConditionsForm | None
    found: Plan | None = None  # if the page shows a recommendation
    is_asked_for: bool = False  # the page shows the facility's stored proposals

    @classmethod
    def for_page(cls, request: Request, summary: Summary) -> "PlanSection":
        margin = MarginForm(request.GET if "below" in request.GET else None, initial={"below": USUAL_MARGIN})
        if "conditions" in request.POST:
            return cls(margin, ConditionsForm(summary.request_for(unpacked(request.POST["conditions"])), request.POST))
        if summary.request and not margin.is_bound:
            return cls(margin, ConditionsForm(summary.request, None), is_asked_for=True)
        found = find_plan(summary, margin.cleaned_data["below"] if margin.is_valid() else USUAL_MARGIN)
        return cls(margin, ConditionsForm(found.request, None) if found.request else None, found)

    def context(self) -> dict[str, Any]:
        tried = self._tried()
        if tried is None or self.form is None:
            return {"plan": self}
        after, now = tried.after, tried.facility
        checks = zip(after.check(now.totals), after.checks, after.worst_checks, strict=True)
        totals = [(check_label(then), before, then, worst) for before, then, worst in checks if worst.tons is not None]
        by_position = dict(zip(self.form.kept, tried.conditions, strict=False)) if self.form.is_bound else {}
        return {
            "plan": self,
            "tried": tried,
            "plan_rows": [
                row._replace(condition=by_position.get(at, row.condition)) for at, row in enumerate(self.form.rows)
            ],
            "plan_totals": totals,
            "worst_differs": any(then.shown != worst.shown for _, _, then, worst in totals),
            "left_to_answer": after.open_questions if after.verdict == INCOMPLETE else [],
        }

    def _tried(self) -> PermitRequest[Summary] | None:
        """The conditions as the person has adjusted them. None if there are none, or if some amount cannot be read."""
        if self.form is None or not self.form.is_bound:
            return self.form.request if self.form else None
        if not self.form.is_valid():
            return None
        shown = self.form.request
        return PermitRequest(shown.facility, list(self.form.kept.values()), shown.granting)


def ask_if_pressed(request: Request, facility: Facility, section: PlanSection) -> HttpResponseBase | None:
    """Store the conditions that were sent as proposed, if that is the button that was pressed."""
    form = section.form
    if "ask" not in request.POST or form is None or not form.is_valid():
        return None
    with form.refusals():
        proposals.ask_for(request.user, facility, list(form.kept.values()))
        done = "The conditions are saved as proposed. They go to the agency with your packet or certified summary."
        messages.success(request, done if form.kept else "No condition is proposed now.")
        return redirect(facility)
    return None


@signed_in(access.facilities, BOTH, guests=True)
def permit_page(request: Request, facility: Facility) -> HttpResponseBase:
    summary = summaries.facility_summary(facility)
    if summary.request is None:
        messages.info(request, "No condition is proposed. Enter a permit's limits here.")
        return redirect("limits", facility.pk)
    if request.method == "POST" and request.POST.get("conditions") != packed(summary.request.proposals):
        messages.warning(request, FACILITY_CHANGED)
        return redirect("permit_granted", facility.pk)
    form = PermitForm(summary.request, posted(request))

    def save(data: dict[str, Any]) -> HttpResponseBase:
        count = proposals.enter_permit(request.user, facility, summary, form.granted)
        on_drafts = f" They are on {count} draft worksheet{'s' * (count != 1)}, ready to sign." if count else ""
        messages.success(request, f"The permit's conditions are entered, and the verdict counts them.{on_drafts}")
        return redirect(facility)

    moved = summary.request.granting.change(dict.fromkeys(summary.request.applied, "1")).moved_unit_ids
    return form_page(
        request, form, save, "facility/permit_granted.html", facility=facility, within=facility, moved=moved
    )


@signed_in(access.facilities, WRITE, guests=True)
def remove_proposal(request: Request, facility: Facility, number: int) -> HttpResponseBase:
    proposals.remove_proposal(request.user, facility, number)
    messages.success(request, "The proposed condition is removed.")
    return redirect("limits", facility.pk)
