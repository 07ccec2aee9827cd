import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from tests.support.world import client_of, picture
from worksheets.errors import Refusal
from worksheets.models import Blob, State
from worksheets.services.drafts import attachments
from worksheets.services.records import audit
from worksheets.services.review import decisions

PDF = b"%PDF-1.4\n%%EOF\n"


@pytest.mark.parametrize(
    ("name", "content", "kept_as", "media_type"),
    [
        ("plate.JPG", picture(kind="JPEG"), "plate.JPG", "image/jpeg"),
        ("page.html", picture(), "page.html.png", "image/png"),
        ('C:\\scans\\pér"mit\r\n.pdf', PDF, 'pér"mit .pdf', "application/pdf"),
    ],
)
def test_files_are_judged_by_content_and_served_as_downloads(world, name, content, kept_as, media_type):
    file = attachments.attach(world.preparer, world.draft(), name, "other", content)
    response = client_of(world.signer).get(reverse("attachment", args=[file.pk]))
    assert (file.name, response["Content-Type"], response.content) == (kept_as, media_type, content)
    assert response["Content-Disposition"].startswith("attachment;")
    assert response["X-Content-Type-Options"] == "nosniff"


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"<script>alert(1)</script>", "not a PDF, PNG or JPEG"),
        (b"\0\0\0\x18ftypheic", "HEIC"),
        (picture()[:-20], "damaged"),
        (picture(kind="JPEG")[:-5], "damaged"),
        (b"%PDF-1.4 and no more", "damaged"),
        (b"", "empty"),
        (PDF.rjust(20 * 2**20 + 1), "larger than 20 MB"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_other_files_are_refused(world, content, cause):
    worksheet, sent = world.draft(), {"kind": "other", "file": SimpleUploadedFile("a.png", content)}
    assert cause in client_of(world.preparer).post(reverse("attach", args=[worksheet.pk]), sent).text
    assert not Blob.objects.exists()


def test_twenty_files_of_up_to_twenty_megabytes(world):
    worksheet = world.draft()
    largest = SimpleUploadedFile("a.pdf", b"%PDF-" + b"%%EOF".rjust(20 * 2**20 - 5))
    client_of(world.preparer).post(reverse("attach", args=[worksheet.pk]), {"kind": "test", "file": largest})
    for number in range(19):
        attachments.attach(world.preparer, worksheet, "a.png", "other", picture((number, 0, 0)))
    with pytest.raises(Refusal, match="holds 20"):
        attachments.attach(world.preparer, worksheet, "a.pdf", "other", PDF)


def test_a_signed_revision_keeps_a_file_that_the_next_drops_and_the_agency_sees_only_what_was_signed(world):
    worksheet = world.draft()
    signed = attachments.attach(world.preparer, worksheet, "a.png", "other", picture())
    decisions.send_back(world.engineer, world.sign(worksheet), State.RETURNED, "Blurred")
    attachments.detach(world.preparer, worksheet, signed.pk)
    unsigned = attachments.attach(world.preparer, worksheet, "b.pdf", "other", PDF)
    get = client_of(world.engineer).get
    assert [get(reverse("attachment", args=[file.pk])).status_code for file in (signed, unsigned)] == [200, 404]
    attachments.detach(world.preparer, worksheet, unsigned.pk)
    assert not Blob.objects.filter(pk=unsigned.blob_id).exists()
    assert world.sign(worksheet).content["attachments"] == []
    assert list(audit.record_faults()) == []
