"""Rendering and sealing the boiler PDF, against WeasyPrint's own tagged render and against LibreOffice."""

import shutil
import subprocess
import tempfile
import time
from pathlib import Path

from tests.benchmarks.measuring import medians, report
from tests.support.world import World
from worksheets import assets
from worksheets.documents.pdf import rendering, system_libraries
from worksheets.documents.seals import sealing
from worksheets.services.core.secrets import keyring


def run():
    content, weasyprint = World().sign().content, system_libraries.weasyprint()
    css = (assets.STATIC / "css" / "paper.css").read_text() + (assets.TEMPLATES / "paper" / "print.css").read_text()
    html = rendering.form_html(content)
    page = html.replace("</head>", f"<style>{css}</style></head>")
    stylesheet, fonts, fetcher = rendering._style()

    def ours():
        sealing.seal_signed(rendering.render_form(content), keyring().key("michigan"), "Signer", "Benchmark")

    def bare():
        weasyprint.HTML(string=page).write_pdf(pdf_tags=True)

    def bare_and_tuned():
        weasyprint.HTML(string=html, url_fetcher=fetcher).write_pdf(
            stylesheets=[stylesheet], font_config=fonts, pdf_tags=True
        )

    sealed, plain, tuned = medians([ours, bare, bare_and_tuned], 30, time.process_time)
    report("Render and seal, processor time", sealed, "ms")
    report(f"Over a bare tagged render, in a system font ({plain:.0f} ms)", sealed / plain, "times", at_most=1.2)
    report(f"Over a bare tagged render with our CSS and fonts ({tuned:.0f} ms)", sealed / tuned, "times", at_most=1.2)
    if not shutil.which("soffice"):
        return print("  LibreOffice (with Writer) is not installed, so it was not compared.")
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "page.html").write_text(page)
        command = [
            "soffice",
            f"-env:UserInstallation=file://{folder}/profile",
            "--headless",
            "--convert-to",
            "pdf",
            "page.html",
        ]
        sealed, office = medians(
            [ours, lambda: subprocess.run(command, cwd=folder, check=True, capture_output=True)], 7
        )
        if not Path(folder, "page.pdf").exists():
            return print("  LibreOffice has no Writer here, so it was not compared.")
    report(f"As fast as LibreOffice, started for each ({office:.0f} ms)", office / sealed, "times", at_least=4)
