"""The template filters with which pages show a worksheet's result."""

from django import template

from worksheets.calc.numbers import without_exponent
from worksheets.documents.content import Content
from worksheets.web.drafts.results import markup
from worksheets.web.drafts.results.lines import answers_of, lines_of
from worksheets.web.drafts.results.notes import notes_of
from worksheets.web.drafts.results.stored_messages import plainly
from worksheets.web.drafts.results.tons import TonsTable

register = template.Library()
register.filter("plainly", plainly)
register.filter("answers_of", answers_of)
register.filter("lines_of", lines_of)
register.filter("without_exponent", without_exponent)
register.filter("notes_of", notes_of)
register.filter("as_details", markup.as_details)
register.filter("as_rows", markup.as_rows)
register.filter("drivers_of", markup.drivers_of)


@register.filter
def tons_of(paper: Content) -> TonsTable:
    return TonsTable(paper)


@register.simple_tag(takes_context=True)
def draft_id(context: template.Context) -> int | None:
    """The id of the worksheet whose answers can be changed from this page, if there is one."""
    route = context["request"].resolver_match if "request" in context else None
    if route and route.url_name == "live":
        return int(route.kwargs["pk"])
    worksheet = context.get("worksheet")
    return worksheet.pk if worksheet and worksheet.editable else None
