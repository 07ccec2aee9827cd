"""Whether an amount of use is for each of several identical units, or for all of them together.

The amount may say so in its own words, as in "8,000 lb/yr for all". If it does not, the next question asks. Until
either does, it is for each, which errs high.
"""

import re
from decimal import Decimal

from worksheets.calc.claims import Assumption
from worksheets.calc.quantities import LONGEST, tidy
from worksheets.calc.terms import Figure, Term
from worksheets.catalog.common.counted_amounts import ends_with_a_containers_size
from worksheets.catalog.form import Sheet
from worksheets.catalog.questions import Choice, Question

EACH, ALL = "each", "all"
_WORDS = re.compile(
    r"[,;]? \(?(?:(?P<each>(?:for )?each(?: one| unit| of them)?|ea\.?|apiece)"
    r"|(?:for|in) all(?: of them| units)?(?: together)?|(?:in )?total|(?:all ?)?together|combined)\)?$",
    re.IGNORECASE,
)


def split_whose(typed: str) -> tuple[str, str]:
    """The amount alone, and EACH or ALL if the words after it say which."""
    text = tidy(typed)
    if len(text) > 2 * LONGEST or ends_with_a_containers_size(text) or not (words := _WORDS.search(text)):
        return text, ""
    return text[: words.start()], EACH if words["each"] else ALL


def with_whose(amount: str, whose: str) -> str:
    """The reverse of `split_whose`."""
    return f"{amount} for {whose}" if whose else amount


def key_for(amount_key: str) -> str:
    return f"{amount_key}_for"


def asking_whose(amount: Question, typed: str, count: int | None) -> list[Question]:
    """The question for an amount, and after it the one that asks whose it is, unless there is only one unit.

    `amount` must read its text through `split_whose`. `count` is None where the equipment is not known.
    """
    if count == 1:
        return [amount]
    must_ask = bool(count) and not split_whose(typed)[1]
    units = f"the {count:,} units" if count else "the identical units"
    whose = Choice(
        key=key_for(amount.key),
        label=f"Is that for each of {units}, or for all together?",
        options={EACH: "For each", ALL: "For all together"},
        missing="Say whether the amount is for each unit or for all together." if must_ask else "",
        needed_with=(amount.key,),
        needed_when="unless the amount says so",
        default=EACH if must_ask and typed else "",
        recorded_only=True,
        group=amount.group,
        subject=amount.subject,
    )
    return [amount, whose]


def asked_on(sheet: Sheet, amount: Question) -> list[Question]:
    return asking_whose(amount, sheet.answers.get(amount.key, ""), sheet.count)


def of_one_unit(sheet: Sheet, key: str) -> Term | None:
    """The answer as one unit's amount. An amount for all of them is shared equally."""
    if (amount := sheet.given(key)) is None:
        return None
    in_words, chosen = split_whose(sheet.answers[key])[1], sheet.known.get(key_for(key))
    if in_words and chosen and in_words != chosen:
        sheet.refuse(key_for(key), f"The amount says that it is for {in_words}. Make the two agree.")
        in_words = EACH
    if not sheet.count or sheet.count == 1:
        return amount
    if (in_words or chosen) != ALL:
        sheet.qualifiers[key] = f", for each of the {sheet.count:,} units"
        return amount
    sheet.qualifiers[key] = f", for all {sheet.count:,} units together"
    return amount / Figure(Decimal(sheet.count), "units", "Identical units that share an amount", "input")


def assumed_for_each(sheet: Sheet) -> list[Assumption]:
    """One assumption for all the amounts that nobody has said are for each unit or for all, if there are any."""
    amounts = (key for key in sheet.known if key_for(key) in sheet.questions)
    unsaid = [key for key in amounts if key_for(key) not in sheet.known and not split_whose(sheet.answers[key])[1]]
    if not unsaid or not sheet.count or sheet.count == 1:
        return []
    return [
        Assumption(
            "amount-for-each",
            "The amount on its worksheet is counted in full for each of the identical units.",
            "Is that amount for each unit, or for all of them together?",
            best={key_for(key): ALL for key in unsaid},
            step=sheet.step_asking(unsaid[0]).slug,
            is_worst=True,
        )
    ]
