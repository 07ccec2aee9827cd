"""What a laid-out document says, as a tree of PDF structure types, read from WeasyPrint's boxes.

WeasyPrint can tag a document itself, but it goes by element names alone: a layout table becomes a table without
headers, and footers are neither content nor decoration. This reads `role`, `aria-hidden` and our heading classes too.
"""

from dataclasses import dataclass, field
from typing import Any

POINTS_PER_PIXEL = 0.75
_TABLE_PARTS = {"table": "Table", "thead": "THead", "tbody": "TBody", "tfoot": "TFoot", "tr": "TR"}
_CELLS = {"th": "TH", "td": "TD"}
_BLOCKS = {"div": "Div", "p": "P"}
# The forms are also shown inside the site's pages, where real <h1> elements would compete with the page's own.
_HEADINGS = {"title": "H1", "heading": "H2", "notes-title": "H2", "band": "H2"}
_KEPT_WHEN_EMPTY = {"TH", "TD", "Figure"}


@dataclass(eq=False)
class Mark:
    """A run of text or a drawing. It is numbered when it is painted."""

    page: int
    number: int | None = None


@dataclass(eq=False)
class Node:
    role: str
    page: int = 0
    kids: list["Node | Mark"] = field(default_factory=list)
    alt: str = ""
    attributes: dict[str, Any] = field(default_factory=dict)


class Outline:
    """`marks` has every box that is content. What else is painted is decoration."""

    def __init__(self, pages: list[Any]) -> None:
        self.root = Node("Document")
        self.marks: dict[Any, Mark] = {}
        self._nodes: dict[Any, Node] = {}  # by HTML element, which has several boxes if it runs over a page
        self._pages = pages
        for number, page in enumerate(pages):
            html_box, *_margin_boxes = page._page_box.children
            self._read(html_box, self.root, number, in_layout_table=False)
        _tidy(self.root)

    def _read(self, box: Any, parent: Node, page: int, in_layout_table: bool) -> None:
        element = box.element
        if element.get("aria-hidden") == "true" or self._is_repeated_header(element, page):
            return
        if element.tag == "table":
            in_layout_table = element.get("role") == "presentation"
        if element not in self._nodes and (role := _role(element, in_layout_table)):
            self._nodes[element] = self._node(role, box, page)
            parent.kids.append(self._nodes[element])
        node = self._nodes.get(element, parent)
        is_painted = hasattr(box, "text") or hasattr(box, "replacement")
        if is_painted and box.style["visibility"] == "visible":
            self.marks[box] = Mark(page)
            node.kids.append(self.marks[box])
        for child in box.children:
            self._read(child, node, page, in_layout_table)

    def _is_repeated_header(self, element: Any, page: int) -> bool:
        return element.tag == "thead" and element in self._nodes and self._nodes[element].page != page

    def _node(self, role: str, box: Any, page: int) -> Node:
        element, node = box.element, Node(role, page)
        if role == "Figure":
            node.alt = element.get("aria-label", "")
            node.attributes = {"O": "/Layout", "BBox": self._bounds(box, page)}
        elif role in _CELLS.values():
            spans = {"ColSpan": box.colspan, "RowSpan": box.rowspan}
            node.attributes = {"O": "/Table", **{name: span for name, span in spans.items() if span > 1}}
            if role == "TH":
                node.attributes["Scope"] = "/Row" if element.get("scope") == "row" else "/Column"
        return node

    def _bounds(self, box: Any, page: int) -> list[float]:
        left, top = box.border_box_x(), self._pages[page].height - box.border_box_y()
        edges = left, top - box.border_height(), left + box.border_width(), top
        return [round(edge * POINTS_PER_PIXEL, 2) for edge in edges]


def _role(element: Any, in_layout_table: bool) -> str | None:
    """None for an inline element, whose text belongs to the block around it."""
    if element.get("role") == "img":
        return "Figure"
    for name in element.get("class", "").split():
        if name in _HEADINGS:
            return _HEADINGS[name]
    if table_part := _TABLE_PARTS.get(element.tag) or _CELLS.get(element.tag):
        return "Div" if in_layout_table else table_part
    return _BLOCKS.get(element.tag)


def _tidy(node: Node) -> None:
    """Drop what is empty, put loose text in paragraphs, and unwrap a group of one."""
    kids: list[Node | Mark] = []
    loose: Node | None = None
    for kid in node.kids:
        if isinstance(kid, Node):
            _tidy(kid)
            if not kid.kids and kid.role not in _KEPT_WHEN_EMPTY:
                continue
        if node.role in ("Document", "Div") and (isinstance(kid, Mark) or kid.role == "Figure"):
            if loose is None:
                kids.append(loose := Node("P", kid.page))
            loose.kids.append(kid)
        else:
            is_group_of_one = isinstance(kid, Node) and kid.role == "Div" and len(kid.kids) == 1
            kids.append(kid.kids[0] if isinstance(kid, Node) and is_group_of_one else kid)
            loose = None
    node.kids = kids
