"""What a person's roles add to the navigation. It takes two queries, however many links there are."""

from dataclasses import dataclass
from functools import cached_property

from django.contrib.auth.models import AnonymousUser

from worksheets.models import Agency, AgencyStaff, Company, User
from worksheets.services.core import access

MOST_COMPANIES = 5


@dataclass
class Navigation:
    """Nothing is read from the database until a page asks for it."""

    user: User | AnonymousUser

    @cached_property
    def posts(self) -> list[AgencyStaff]:
        account = self._account
        return list(account.posts.select_related("agency").order_by("agency__short_name")) if account else []

    @property
    def administered_agencies(self) -> list[Agency]:
        return [post.agency for post in self.posts if post.is_admin]

    @property
    def administered_companies(self) -> list[Company]:
        return self._companies[:MOST_COMPANIES]

    @property
    def has_more_companies(self) -> bool:
        return len(self._companies) > MOST_COMPANIES

    @cached_property
    def _companies(self) -> list[Company]:
        if (account := self._account) is None:
            return []
        in_use = access.administered_companies(account).filter(retired_at=None)
        return list(in_use.order_by("name", "pk")[: MOST_COMPANIES + 1])

    @property
    def _account(self) -> User | None:
        """A guest owns a company, but has no pages for managing it."""
        return self.user if isinstance(self.user, User) and not self.user.is_guest else None
