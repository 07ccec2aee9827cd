"""Signing authority: the signer asks and agrees, the agency checks and grants, and either can revoke."""

from datetime import date

from allauth.mfa.models import Authenticator
from django.db.models import QuerySet
from django.utils import timezone

from worksheets.errors import Refusal
from worksheets.models import Agency, Company, Membership, SignerAgreement, SigningAuthority, User
from worksheets.services.core import access, events
from worksheets.services.core.transactions import writing
from worksheets.services.mail import outbox

Status = SigningAuthority.Status
AGREEMENT = (
    "I will keep my password and authenticator to myself, and let nobody else use them. "
    "If I think that either is known to someone else, I will revoke my signing authority and tell the agency at once. "
    "I will read each receipt that this site sends me, and dispute any signature that I did not make. "
    "I agree that my electronic signature binds me just as my handwritten signature would."
)


def authenticator(user: User) -> Authenticator | None:
    return Authenticator.objects.filter(user=user, type=Authenticator.Type.TOTP).first()


def current_authority(user: User, company: Company, agency: Agency) -> SigningAuthority | None:
    """The authority that is requested or granted. There is at most one."""
    return user.authorities.filter(company=company, agency=agency).exclude(status=Status.REVOKED).first()


def require_authority(user: User, company: Company, agency: Agency) -> SigningAuthority:
    """This is checked afresh at every signing."""
    require_electronic(agency)
    _require_signer(user, company)
    authority = current_authority(user, company, agency)
    if authority is None or authority.status != Status.GRANTED:
        raise Refusal(f"You cannot sign for {company} until {agency} has confirmed your identity and authority.")
    return authority


def require_electronic(agency: Agency) -> None:
    if not agency.takes_submissions:
        who = "Your agency" if agency.is_other else str(agency)
        raise Refusal(f"{who} has no staff on this site to receive it. Print it and sign it by hand.")


def obstacle(user: User, company: Company, agency: Agency) -> str:
    """Why this person cannot sign now; blank if they can."""
    try:
        require_authority(user, company, agency)
    except Refusal as refusal:
        return str(refusal)
    return ""


def request_authority(user: User, company: Company, agency: Agency, title: str) -> SigningAuthority:
    """Accept the signer's agreement and ask the agency for authority."""
    with writing():
        _require_signer(user, company)
        if not company.facilities.filter(agency=agency).exists():
            raise Refusal(f"{company} has no facility that reports to {agency}.")
        require_electronic(agency)
        if existing := current_authority(user, company, agency):
            return existing
        agreement = SignerAgreement.objects.create(user=user, text=AGREEMENT)
        authority = user.authorities.create(
            company=company, agency=agency, agreement=agreement, name=user.name, title=title
        )
        events.log("authority-requested", user, authority=authority.pk, company=company.pk, agreement=AGREEMENT)
        outbox.notify(access.engineers(agency, admins=True), "authority_requested", authority=authority)
    return authority


def grant(user: User, authority: SigningAuthority, checked_by: str, method: str, checked_on: date) -> None:
    with writing():
        authority.refresh_from_db()
        access.require_staff(user, authority.agency, admin=True)
        if authority.user == user:
            raise Refusal("You cannot confirm your own identity. Ask another administrator.")
        if authority.status != Status.REQUESTED:
            raise Refusal(f"This request has already been {authority.status}.")
        if checked_on > authority.agency.today():
            raise Refusal("The date of the check cannot be in the future.", "checked_on")
        authority.status = Status.GRANTED
        authority.checked_by, authority.method, authority.checked_on = checked_by, method, checked_on
        authority.save()
        events.log("authority-granted", user, authority=authority.pk, by=checked_by, how=method, on=checked_on)
        outbox.notify([authority.user], "authority_granted", authority=authority)


def revoke(user: User, authority: SigningAuthority, reason: str) -> None:
    """The signer or the agency can revoke an authority. Declining a request is the same thing."""
    with writing():
        if authority.user != user:
            access.require_staff(user, authority.agency, admin=True)
        revoke_all(user, SigningAuthority.objects.filter(pk=authority.pk), reason)


def revoke_all(actor: User | None, authorities: QuerySet[SigningAuthority], reason: str) -> None:
    """Call this inside `writing()`, once the actor has been checked."""
    for authority in authorities.exclude(status=Status.REVOKED):
        authority.status, authority.revoked_at, authority.revoked_reason = Status.REVOKED, timezone.now(), reason
        authority.save()
        events.log("authority-revoked", actor, authority=authority.pk, reason=reason)
        recipients = [authority.user, *access.engineers(authority.agency, admins=True)]
        outbox.notify(recipients, "authority_revoked", authority=authority, actor=actor)


def authenticator_removed(user: User) -> None:
    """The agency vouched for the holder of that authenticator, not for whoever sets up the next."""
    with writing():
        events.log("authenticator-removed", user)
        revoke_all(user, user.authorities.all(), "The signer's authenticator was removed.")


def reset_authenticator(user: User) -> None:
    """The operator's command calls this, for someone who has lost their authenticator."""
    with writing():
        Authenticator.objects.filter(user=user).delete()
        events.log("authenticator-reset", None, person=user.pk)
        revoke_all(None, user.authorities.all(), "The site's operator removed the signer's authenticator.")


def _require_signer(user: User, company: Company) -> None:
    access.require_account(user, "sign")
    if access.require_member(user, company).role != Membership.Role.SIGNER:
        raise Refusal(f"You are a preparer for {company}, not a signer. Hand the worksheet to a signer.")
    if authenticator(user) is None:
        raise Refusal("Set up an authenticator app before you sign.")
