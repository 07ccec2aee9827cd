"""Template filters that ask something of an agency."""

from django import template

from worksheets.services.review import wait_times

register = template.Library()
register.filter("waits", wait_times.of)
