"""A QR code as one SVG path, so that it is drawn sharply and nothing is fetched."""

from dataclasses import dataclass
from itertools import groupby

import qrcode

QUIET_ZONE = 4  # blank modules on each side, as readers expect


@dataclass(frozen=True)
class Drawing:
    size: int  # of a side, in modules
    path: str


def drawing(text: str) -> Drawing:
    # Every mask is valid, and scoring all eight to choose one takes several times as long.
    code = qrcode.QRCode(error_correction=qrcode.ERROR_CORRECT_M, border=QUIET_ZONE, mask_pattern=2)
    code.add_data(text)
    rows, strokes = code.get_matrix(), []
    for y, row in enumerate(rows):
        x = 0
        for is_dark, run in groupby(row):
            length = len(list(run))
            if is_dark:
                strokes.append(f"M{x} {y}h{length}v1h-{length}z")
            x += length
    return Drawing(len(rows), "".join(strokes))
