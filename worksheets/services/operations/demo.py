"""The demo's accounts, which are named for their roles, and loading its sample data."""

from concurrent.futures import ThreadPoolExecutor

from allauth.account.models import EmailAddress
from allauth.mfa.totp.internal import auth as totp
from allauth.mfa.utils import decrypt
from django.core.cache import cache

from worksheets.documents.pdf import pdf_workers
from worksheets.errors import Refusal
from worksheets.models import (
    Agency,
    AgencyStaff,
    Installation,
    User,
)
from worksheets.models.accounts import OTHER_AGENCY
from worksheets.services.accounts import signing_authority
from worksheets.services.core.transactions import writing
from worksheets.services.operations import demo_actions, demo_plants

PASSWORD = "demo-password"
ROLES = {
    "preparer": ("Demo Preparer", "Fills in worksheets for two companies."),
    "signer": ("Demo Signer", "Certifies and submits them, and runs the company's account."),
    "engineer": ("Demo Engineer", "Reviews, returns and approves, at all three agencies."),
    "administrator": ("Demo Administrator", "Grants signing authority and publishes factor tables."),
}
TITLE = demo_actions.TITLE


def account(role: str) -> User:
    return User.objects.get(email=f"{role}@demo.example")


def password_of(user: User) -> str:
    """The demo's password, or blank for an account that a visitor made."""
    return PASSWORD if user.email in (f"{role}@demo.example" for role in ROLES) else ""


def current_code(user: User) -> str:
    """An authenticator code that would be accepted now, so that a visitor needs no phone."""
    device = signing_authority.authenticator(user)
    if device is None:
        return ""
    _, now, soon = totp.yield_hotp_counters_from_time()
    codes = (totp.format_hotp_value(totp.hotp_value(decrypt(device.data["secret"]), step)) for step in (now, soon))
    return next((code for code in codes if not cache.get(device.wrap()._get_used_cache_key(code))), "")


def set_up_authenticator(user: User) -> None:
    if signing_authority.authenticator(user) is None:
        totp.TOTP.activate(user, totp.generate_totp_secret())


def load() -> None:
    """Load the sample data, unless it is there already. What visitors do is kept from one run to the next."""
    with writing():
        if Installation.objects.filter(is_demo=True).exists():
            return
        if User.objects.exists():
            raise Refusal("This folder or database holds real data. Set PTECALC_DATA_DIR to an empty folder.")
        Installation.objects.update(is_demo=True)
        users = {role: _create_account(role) for role in ROLES}
        set_up_authenticator(users["signer"])
        for agency in Agency.objects.exclude(pk=OTHER_AGENCY):
            AgencyStaff.objects.create(user=users["engineer"], agency=agency)
            AgencyStaff.objects.create(user=users["administrator"], agency=agency, is_admin=True)
        with ThreadPoolExecutor(pdf_workers.worker_count()) as pdf_threads:
            demo_plants.build(demo_actions.Actions(**users, pdf_threads=pdf_threads))


def _create_account(role: str) -> User:
    user = User(email=f"{role}@demo.example", name=ROLES[role][0])
    user.set_password(PASSWORD)
    user.save()
    EmailAddress.objects.create(user=user, email=user.email, verified=True, primary=True)
    return user
