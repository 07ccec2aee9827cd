from typing import Any

from django.conf import settings
from django.http import HttpRequest

from worksheets.services.demo import ROLES
from worksheets.services.mail import undelivered


def site(request: HttpRequest) -> dict[str, Any]:
    user = request.user
    return {
        "demo": settings.DEMO,
        "demo_roles": ROLES,
        "is_engineer": lambda: user.is_authenticated and user.posts.exists(),
        "lost_mail": lambda: user.is_authenticated and undelivered.last_to(user),
    }
