"""`/healthz`, for a load balancer or a monitor."""

from django.core.exceptions import ImproperlyConfigured
from django.db import DatabaseError, connection, transaction
from django.http import JsonResponse

from worksheets.models import Installation
from worksheets.services.core import storage_health
from worksheets.services.operations import key_expiry


def report() -> JsonResponse:
    """A fault stops something that people need now. A warning does not call for taking this server out of use."""
    faults = [] if _database_answers() else ["database"]
    warnings = storage_health.warnings()
    for concern in key_expiry.concerns():
        if concern.fault:
            faults.append(f"{concern.fault} of {concern.agency}" if concern.agency else concern.fault)
        else:
            warnings.append(concern.message)
    body = {"status": "failing" if faults else "ok", "faults": faults}
    return JsonResponse({**body, "warnings": warnings} if warnings else body, status=503 if faults else 200)


def _database_answers() -> bool:
    try:
        if connection.vendor == "sqlite":  # whose readers never wait
            Installation.objects.exists()
        else:
            with transaction.atomic(), connection.cursor() as cursor:
                cursor.execute("SET LOCAL statement_timeout = '3s'")
                Installation.objects.exists()
    except (DatabaseError, ImproperlyConfigured):
        return False
    return True
