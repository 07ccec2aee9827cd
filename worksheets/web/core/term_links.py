"""Template tags that link a term of the trade to its explanation on the Help page."""

from collections.abc import Iterable
from typing import Any

from django import template
from django.urls import reverse
from django.utils.html import format_html

from worksheets.catalog.glossary import definition_of

register = template.Library()


@register.simple_tag
def term(term_id: str, words: str = "") -> str:
    """A link to the term, in the page's own words or else by its name."""
    definition = definition_of(term_id)
    link = '<a class="term" href="{}#{}" title="{}">{}</a>'
    return format_html(link, reverse("help"), definition.id, definition.explanation, words or definition.short_term)


@register.inclusion_tag("parts/term_links.html")
def term_links(term_ids: Iterable[str]) -> dict[str, Any]:
    """A line of links to the terms that a question or a step uses."""
    return {"definitions": [definition_of(term_id) for term_id in term_ids]}
