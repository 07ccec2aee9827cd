"""Who belongs to a company or an agency. Agency staff come only from an invitation or the operator's command."""

from datetime import timedelta
from typing import Any

from allauth.account.models import EmailAddress
from django.db.models import QuerySet
from django.utils import timezone

from worksheets.errors import Refusal
from worksheets.models import Agency, AgencyStaff, Company, Invitation, Membership, State, User, Worksheet
from worksheets.services.accounts import mfa_policy, providers, restored_access, signing_authority
from worksheets.services.core import access, events, rate_limits
from worksheets.services.core.transactions import writing
from worksheets.services.mail import outbox

INVITATION_DAYS = 14
Organization = Company | Agency
Member = Membership | AgencyStaff


def members_of(organization: Organization) -> QuerySet[Membership] | QuerySet[AgencyStaff]:
    return organization.memberships.all() if isinstance(organization, Company) else organization.staff.all()


def invite(user: User, organization: Organization, email: str, role: str = "", is_admin: bool = False) -> Invitation:
    access.require_account(user, "invite someone")
    email = email.lower()
    rate_limits.spend(f"invite:{user.pk}", 50, timedelta(hours=1), "invitations")
    with writing():
        _require_admin(user, organization)
        if members_of(organization).filter(user__email=email).exists():
            raise Refusal(f"{email} is already with {organization}.", "email")
        organization.invitations.filter(email=email).delete()
        expires_at = timezone.now() + timedelta(days=INVITATION_DAYS)
        invitation = organization.invitations.create(
            email=email, role=role, is_admin=is_admin, invited_by=user, expires_at=expires_at
        )
        events.log("invited", user, email=email, role=role, is_admin=is_admin, **_organization_id(organization))
        outbox.notify([email], "invitation", invitation=invitation, days=INVITATION_DAYS)
    return invitation


def cancel_invitation(user: User, organization: Organization, invitation_id: int) -> None:
    with writing():
        _require_admin(user, organization)
        if organization.invitations.filter(pk=invitation_id).delete()[0]:
            events.log("invitation-cancelled", user, invitation=invitation_id, **_organization_id(organization))


def invitations_for(user: User) -> QuerySet[Invitation]:
    """Someone whom a provider signed in sees none, since only its own agency trusts it to verify an address."""
    return Invitation.objects.none() if providers.is_signed_in_by_provider(user) else addressed_to(user)


def addressed_to(user: User) -> QuerySet[Invitation]:
    verified = EmailAddress.objects.filter(user=user, verified=True).values("email")
    return open_invitations().filter(email__in=verified).select_related("company", "agency", "invited_by")


def open_invitations() -> QuerySet[Invitation]:
    return Invitation.objects.filter(expires_at__gt=timezone.now(), pk__gt=restored_access.last_ended("invitation"))


def answer_invitation(user: User, invitation: Invitation, accept: bool) -> None:
    with writing():
        if not invitations_for(user).filter(pk=invitation.pk).delete()[0]:
            raise Refusal("That invitation has expired or been cancelled. Ask for a new one.")
        if not accept:
            return
        organization = invitation.company or invitation.agency
        assert organization
        terms: dict[str, Any] = {
            "is_admin": invitation.is_admin,
            **({"role": invitation.role} if invitation.company else {}),
        }
        members_of(organization).get_or_create(user=user, **_organization_id(organization), defaults=terms)
        events.log("joined", user, **terms, **_organization_id(organization))


def change_role(user: User, organization: Organization, member_id: int, role: str, is_admin: bool) -> None:
    with writing():
        member = _member_to_change(user, organization, member_id, stays_admin=is_admin)
        member.is_admin = is_admin
        if isinstance(member, Membership):
            member.role = role
            if role != Membership.Role.SIGNER:
                _stop_signing(user, member, "No longer a signer for the company.")
        member.save()
        events.log(
            "role-changed", user, person=member.user_id, role=role, is_admin=is_admin, **_organization_id(organization)
        )


def remove_member(user: User, organization: Organization, member_id: int) -> None:
    with writing():
        _end_membership(user, organization, _member_to_change(user, organization, member_id, stays_admin=False))


def leave_company(user: User, company: Company) -> None:
    """Its only member can leave too. The company then stays, with nobody in it, for the records that refer to it."""
    access.require_account(user, "leave a company")
    with writing():
        member = access.require_member(user, company)
        if company.memberships.exclude(pk=member.pk).exists():
            _require_another_admin(company, member)
        _end_membership(user, company, member)


def _end_membership(actor: User, organization: Organization, member: Member) -> None:
    if isinstance(member, Membership):
        _stop_signing(actor, member, "Left the company." if member.user == actor else "Removed from the company.")
    else:
        member.agency.submissions.filter(state=State.SUBMITTED, assignee=member.user).update(assignee=None)
    member.delete()
    organization.invitations.filter(invited_by=member.user).delete()  # or they could let themselves back in
    organization.invitations.filter(email=member.user.email).delete()
    events.log("removed", actor, person=member.user_id, **_organization_id(organization))


def rename(user: User, name: str) -> None:
    """Signatures keep the name that the agency checked, until the signer asks for authority again."""
    with writing():
        events.log("renamed", user, to=name)
        user.name = name
        user.save(update_fields=["name"])


def save_agency(user: User, agency: Agency) -> None:
    with writing():
        access.require_staff(user, agency, admin=True)
        mfa_policy.set_requirement(user, agency, agency.requires_authenticator)
        agency.save(update_fields=["address", "phone", "email", "website", "certification"])
        events.log("agency-edited", user, agency=agency.pk, certification=agency.certification)


def create_administrator(agency: Agency, email: str, name: str) -> User:
    """The operator's command calls this. A new account has no password until its owner sets one."""
    with writing():
        user = account_of_owner(email.lower(), name)
        AgencyStaff.objects.update_or_create(user=user, agency=agency, defaults={"is_admin": True})
        events.log("administrator-created", None, person=user.pk, agency=agency.pk)
    return user


def account_of_owner(email: str, name: str) -> User:
    """The account for someone who is known to own this address, made now if need be. Call this inside `writing()`."""
    user, _ = User.objects.get_or_create(email=email, defaults={"name": name})
    if not EmailAddress.objects.filter(user=user, email=email, verified=True).exists():
        # Anyone can register an address that is not theirs; such an account must not inherit the post.
        user.name = name
        user.set_unusable_password()
        user.save()
        EmailAddress.objects.update_or_create(user=user, email=email, defaults={"verified": True, "primary": True})
    return user


def _member_to_change(user: User, organization: Organization, member_id: int, stays_admin: bool) -> Member:
    _require_admin(user, organization)
    member = members_of(organization).filter(pk=member_id).first()
    if member is None:
        raise Refusal(f"That person is no longer with {organization}.")
    if not stays_admin:
        _require_another_admin(organization, member)
    return member


def _require_another_admin(organization: Organization, member: Member) -> None:
    if not members_of(organization).filter(is_admin=True).exclude(pk=member.pk).exists():
        raise Refusal(f"{organization} needs an administrator. Make someone else one first.")


def _stop_signing(user: User, membership: Membership, reason: str) -> None:
    signing_authority.revoke_all(user, membership.company.authorities.filter(user=membership.user), reason)
    waiting = Worksheet.objects.filter(equipment__facility__company=membership.company, handed_to=membership.user)
    waiting.update(handed_to=None)


def _require_admin(user: User, organization: Organization) -> None:
    if isinstance(organization, Company):
        access.require_member(user, organization, admin=True)
    else:
        access.require_staff(user, organization, admin=True)


def _organization_id(organization: Organization) -> dict[str, Any]:
    return {"company_id" if isinstance(organization, Company) else "agency_id": organization.pk}


def describe_sign_in(post: AgencyStaff) -> str:
    """How one of an agency's staff signs in, for its administrators to read."""
    ways = []
    if providers.is_linked(post) and providers.access_outside_agency(post.user, post.agency_id) is None:
        ways.append(f"through {post.agency}")
    if post.user.has_usable_password():
        ways.append(_describe_password_sign_in(post))
    return f"Signs in {', or '.join(ways)}" if ways else "Has not set up a way to sign in yet"


def _describe_password_sign_in(post: AgencyStaff) -> str:
    if signing_authority.authenticator(post.user):
        return "with a password and an authenticator"
    if post.agency.requires_authenticator:
        return "with a password, and must set up an authenticator"
    return "with a password alone"
