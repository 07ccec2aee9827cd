from django.contrib.auth import get_user

from tests.drafts.test_results import words
from worksheets.models import Event

NEW = "new@agency.example"


def who(client):
    """The address of whoever is signed in there."""
    return getattr(get_user(client), "email", None)


def said(page, status):
    assert page.status_code == status
    return words(page.text)


def logged(action):
    return [event.detail for event in Event.objects.filter(action=action)]
