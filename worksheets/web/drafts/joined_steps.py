"""Several steps of a worksheet on one page, which is how the interview asks about a unit.

The page's slug names its steps, so that it keeps the same questions while they are answered.
"""

from dataclasses import dataclass, replace

from worksheets.catalog.form import Sheet
from worksheets.catalog.questions import Step
from worksheets.models import Worksheet
from worksheets.services.drafts.likely_answers import likely_answers

JOINER = "--"


@dataclass(frozen=True)
class JoinedStep(Step):
    parts: tuple[Step, ...] = ()


def slugs_in(slug: str) -> list[str]:
    return list(dict.fromkeys(slug.split(JOINER)))


def parts_of(step: Step) -> tuple[Step, ...]:
    return step.parts if isinstance(step, JoinedStep) else (step,)


def slug_of_needed_steps(worksheet: Worksheet, sheet: Sheet) -> str:
    """The steps that lack an answer, and those that their likely answers would bring. Blank if there is none."""
    with_likely = _with_likely_answers(worksheet, sheet)
    unanswered = sheet.errors.keys() | with_likely.errors.keys()
    needed = (step for step in with_likely.steps if any(question.key in unanswered for question in step.questions))
    return JOINER.join(step.slug for step in needed)


def find_step(worksheet: Worksheet, sheet: Sheet, slug: str) -> Step | None:
    """The step with this slug, or those of the steps that it names which still apply, joined."""
    slugs = slugs_in(slug)
    steps = sheet.steps if len(slugs) == 1 else _with_likely_answers(worksheet, sheet).steps
    parts = tuple(step for step in steps if step.slug in slugs)
    if len(parts) < 2:
        return replace(parts[0], slug=slug) if parts and len(slugs) > 1 else next(iter(parts), None)
    first = parts[0]
    return JoinedStep(
        slug,
        first.name,
        first.title,
        questions=[question for part in parts for question in part.questions],
        intro=first.intro,
        suggestions=[suggestion for part in parts for suggestion in part.suggestions],
        suggestions_title=first.suggestions_title,
        actions=list({action.name: action for part in reversed(parts) for action in part.actions}.values()),
        library_prefix=first.library_prefix,
        terms=first.terms,
        parts=parts,
    )


def _with_likely_answers(worksheet: Worksheet, sheet: Sheet) -> Sheet:
    likely = {key: text for key, text in likely_answers(worksheet, sheet.steps).items() if key not in sheet.answers}
    return sheet.form.fill({**sheet.answers, **likely}, sheet.tables, unit=sheet.unit) if likely else sheet
