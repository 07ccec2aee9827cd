"""The page that tests reuse keeps a record's data and seals real, and cannot be read as the record's own page."""

import pytest

from tests.support.tools import pdf_data, pdf_text, pdfsig
from tests.support.world import pdf_of


def test_a_reused_page_carries_the_records_own_data_and_seal(world, tmp_path):
    for submission in (world.sign(), world.sign()):
        assert pdf_data(pdf_of(submission))["reference"] == submission.reference
        assert "Signature is Valid" in pdfsig(pdf_of(submission), tmp_path)


def test_reading_a_reused_page_fails_the_test(world):
    with pytest.raises(pytest.fail.Exception, match="real_pdf"):
        pdf_text(pdf_of(world.sign()))
