"""Template filters that ask something of an agency."""

from django import template

from worksheets.services.paper import waits

register = template.Library()
register.filter("waits", waits.of)
