from django.urls import include, path

from worksheets.web.sign_in import pages as sign_in

urlpatterns = [
    # Not `allauth.urls`, which would add pages for signing up with an identity, and for connecting one to any account.
    path("accounts/", include("allauth.account.urls")),
    path("accounts/2fa/", include("allauth.mfa.urls")),
    path("accounts/2fa/required/", sign_in.authenticator_required, name="authenticator_required"),
    path("accounts/oidc/<slug:agency_id>/login/", sign_in.begin, name="provider_sign_in"),
    path("accounts/oidc/<slug:agency_id>/login/callback/", sign_in.callback, name="provider_callback"),
    path("", include("worksheets.web.urls")),
]

handler400 = "worksheets.web.errors.bad_request"
handler403 = "worksheets.web.errors.forbidden"
handler404 = "worksheets.web.errors.not_found"
handler500 = "worksheets.web.errors.server_error"
