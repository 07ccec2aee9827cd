"""Shortcuts that exist only in the demo: its routes are not mounted otherwise, and each checks the database too."""

from django.conf import settings
from django.contrib import messages
from django.contrib.auth import login
from django.http import Http404, HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.urls import path

from worksheets.models import Installation, OutboxMessage, SigningAuthority
from worksheets.services.accounts import signing_authority
from worksheets.services.operations import demo
from worksheets.web.core.permissions import WRITE, Request, public, signed_in


def _require_demo() -> None:
    if not (settings.DEMO and Installation.objects.filter(is_demo=True).exists()):
        raise Http404


@public(WRITE, repeatable=True)  # each answer must carry its own session cookie
def sign_in(request: Request) -> HttpResponseBase:
    _require_demo()
    if (role := request.POST.get("role", "")) not in demo.ROLES:
        raise Http404
    login(request, demo.account(role))
    return redirect("home")


@public()
def mail(request: Request) -> HttpResponseBase:
    _require_demo()
    return render(request, "demo/mail.html", {"mail": OutboxMessage.objects.order_by("-pk")[:60]})


@signed_in()
def code(request: Request) -> HttpResponseBase:
    _require_demo()
    return HttpResponse(demo.current_code(request.user) or "wait a moment")


@signed_in(methods=WRITE)
def shortcut(request: Request) -> HttpResponseBase:
    """Stand in for the visitor's phone, and for the agency's check of who they are."""
    _require_demo()
    demo.set_up_authenticator(request.user)
    for asked in request.user.authorities.filter(status=SigningAuthority.Status.REQUESTED):
        administrator = demo.account("administrator")
        signing_authority.grant(administrator, asked, administrator.name, "Demo: no check", asked.agency.today())
        messages.success(request, f"You can now sign for {asked.company}.")
    return redirect("signing_setup")


urlpatterns = [
    path("sign-in/", sign_in, name="demo_sign_in"),
    path("mail/", mail, name="demo_mail"),
    path("code/", code, name="demo_code"),
    path("shortcut/", shortcut, name="demo_shortcut"),
]
