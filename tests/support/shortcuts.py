"""Cheap substitutes for two costly steps that most tests are not about: hashing a password and laying out a PDF."""

import hashlib
import io
from contextlib import contextmanager
from dataclasses import replace
from functools import cache
from unittest.mock import patch

import pikepdf

from tests.support.tools import REUSED
from worksheets.documents.pdf import rendering
from worksheets.services.accounts.passwords import Hasher

_PAGE = """
<html lang="en"><title>Reused in tests</title>
<p>Reused in tests</p><div id="office-block" style="height: 3in"></div><div id="end"></div>
"""
_render = rendering._render


@contextmanager
def cheap_passwords():
    """The site's own hasher runs at the least cost that Argon2 allows."""
    with patch.multiple(Hasher, memory_cost=8, time_cost=1):
        yield


@contextmanager
def reused_pdf():
    """Every document gets the same page. Its HTML, its attached data, its seals and an approval's entries are real."""
    with patch.object(rendering, "_render", _copy_of_the_page):
        yield


@cache
def _page():
    return _render(_PAGE, "{}", False)


def _copy_of_the_page(html, data, is_overlay):
    if is_overlay:
        return _render(html, data, is_overlay)
    with pikepdf.open(io.BytesIO(_page().pdf)) as pdf:
        # The mark stays with the page through sealing and joining. Its value keeps different documents different.
        pdf.pages[0].obj[REUSED] = hashlib.sha256(html.encode()).hexdigest()
        if data is None:
            del pdf.attachments[rendering.DATA_FILE]
        else:
            pdf.attachments[rendering.DATA_FILE].get_file().obj.write(data.encode())
        pdf.save(file := io.BytesIO(), fix_metadata_version=False)
    return replace(_page(), pdf=file.getvalue())
