"""Tags: marking each thing as it is painted, then writing the outline as the PDF's structure tree."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

import pydyf

from worksheets.documents.pdf.outline import Mark, Node, Outline


class Tagger:
    """Make one before `write_pdf`, and call `finish` from its finisher."""

    def __init__(self, document: Any) -> None:
        self._outline = Outline(document.pages)
        self._owners: list[list[bytes | None]] = [[] for _ in document.pages]  # of each page's marks, by number
        for page in document.pages:
            page.paint = partial(self._paint, page.paint)

    def _paint(self, paint: Callable[[Any, float], None], stream: Any, scale: float) -> None:
        # WeasyPrint calls these two around all that it paints. It offers no public way to choose the tags.
        stream.marked = partial(self._marked, stream)
        stream.artifact = partial(_sequence, stream, "Artifact")
        paint(stream, scale)

    def _marked(self, stream: Any, box: Any, tag: str) -> Any:
        mark = self._outline.marks.get(box)
        if mark is None:
            return _sequence(stream, "Artifact")
        mark.number = len(self._owners[mark.page])
        self._owners[mark.page].append(None)
        return _sequence(stream, tag, pydyf.Dictionary({"MCID": mark.number}))

    def finish(self, pdf: Any) -> None:
        root = _added(pdf, {"Type": "/StructTreeRoot"})
        root["K"] = pydyf.Array([self._write(pdf, self._outline.root, root)])
        numbers = pydyf.Array()
        for number, reference in enumerate(pdf.page_references):
            pdf.objects[int(reference.split()[0])].update(StructParents=number, Tabs="/S")
            numbers.extend([number, pydyf.Array(self._owners[number])])
        root["ParentTree"] = _added(pdf, {"Nums": numbers}).reference
        root["ParentTreeNextKey"] = len(self._owners)
        pdf.catalog["StructTreeRoot"] = root.reference
        pdf.catalog["MarkInfo"] = pydyf.Dictionary({"Marked": "true"})

    def _write(self, pdf: Any, node: Node, parent: Any) -> bytes:
        page = pdf.page_references[node.page]
        element = _added(pdf, {"Type": "/StructElem", "S": f"/{node.role}", "P": parent.reference, "Pg": page})
        if node.alt:
            element["Alt"] = pydyf.String(node.alt)
        if node.attributes:
            element["A"] = pydyf.Dictionary(
                {
                    key: pydyf.Array(value) if isinstance(value, list) else value
                    for key, value in node.attributes.items()
                }
            )
        element["K"] = pydyf.Array()
        for kid in node.kids:
            if isinstance(kid, Node):
                element["K"].append(self._write(pdf, kid, element))
            elif kid.number is not None:
                self._owners[kid.page][kid.number] = element.reference
                element["K"].append(kid.number if kid.page == node.page else _on_another_page(pdf, kid))
        return element.reference


def _on_another_page(pdf: Any, mark: Mark) -> Any:
    return pydyf.Dictionary({"Type": "/MCR", "Pg": pdf.page_references[mark.page], "MCID": mark.number})


def _added(pdf: Any, entries: dict[str, Any]) -> Any:
    dictionary = pydyf.Dictionary(entries)
    pdf.add_object(dictionary)
    return dictionary


@contextmanager
def _sequence(stream: Any, tag: str, properties: Any = None) -> Iterator[None]:
    pydyf.Stream.begin_marked_content(stream, tag, properties)
    yield
    pydyf.Stream.end_marked_content(stream)
