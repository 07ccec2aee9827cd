"""Programs that some tests need, and what to say when one is missing."""

import io
import json
import os
import shutil
import subprocess

import pypdf
import pytest

REUSED = "/ReusedInTests"  # a key of the page that stands in for a rendered one
_PROGRAMS = {
    "chromium": (["chromium", "chromium-browser", "google-chrome"], "chromium", "--cask chromium"),
    "pdfsig": (["pdfsig"], "poppler-utils", "poppler"),
    "pdftotext": (["pdftotext"], "poppler-utils", "poppler"),
    "libreoffice": (["soffice", "libreoffice"], "libreoffice-calc", "--cask libreoffice"),
    "nginx": (["nginx", "/usr/sbin/nginx"], "nginx", "nginx"),
    "systemd-analyze": (["systemd-analyze"], "systemd", "systemd"),
    "pgbouncer": (["pgbouncer", "/usr/sbin/pgbouncer"], "pgbouncer", "pgbouncer"),
}


def need(program):
    names, apt, brew = _PROGRAMS[program]
    path = next(filter(None, map(shutil.which, [os.environ.get(program.upper(), program), *names])), None)
    if path is None:
        pytest.skip(
            f"needs {program}: `sudo apt-get install {apt}` or `brew install {brew}`, "
            f"or set {program.upper()} to its path"
        )
    return path


def verapdf():
    """Its path, or None. Debian does not package it, so even CI may lack it."""
    return shutil.which(os.environ.get("VERAPDF", "verapdf"))


def pdf_reader(pdf):
    """Opens a PDF to look at its pages, which must have been rendered for this test."""
    reader = pypdf.PdfReader(io.BytesIO(pdf))
    if any(REUSED in page for page in reader.pages):
        pytest.fail("This PDF has the page that tests reuse. To read its own, mark the test `@pytest.mark.real_pdf`.")
    return reader


def pdf_pages(pdf):
    return [" ".join(page.extract_text().split()) for page in pdf_reader(pdf).pages]


def pdf_text(pdf):
    return " ".join(pdf_pages(pdf))


def pdf_data(pdf):
    return json.loads(pypdf.PdfReader(io.BytesIO(pdf)).attachments["worksheet.json"][0])


def pdfsig(pdf, folder):
    (folder / "checked.pdf").write_bytes(pdf)
    return subprocess.run([need("pdfsig"), folder / "checked.pdf"], capture_output=True, text=True).stdout
