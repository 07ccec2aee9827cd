"""How another program reads on a person's behalf."""

from django.db import models
from django.utils import timezone

from worksheets.models.accounts import AgencyStaff, User


class ApiToken(models.Model):
    """The secret is not stored. The row is kept after the token ends, as no change may be dated before its last use."""

    user = models.ForeignKey(User, models.PROTECT, related_name="api_tokens")
    # Set if it was made in a session that an agency's provider opened. The seal covers it, so it ends with the post.
    post = models.ForeignKey(AgencyStaff, models.SET_NULL, null=True, related_name="+")
    name = models.CharField(max_length=60)
    digest = models.CharField(max_length=64, unique=True)  # a keyed hash of the secret
    seal = models.CharField(max_length=64, blank=True)  # ties the digest to its owner, its post and its expiry
    created_at = models.DateTimeField(default=timezone.now)
    expires_at = models.DateTimeField()
    revoked_at = models.DateTimeField(null=True)
    last_used_at = models.DateTimeField(null=True, db_index=True)

    def __str__(self) -> str:
        return self.name

    @property
    def has_expired(self) -> bool:
        return self.expires_at <= timezone.now()
