"""Laying out text that flows over pages so that its last page is not nearly empty."""

from collections.abc import Callable

from worksheets.documents.pdf import rendering, time_budget

END = "end"  # the id of an empty element that follows the text
_USUAL_POINTS, _SMALLEST_POINTS, _LARGEST_POINTS = 9.6, 8.7, 10.6
_NEARLY_EMPTY = 0.3  # of a page's height


def render_fitted(html_at: Callable[[str], str]) -> rendering.Rendered:
    """`html_at` gives the document with its type at a size in points.

    If only a few lines run onto the last page, smaller type takes them back. Failing that, larger type adds to them.
    Under a time budget, it is laid out again only if there is time.
    """
    best = rendering.render(html_at(f"{_USUAL_POINTS}"))
    if not _ends_nearly_empty(best):
        return best
    full_pages, length = best.pages - 1, best.pages - 1 + _last_page_used(best)
    for wanted_length in (full_pages - 0.1, full_pages + 0.5):
        points = min(max(_USUAL_POINTS * wanted_length / length, _SMALLEST_POINTS), _LARGEST_POINTS)
        try:
            best = max(best, rendering.render(html_at(f"{points:.2f}")), key=_last_page_used)
        except time_budget.OverBudget:
            break
        if not _ends_nearly_empty(best):
            break
    return best


def _ends_nearly_empty(rendered: rendering.Rendered) -> bool:
    return rendered.pages > 1 and _last_page_used(rendered) < _NEARLY_EMPTY


def _last_page_used(rendered: rendering.Rendered) -> float:
    return rendered.positions[END].down
