"""`/healthz`, for a load balancer or a monitor."""

from django.core.exceptions import ImproperlyConfigured
from django.db import DatabaseError, connection, transaction
from django.http import JsonResponse

from worksheets.errors import Unavailable
from worksheets.models import Installation
from worksheets.services import transactions
from worksheets.services.secrets import keyring


def report() -> JsonResponse:
    """A fault stops something that people need now. A warning does not call for taking this server out of use."""
    faults = [] if _database_answers() else ["database"]
    warnings = ["Writes are timing out behind another writer."] if transactions.is_stalled() else []
    try:
        if not keyring().key(None).in_date:
            faults.append("seal certificate")
    except Unavailable:
        faults.append("seal key")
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
