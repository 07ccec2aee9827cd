"""Settings. Reading them writes nothing; docs/operations.md lists the environment variables."""

import os
from pathlib import Path
from urllib.parse import urlsplit

import platformdirs
from csp.constants import NONE, SELF
from django.utils.functional import lazy

from ptecalc import environment
from worksheets import assets
from worksheets.keyfiles import SESSION_SECRET, secret

DEMO = environment.text("PTECALC_DEMO") == "1"  # `ptecalc demo` sets it, and every other way in clears it
DEBUG = False
DATA_DIR = (
    Path(
        environment.text("PTECALC_DATA_DIR") or platformdirs.user_data_dir("ptecalc-demo" if DEMO else "ptecalc", False)
    )
    .expanduser()
    .absolute()
)
KEYS_DIR = DATA_DIR / "keys"
CACHE_DIR = DATA_DIR / "cache"
SECRET_KEY = lazy(secret, str)(KEYS_DIR / SESSION_SECRET)

# Addresses and transport
SITE_URL = "http://127.0.0.1:8000" if DEMO else environment.site_url()
_HTTPS = SITE_URL.startswith("https://")
ALLOWED_HOSTS = [urlsplit(SITE_URL).hostname, "127.0.0.1", "localhost", "[::1]"]
CSRF_TRUSTED_ORIGINS = [SITE_URL]
ALLAUTH_TRUSTED_PROXY_COUNT = environment.number("PTECALC_PROXY_COUNT", 1 if _HTTPS else 0)
SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https") if ALLAUTH_TRUSTED_PROXY_COUNT else None
SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = _HTTPS
SECURE_SSL_HOST = urlsplit(SITE_URL).netloc
SECURE_HSTS_SECONDS = 365 * 24 * 3600 if _HTTPS else 0
SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = _HTTPS
CSRF_COOKIE_HTTPONLY = True
CSRF_FAILURE_VIEW = "worksheets.web.core.kept_typing.csrf_failure"
SESSION_COOKIE_AGE = 7 * 24 * 3600
CONTENT_SECURITY_POLICY = {
    "DIRECTIVES": {
        "default-src": [SELF],
        "img-src": [SELF, "data:"],
        "object-src": [NONE],
        "base-uri": [NONE],
        "form-action": [SELF],
        "frame-ancestors": [NONE],
    }
}

INSTALLED_APPS = [
    "worksheets",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.messages",
    "django.contrib.humanize",
    "worksheets.web.core.static.StaticFiles",
    "allauth",
    "allauth.account",
    "allauth.mfa",
    "allauth.socialaccount",  # for its OpenID Connect client; its pages are not routed, and its tables stay empty
    "crispy_forms",
    "crispy_bootstrap5",
    "bootstrap",
    "django_htmx",
]
MIDDLEWARE = [
    "worksheets.web.core.middleware.RequestMiddleware",
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "worksheets.web.core.middleware.CompressPages",
    "csp.middleware.CSPMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "worksheets.web.core.middleware.AccessRuleMiddleware",  # before anything reads the request's body
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "allauth.account.middleware.AccountMiddleware",
    "worksheets.web.core.guests.GuestMiddleware",
    "django_htmx.middleware.HtmxMiddleware",
    "worksheets.web.accounts.sign_in.session_rules.SessionRulesMiddleware",
    "worksheets.web.core.visitor_limits.VisitorLimitsMiddleware",
]
ROOT_URLCONF = "ptecalc.urls"
WSGI_APPLICATION = "ptecalc.wsgi.application"

DATABASES = {"default": environment.database(DATA_DIR)}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"
# In the database, so that every app server shares rate limits and used authenticator codes.
CACHES = {"default": {"BACKEND": "worksheets.services.core.cache.SignedCache", "LOCATION": "cache"}}
SESSION_ENGINE = "worksheets.services.core.sessions"

# Pages
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [assets.TEMPLATES],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "worksheets.web.core.context.site",
                "worksheets.web.core.context.sign_in",
            ],
            "builtins": [
                "worksheets.documents.filters",
                "worksheets.web.core.filters",
                "worksheets.web.core.term_links",
                "worksheets.web.drafts.results.filters",
            ],
        },
    }
]
CRISPY_ALLOWED_TEMPLATE_PACKS = CRISPY_TEMPLATE_PACK = "bootstrap5"
MESSAGE_STORAGE = "django.contrib.messages.storage.cookie.CookieStorage"
LANGUAGE_CODE = "en-us"
USE_I18N = False
TIME_ZONE = "UTC"  # records are shown in their agency's zone
DATA_UPLOAD_MAX_NUMBER_FIELDS = 5_000

STATIC_URL = "/static/"
STATIC_ROOT = CACHE_DIR / "static"
STATICFILES_DIRS = [assets.STATIC]
STATICFILES_FINDERS = [
    "django.contrib.staticfiles.finders.FileSystemFinder",
    "django.contrib.staticfiles.finders.AppDirectoriesFinder",
    "worksheets.web.core.static.FontFinder",
]
STORAGES = {"staticfiles": {"BACKEND": "whitenoise.storage.CompressedManifestStaticFilesStorage"}}
if DEMO:  # it serves only this computer, so compressing the files would just slow its start
    STORAGES["staticfiles"]["BACKEND"] = "django.contrib.staticfiles.storage.ManifestStaticFilesStorage"
WHITENOISE_KEEP_ONLY_HASHED_FILES = True
WHITENOISE_SKIP_COMPRESS_EXTENSIONS = ["map", "woff2", "png"]

# Accounts
AUTH_USER_MODEL = "worksheets.User"
AUTHENTICATION_BACKENDS = ["allauth.account.auth_backends.AuthenticationBackend"]
PASSWORD_HASHERS = ["worksheets.services.accounts.passwords.Hasher"]
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": "django.contrib.auth.password_validation.MinimumLengthValidator", "OPTIONS": {"min_length": 12}},
    {"NAME": "django.contrib.auth.password_validation.CommonPasswordValidator"},
]
LOGIN_URL = "account_login"
LOGIN_REDIRECT_URL = "home"
ACCOUNT_ADAPTER = "worksheets.web.accounts.allauth_adapters.AccountAdapter"
ACCOUNT_SIGNUP_FORM_CLASS = "worksheets.web.accounts.signup.SignupForm"
ACCOUNT_USER_MODEL_USERNAME_FIELD = None
ACCOUNT_LOGIN_METHODS = {"email"}
ACCOUNT_SIGNUP_FIELDS = ["email*", "password1*"]
ACCOUNT_EMAIL_VERIFICATION = "mandatory"
ACCOUNT_EMAIL_VERIFICATION_BY_CODE_ENABLED = True
ACCOUNT_EMAIL_VERIFICATION_SUPPORTS_RESEND = True
ACCOUNT_EMAIL_UNKNOWN_ACCOUNTS = False
ACCOUNT_EMAIL_SUBJECT_PREFIX = ""
ACCOUNT_CHANGE_EMAIL = True
ACCOUNT_EMAIL_NOTIFICATIONS = True  # tells the old address when the address changes
ACCOUNT_REAUTHENTICATION_REQUIRED = True
ACCOUNT_SESSION_REMEMBER = True
MFA_ADAPTER = "worksheets.web.accounts.allauth_adapters.MFAAdapter"
MFA_SUPPORTED_TYPES = ["totp", "recovery_codes"]
MFA_TOTP_ISSUER = "ptecalc"
MFA_TOTP_TOLERANCE = 1
OIDC_PROVIDERS = {} if DEMO else environment.providers()
SOCIALACCOUNT_ADAPTER = "worksheets.web.accounts.sign_in.transport.SocialAccountAdapter"
SOCIALACCOUNT_STORE_TOKENS = False

MOST_GUESTS = environment.number("PTECALC_GUESTS", 1_000)  # visitors with work but no account; 0 turns that off
PDFS_AT_ONCE = environment.number("PTECALC_PDFS_AT_ONCE", min(os.cpu_count() or 1, 4), least=1)  # in each worker

# Email: everything goes to the outbox, which alone talks to the mail server.
EMAIL_BACKEND = "worksheets.services.mail.outbox.Backend"
SMTP = {} if DEMO else environment.smtp()
DEFAULT_FROM_EMAIL = environment.from_email()

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"plain": {"()": "ptecalc.logs.Formatter"}},
    "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "plain"}},
    "root": {"handlers": ["stderr"], "level": "WARNING"},
    "loggers": {
        "django": {"handlers": [], "level": "WARNING"},
        "django.request": {"level": "ERROR"},
        "ptecalc.requests": {"level": "WARNING" if DEMO else "INFO"},
        # They narrate every flaw in a file that we then refuse in our own words.
        "pyhanko": {"level": "CRITICAL"},
        "pyhanko_certvalidator": {"level": "CRITICAL"},
        "fontTools": {"level": "ERROR"},
    },
}
