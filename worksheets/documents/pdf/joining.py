"""Several of our tagged PDFs as one, with one structure tree and a bookmark for each."""

import io
from collections.abc import Mapping, Sequence

import pikepdf
from pikepdf import Array, Dictionary, Name

from worksheets.documents.pdf import archival
from worksheets.documents.pdf.rendering import Position

Bookmark = tuple[str, Position]


def join(
    parts: Sequence[tuple[str, bytes]], title: str, within: Mapping[int, Sequence[Bookmark]] | None = None
) -> bytes:
    """`parts` are (name, PDF). The first lends its colour profile and language; attachments are not carried over.

    `within` holds further bookmarks, by the index of the part that they point into.
    """
    (first_name, first), *others = parts
    with pikepdf.open(io.BytesIO(first)) as whole:
        root = whole.Root.StructTreeRoot
        first_tree = root.K[0]
        document = whole.make_indirect(Dictionary(Type=Name.StructElem, S=Name.Document, P=root, K=Array()))
        root.K = Array([document])
        _adopt(document, first_tree, first_name)
        starts = [0]
        for name, pdf in others:
            starts.append(len(whole.pages))
            _adopt(document, _append(whole, pdf), name)
        root.ParentTreeNextKey = len(whole.pages)
        with whole.open_outline() as outline:
            for index, ((name, _), start) in enumerate(zip(parts, starts, strict=True)):
                outline.root.append(pikepdf.OutlineItem(name, start))
                outline.root.extend(_bookmark(whole, start, each) for each in (within or {}).get(index, ()))
        _retitle(whole, title)
        output = io.BytesIO()
        whole.save(
            output, object_stream_mode=pikepdf.ObjectStreamMode.generate, fix_metadata_version=False, min_version="1.7"
        )
    return output.getvalue()


def _bookmark(whole: pikepdf.Pdf, start: int, bookmark: Bookmark) -> pikepdf.OutlineItem:
    name, position = bookmark
    page = start + position.page
    top = float(whole.pages[page].mediabox[3]) * (1 - position.down)
    return pikepdf.OutlineItem(name, page, pikepdf.PageLocation.FitH, top=round(top))


def _append(whole: pikepdf.Pdf, pdf: bytes) -> pikepdf.Object:
    """Copy the pages, then their tags, which so come to point at the copies. Returns the top tag."""
    with pikepdf.open(io.BytesIO(pdf)) as part:
        start, root = len(whole.pages), part.Root.StructTreeRoot
        for page in part.pages:
            page.obj.StructParents = start + int(page.obj.StructParents)
            whole.pages.append(page)
        del root.K[0].P  # or its root would be copied too
        numbers = list(whole.copy_foreign(root.ParentTree).Nums)
        for number, owners in zip(numbers[::2], numbers[1::2], strict=True):
            whole.Root.StructTreeRoot.ParentTree.Nums.extend(Array([start + int(number), owners]))
        return whole.copy_foreign(root.K[0])


def _adopt(document: pikepdf.Object, tree: pikepdf.Object, name: str) -> None:
    tree.S, tree.P, tree.T = Name.Part, document, pikepdf.String(name)
    document.K.append(tree)


def _retitle(whole: pikepdf.Pdf, title: str) -> None:
    information, packet = archival.describe(title)
    whole.docinfo = whole.make_indirect(Dictionary({f"/{key}": text for key, text in information.items()}))
    whole.Root.Metadata.write(packet)
