"""PDFs made in child processes, several at once."""

import os
import signal

import pytest

from tests.support.tools import pdf_text, pdfsig
from tests.support.world import mail_to, pdf_of
from worksheets.documents.content import digest
from worksheets.documents.pdf import pdf_workers, rendering
from worksheets.errors import Refusal, Unavailable
from worksheets.models import State, Submission
from worksheets.services.records import audit
from worksheets.services.review import bulk_decisions
from worksheets.services.signing import bulk_signing


@pytest.fixture
def two_workers(settings, monkeypatch):
    monkeypatch.setenv("PTECALC_DATA_DIR", str(settings.DATA_DIR))
    monkeypatch.setenv("DJANGO_SETTINGS_MODULE", "ptecalc.settings")
    pdf_workers.start(2)
    yield
    pdf_workers.stop()


@pytest.mark.slow
def test_a_worker_passes_on_refusals_and_is_replaced_when_it_dies(site, two_workers):
    first = pdf_workers.run(os.getpid)
    assert first != os.getpid()
    with pytest.raises(Refusal, match="no font for it") as refused:
        rendering.render("<p>\U0010fff0</p>")
    assert not isinstance(refused.value, Unavailable)
    with pytest.raises(Unavailable, match="could not be made"):
        pdf_workers.run(int, "not a number")
    assert pdf_workers.run(os.getpid) == first
    os.kill(first, signal.SIGKILL)
    assert "Still here" in pdf_text(rendering.render("<p>Still here</p>").pdf)
    assert pdf_workers.run(os.getpid) != first


@pytest.mark.slow
def test_a_frozen_worker_is_replaced_and_nothing_is_half_signed(world, two_workers, monkeypatch):
    worksheet, frozen = world.draft(), pdf_workers.run(os.getpid)
    os.kill(frozen, signal.SIGSTOP)
    with monkeypatch.context() as patch:
        patch.setattr(pdf_workers, "LEAST_SECONDS", 0)
        with pytest.raises(Unavailable, match="taking too long"):
            world.sign(worksheet)
    assert not Submission.objects.exists()
    with pytest.raises(ProcessLookupError):
        os.kill(frozen, 0)
    assert world.sign(worksheet).signed_copy


@pytest.mark.slow
def test_many_are_signed_and_approved_side_by_side_each_once_and_the_summary_last(
    committed_world, two_workers, tmp_path
):
    world = committed_world
    drafts = [world.draft(world.unit(heat_input=12_000_000)) for _ in range(7)]
    shown = {
        worksheet.pk: digest(content)
        for worksheet, content in bulk_signing.worksheets_to_sign(world.signer, world.facility)
    }
    ceremony = bulk_signing.start_signing_many(world.signer, world.facility, shown, world.credentials())
    world.answer(drafts[3], heat_input="13 MMBtu/hr")
    bulk_signing.sign_next_worksheets(ceremony, 600)
    progress = bulk_signing.signing_results(ceremony)
    assert (len(progress.signed), list(progress.failures), progress.waiting) == (6, [drafts[3].pk], [])
    world.sign(drafts[3])
    certified, told = world.certify(), len(mail_to(world.preparer))
    bulk_decisions.note_opened(world.engineer, certified)
    ids = list(Submission.objects.values_list("pk", flat=True))
    batch = bulk_decisions.start_deciding_many(world.engineer, world.facility, ids, State.APPROVED, "P-1")
    while batch.waiting:
        bulk_decisions.decide_next_submissions(batch, 0)
    assert (sorted(batch.decided), batch.decided[-1], batch.failures) == (sorted(ids), certified.pk, {})
    assert (len(mail_to(world.preparer)) - told, list(audit.record_faults())) == (1, [])
    assert pdfsig(pdf_of(progress.signed[0], "approved"), tmp_path).count("Signature is Valid") == 2
