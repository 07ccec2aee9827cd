"""`pages` runs this in a child process. It reads a PDF from standard input and writes its words as JSON."""

import json
import math
import sys
from collections import Counter
from collections.abc import Iterator
from typing import Any

from worksheets.readers import file_process

ENCRYPTED, TOO_MANY_PAGES = 4, 5  # These are exit codes, beside those of `file_process`.
_HYPHEN_AT_A_LINE_END = (0x02, 0xFFFE)  # PDFium puts no line break after it.

Word = tuple[str, float, float, float, float]  # its text, left, right, top and bottom, in points down the page


def main(most_pages: int, most_characters: int, seconds: float | None) -> None:
    file_process.limit_this_process(seconds)
    import pypdfium2

    try:
        document = pypdfium2.PdfDocument(sys.stdin.buffer.read())
    except pypdfium2.PdfiumError as error:
        is_locked = error.err_code in (pypdfium2.raw.FPDF_ERR_PASSWORD, pypdfium2.raw.FPDF_ERR_SECURITY)
        sys.exit(ENCRYPTED if is_locked else file_process.UNREADABLE)
    if len(document) > most_pages:
        sys.exit(TOO_MANY_PAGES)
    pages = []
    for page in document:
        text = page.get_textpage()
        most_characters -= text.count_chars()
        if most_characters < 0:
            sys.exit(file_process.TOO_MUCH_TEXT)
        pages.append(_words_on(text, pypdfium2.raw))
        page.close()
    sys.stdout.write(json.dumps(pages))


def _words_on(text: Any, pdfium: Any) -> list[Word]:
    """The words in the order in which they are drawn. Those that slant across the rest are a watermark."""
    spans = list(_spans_of_words([pdfium.FPDFText_GetUnicode(text.raw, at) for at in range(text.count_chars())]))
    angles = [round(math.degrees(pdfium.FPDFText_GetCharAngle(text.raw, first)) / 45) % 8 for _, first, _ in spans]
    usual = max(Counter(angles).items(), key=lambda counted: counted[1], default=(0, 0))[0]
    words = []
    for (word, first, last), angle in zip(spans, angles, strict=True):
        if angle == usual:
            boxes = [_upright(text.get_charbox(at, loose=True), usual // 2) for at in (first, last)]
            lefts, bottoms, rights, tops = zip(*boxes, strict=True)
            if math.isfinite(sum(map(sum, boxes))):
                words.append((word, min(lefts), max(rights), -tops[0], -bottoms[0]))
    return words


def _spans_of_words(codes: list[int]) -> Iterator[tuple[str, int, int]]:
    """Each word, with the positions of its first and last characters."""
    word = ""
    for at, code in enumerate([*codes, ord(" ")]):
        if code in _HYPHEN_AT_A_LINE_END:
            yield f"{word}-", at - len(word), at
            word = ""
        elif code <= sys.maxunicode and chr(code).isspace():
            if word:
                yield word, at - len(word), at - 1
            word = ""
        else:
            word += chr(code) if code <= sys.maxunicode else "\ufffd"


def _upright(box: tuple[float, float, float, float], quarter_turns: int) -> tuple[float, float, float, float]:
    """The box as it would be if text that is turned clockwise were turned back."""
    left, bottom, right, top = box
    for _ in range(quarter_turns):
        left, bottom, right, top = -top, left, -bottom, right
    return left, bottom, right, top
