"""Programs that some tests need, and what to say when one is missing."""

import io
import json
import os
import shutil
import subprocess

import pypdf
import pytest

_PROGRAMS = {
    "chromium": (["chromium", "chromium-browser", "google-chrome"], "chromium", "--cask chromium"),
    "pdfsig": (["pdfsig"], "poppler-utils", "poppler"),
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


def pdf_pages(pdf):
    return [" ".join(page.extract_text().split()) for page in pypdf.PdfReader(io.BytesIO(pdf)).pages]


def pdf_text(pdf):
    return " ".join(pdf_pages(pdf))


def pdf_data(pdf):
    return json.loads(pypdf.PdfReader(io.BytesIO(pdf)).attachments["worksheet.json"][0])


def pdfsig(pdf, folder):
    (folder / "checked.pdf").write_bytes(pdf)
    return subprocess.run([need("pdfsig"), folder / "checked.pdf"], capture_output=True, text=True).stdout
