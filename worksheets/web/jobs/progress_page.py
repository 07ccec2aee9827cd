"""The page that shows the progress of any long work: a job, signing many worksheets, or deciding many submissions."""

from collections.abc import Callable
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from worksheets.errors import Refusal


def work_and_show_progress(
    request: HttpRequest, template: str, *, work: Callable[[], object], context: Callable[[], dict[str, Any]]
) -> HttpResponse:
    """On a POST, do a moment's `work`. Then render `template`, which extends progress.html.

    `context` is called after the work, and must give a `Progress` under the key "progress".
    """
    trouble = ""
    if request.method == "POST":
        try:
            work()
        except Refusal as refusal:
            trouble = str(refusal)
    return render(request, template, {**context(), "trouble": trouble})
