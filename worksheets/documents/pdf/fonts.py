"""The typeface, from its package, cut down to the characters in common use.

A browser downloads the whole of a font and WeasyPrint parses the whole of one for each document, so both get a small
copy, kept in the data folder's cache. PDFs fall back to the full font, then to the system's.
"""

import io
import shutil
import tempfile
from pathlib import Path

import font_source_sans_pro
from django.conf import settings
from filelock import FileLock

from worksheets.keyfiles import write_whole

FACES = {"Regular": (400, "normal"), "Semibold": (600, "normal"), "It": (400, "italic"), "SemiboldIt": (600, "italic")}
_COMMON = [*range(0x20, 0x7F), *range(0xA0, 0x180), *map(ord, "–—‘’“”•…−⁶₂→←")]
_COPIES = "fonts-in-use-"


def full_font(face: str) -> Path:
    return Path(font_source_sans_pro.font_directory) / f"SourceSansPro-{face}.ttf"


def subset_font(face: str, extension: str) -> Path:
    """`extension` is ttf for PDFs or woff2 for pages."""
    path = Path(settings.CACHE_DIR) / f"fonts-{extension}" / f"{face.lower()}.{extension}"
    if not path.exists():
        with FileLock(path.with_suffix(".lock")):  # workers that start together would each do the same work
            if not path.exists():
                write_whole(path, _cut_down(face, extension))
    return path


def _cut_down(face: str, extension: str) -> bytes:
    from fontTools import subset

    options = subset.Options(hinting=False, layout_features=["kern"], flavor=None if extension == "ttf" else extension)
    font = subset.load_font(full_font(face), options)
    cutter = subset.Subsetter(options)
    cutter.populate(unicodes=_COMMON)
    cutter.subset(font)
    saved = io.BytesIO()
    subset.save_font(font, saved, options)
    return saved.getvalue()


def folder_for_copies() -> Path:
    """A folder for this process's font copies. The system's temporary folder is cleaned while servers run."""
    return Path(tempfile.mkdtemp(prefix=_COPIES, dir=settings.CACHE_DIR))


def sweep_copies() -> None:
    """Delete the font copies that killed workers left. A process that is still running makes its own again."""
    for folder in Path(settings.CACHE_DIR).glob(f"{_COPIES}*"):
        shutil.rmtree(folder, ignore_errors=True)
