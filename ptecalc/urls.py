from django.urls import include, path

from worksheets.web.accounts.sign_in import pages

urlpatterns = [
    # Not `allauth.urls`, which would add pages for signing up with an identity, and for connecting one to any account.
    path("accounts/", include("allauth.account.urls")),
    path("accounts/2fa/", include("allauth.mfa.urls")),
    path("accounts/2fa/required/", pages.authenticator_required, name="authenticator_required"),
    path("accounts/oidc/<slug:agency_id>/login/", pages.start_provider_sign_in, name="provider_sign_in"),
    path("accounts/oidc/<slug:agency_id>/login/callback/", pages.callback, name="provider_callback"),
    path("", include("worksheets.web.urls")),
]

handler400 = "worksheets.web.core.errors.bad_request"
handler403 = "worksheets.web.core.errors.forbidden"
handler404 = "worksheets.web.core.errors.not_found"
handler500 = "worksheets.web.core.errors.server_error"
