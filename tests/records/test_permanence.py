"""No statement and no command erases or rewrites a record."""

import pytest
from django.db import DatabaseError, connection, transaction

from tests.support.world import picture
from worksheets.models import CopyOfRecord, State, guards
from worksheets.services.agencies import factor_versions
from worksheets.services.drafts import attachments
from worksheets.services.records import disputes
from worksheets.services.review import decisions

GUARDED = [
    *("attachment", "blob", "comment", "copyofrecord", "decision", "dispute", "event", "factorrow"),
    *("factortableversion", "signedattachment", "signeragreement", "submission"),
]


@pytest.fixture
def one_of_each(world):
    worksheet = world.draft()
    attachments.attach(world.preparer, worksheet, "a.png", "other", picture())
    submission = world.sign(worksheet)
    decisions.add_comment(world.engineer, submission, "line:B", "Released with the decision")
    decisions.send_back(world.engineer, submission, State.RETURNED, "No")
    disputes.dispute(world.signer, submission, "Not mine")
    decisions.add_comment(world.engineer, world.sign(), "line:B", "Not released")
    factor_versions.save_draft(world.admin, world.agency.tables.get(pk="mi-space-heaters"), "Draft", {})
    connection.check_constraints()  # PostgreSQL will not truncate a table whose checks are pending


def allowed(statements):
    passed = []
    for statement in statements:
        try:
            with transaction.atomic(), connection.cursor() as cursor:
                cursor.execute(statement)
                transaction.set_rollback(True)
            passed.append(statement)
        except DatabaseError as error:
            if guards.MESSAGE not in str(error):
                passed.append(f"{statement}: {error}")
    return passed


def replacements():
    for table in GUARDED:
        yield f"REPLACE INTO worksheets_{table} SELECT * FROM worksheets_{table} ORDER BY rowid LIMIT 1"
    yield (
        "REPLACE INTO worksheets_decision (submission_id, outcome, by_id, by_name, at, reason, permit_number, "
        "notations) SELECT submission_id, 'approved', by_id, by_name, at, '', '1', '' FROM worksheets_decision"
    )
    yield "REPLACE INTO worksheets_blob (rowid, sha256, content) SELECT min(rowid), 'new', x'00' FROM worksheets_blob"
    yield "UPDATE OR REPLACE worksheets_comment SET id = (SELECT min(id) FROM worksheets_comment) WHERE NOT released"
    yield "UPDATE OR REPLACE worksheets_factortableversion SET version = 1 WHERE published_at IS NULL"
    yield "UPDATE OR REPLACE worksheets_submission SET rowid = (SELECT min(id) FROM worksheets_submission)"


def test_truncating_and_replacing_are_refused(one_of_each):
    truncations = [f"TRUNCATE worksheets_{table} CASCADE" for table in (*GUARDED, "user", "worksheet", "factortable")]
    assert allowed(replacements() if connection.vendor == "sqlite" else truncations) == []


def test_a_signed_file_cannot_be_deleted_to_make_room_for_another(one_of_each):
    statements = [
        "DELETE FROM worksheets_blob WHERE sha256 IN (SELECT pdf_id FROM worksheets_copyofrecord)",
        "DELETE FROM worksheets_blob WHERE sha256 IN (SELECT blob_id FROM worksheets_attachment)",
        "DELETE FROM worksheets_attachment",
        "UPDATE worksheets_attachment SET id = id + 100",
        "UPDATE worksheets_submission SET id = id + 100",
    ]
    assert allowed(statements) == []


def test_a_dropped_trigger_is_noticed(site):
    assert guards.in_place()
    with connection.cursor() as cursor:
        where = "" if connection.vendor == "sqlite" else " ON worksheets_event"
        cursor.execute(f"DROP TRIGGER ptecalc_guard_event_delete{where}")
    assert not guards.in_place()


@pytest.mark.parametrize("command", ["flush --noinput", "migrate worksheets zero", "migrate mfa zero"])
def test_commands_that_would_erase_records_refuse(same_site, committed_world, command):
    committed_world.sign()
    assert "Nothing was changed" in same_site.run(*command.split(), ok=False).stderr
    assert CopyOfRecord.objects.count() == 1
    assert guards.in_place()
