from django.urls import include, path

urlpatterns = [
    path("accounts/", include("allauth.urls")),
    path("", include("worksheets.web.urls")),
]

handler400 = "worksheets.web.errors.bad_request"
handler403 = "worksheets.web.errors.forbidden"
handler404 = "worksheets.web.errors.not_found"
handler500 = "worksheets.web.errors.server_error"
