import shutil
import tempfile

import pytest

from tests.support.tools import pdf_text
from worksheets.documents.pdf import rendering, system_libraries

pytestmark = pytest.mark.real_pdf

# Its second face and its Greek are first needed after the cleaning.
LATER = "<p style=\"font-family: 'Worksheet Sans', 'Worksheet Full'\">Afterwards <i>Ωμέγα</i></p>"


@pytest.fixture
def folders(tmp_path, settings, monkeypatch):
    """A temporary folder and a cache of the test's own, with the fonts freshly loaded."""
    settings.CACHE_DIR = tmp_path / "cache"
    (tmp_path / "temporary").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "temporary"))
    rendering.release_fonts()
    rendering.render("<p>Before</p>")
    yield tmp_path
    rendering.release_fonts()


def clean(folder):
    for path in folder.iterdir():
        shutil.rmtree(path)


@pytest.mark.parametrize("cleaned", ["temporary", "cache"])
def test_pdfs_are_still_made_after_a_folder_is_cleaned(folders, cleaned):
    expected = rendering.render(LATER).pdf
    rendering.release_fonts()
    rendering.render("<p>Before</p>")
    clean(folders / cleaned)
    made = rendering.render(LATER).pdf
    assert "Afterwards Ωμέγα" in pdf_text(made)
    assert made == expected  # in our own fonts, and not the system's


def test_a_cleaning_in_the_middle_of_a_pdf_is_survived(folders, monkeypatch):
    html = system_libraries.weasyprint().HTML
    render = html.render

    def cleaned_first(*arguments, **options):
        monkeypatch.setattr(html, "render", render)
        clean(folders / "cache")
        return render(*arguments, **options)

    monkeypatch.setattr(html, "render", cleaned_first)
    assert "Afterwards Ωμέγα" in pdf_text(rendering.render(LATER).pdf)
