"""Writing a laid-out document as tagged PDF/A-3a."""

import re
from typing import Any

import pydyf
from django.template.loader import render_to_string

from worksheets.documents.pdf.tagging import Tagger

LANGUAGE = "en"
_NOT_IN_XML = re.compile("[\x00-\x1f\ud800-\udfff\ufffe\uffff]")


def write(document: Any, attachments: list[Any]) -> bytes:
    """WeasyPrint's level U gives the colour profile, the identifier and associated files. Level A adds our tags."""
    tagger = Tagger(document)

    def finish(_: Any, pdf: Any) -> None:
        tagger.finish(pdf)
        _describe(pdf, document.metadata.title or "", ", ".join(filter(None, document.metadata.authors)))
        _drop_empty_resources(pdf)
        if "AF" in pdf.catalog:  # WeasyPrint lists each attachment twice
            pdf.catalog["AF"] = pydyf.Array(dict.fromkeys(pdf.catalog["AF"]))

    return document.write_pdf(pdf_variant="pdf/a-3u", attachments=attachments, finisher=finish)


def describe(title: str, author: str = "") -> tuple[dict[str, str], bytes]:
    """The information dictionary and the XMP packet, which must agree. Sealing adds the same producer to both."""
    named = {"Title": title, "Author": author, "Creator": "ptecalc"}
    information = {key: _NOT_IN_XML.sub(" ", text) for key, text in named.items() if text}
    return information, render_to_string("paper/metadata.xml", information).encode()


def _drop_empty_resources(pdf: Any) -> None:
    """Some validators give up on a page that names patterns or shadings, even if it has none."""
    for resources in pdf.objects:
        if isinstance(resources, dict):
            for kind in ("Pattern", "Shading"):
                if resources.get(kind) == {}:
                    del resources[kind]


def _describe(pdf: Any, title: str, author: str) -> None:
    information, packet = describe(title, author)
    pdf.info.clear()
    pdf.info.update({key: pydyf.String(text) for key, text in information.items()})
    metadata = pdf.objects[int(pdf.catalog["Metadata"].split()[0])]
    metadata.stream, metadata.compress = [packet], False
    pdf.catalog["Lang"] = pydyf.String(LANGUAGE)
    pdf.catalog["ViewerPreferences"] = pydyf.Dictionary({"DisplayDocTitle": "true"})
