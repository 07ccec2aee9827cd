"""Which static files the site serves."""

from collections.abc import Iterator
from typing import Any

from django.contrib.staticfiles.apps import StaticFilesConfig
from django.contrib.staticfiles.finders import BaseFinder
from django.core.files.storage import FileSystemStorage

from worksheets.documents.pdf import fonts

_WEB_FONTS = {f"fonts/{face.lower()}.woff2": face for face in ("Regular", "Semibold")}


class StaticFiles(StaticFilesConfig):
    # Of Bootstrap we use one stylesheet, and of htmx one script. The rest would only slow each start.
    ignore_patterns = [
        *StaticFilesConfig.ignore_patterns,
        *(
            "*.rtl.*",
            "bootstrap-*",
            "bootstrap.css*",
            "bootstrap*.js*",
            "jquery*",
            "htmax*",
            "htmx-4*",
            "htmx-2.js",
            "ext",
        ),
    ]


class FontFinder(BaseFinder):
    def find(self, path: str, find_all: bool = False, **_: Any) -> Any:
        paths = [str(fonts.subset_font(_WEB_FONTS[path], "woff2"))] if path in _WEB_FONTS else []
        return paths[0] if paths and not find_all else paths

    def list(self, ignore_patterns: Any) -> Iterator[tuple[str, FileSystemStorage]]:
        for face in _WEB_FONTS.values():
            path = fonts.subset_font(face, "woff2")
            storage = FileSystemStorage(path.parent)
            storage.__dict__["prefix"] = "fonts"
            yield path.name, storage
