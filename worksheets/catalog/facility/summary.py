"""A facility's potential to emit, and whether it is a major source."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from typing import Any

from worksheets.calc import totals
from worksheets.calc.factors import Tables
from worksheets.calc.numbers import add_up, plain, settle, two_places_or_e_notation
from worksheets.calc.result import Notice
from worksheets.calc.totals import ALL_HAP, SINGLE_HAP, Test, Tons
from worksheets.catalog.facility.shares import GREENHOUSE, NOT_COVERED, Filing, Share, share_of
from worksheets.catalog.pollutants import CRITERIA, name_of
from worksheets.catalog.rules import rules, thresholds
from worksheets.text import listed

MISSING, ASSUMED, WORTH_KNOWING = "missing", "assumption", "advice"


@dataclass(slots=True)
class Entry:
    """One unit, or several identical ones."""

    id: str
    name: str
    shares: list[Share]
    tons: Tons
    equipment_id: int | None = None

    @property
    def is_out_of_date(self) -> bool:
        recorded, counted = (
            max(settle(size or Decimal(0)) for size in sizes)
            for sizes in ([s.filing.unit.heat_input for s in self.shares], [s.heat_input for s in self.shares])
        )
        return bool(recorded and recorded != counted) or any(share.differs for share in self.shares)


def entry(unit_id: str, filings: Sequence[Filing], tables: Tables, equipment_id: int | None = None) -> Entry:
    shares = [share_of(filing, tables) for filing in filings]
    return Entry(unit_id, filings[0].unit.name, shares, totals.worst_of([s.tons for s in shares]), equipment_id)


def label(test: Test) -> str:
    if test.threshold.pollutant == SINGLE_HAP:
        return "Largest single HAP" + (f" ({test.substance})" if test.tons is not None else "")
    return "All HAPs together" if test.substance == ALL_HAP else name_of(test.substance)


@dataclass
class Summary:
    entries: list[Entry]
    area: str
    tables: Tables

    @cached_property
    def totals(self) -> dict[str, Decimal]:
        """Criteria pollutants, hazardous ones from the largest down, then greenhouse gases."""
        found = totals.total(each.tons for each in self.entries)
        hazardous = sorted(found.keys() - {*CRITERIA, *GREENHOUSE, ALL_HAP}, key=lambda key: (-found[key], key))
        return {key: found[key] for key in (*CRITERIA, ALL_HAP, *hazardous, *GREENHOUSE) if key in found}

    @cached_property
    def hazardous(self) -> list[str]:
        return [key for key in self.totals if key not in (*CRITERIA, *GREENHOUSE, ALL_HAP)]

    @cached_property
    def tests(self) -> list[Test]:
        return self.tests_of(self.totals)

    def tests_of(self, tons: Tons) -> list[Test]:
        return totals.tests(tons, thresholds(self.area), self.hazardous)

    def show(self, key: str, tons: Tons) -> str:
        """A figure that never rounds up to its threshold; blank if there is none."""
        if key not in tons:
            return ""
        names = (key, SINGLE_HAP) if key in self.hazardous else (key,)
        below = [t.threshold for t in self.tests if t.threshold.pollutant in names and tons[key] < t.threshold.limit]
        return (
            Test(min(below, key=lambda t: t.limit), key, tons[key]).shown
            if below
            else two_places_or_e_notation(tons[key])
        )

    @cached_property
    def is_complete(self) -> bool:
        return bool(self.entries) and not any(share.lacks for _, share in self._shares())

    @property
    def verdict(self) -> str:
        return self.verdict_of(self.totals)

    def verdict_of(self, tons: Tons) -> str:
        return "major" if any(t.reached for t in self.tests_of(tons)) else "minor" if self.is_complete else "incomplete"

    @property
    def sentence(self) -> str:
        citation = self.tests[0].threshold.citation
        if self.verdict == "major":
            reached = [
                f"{label(t)}: {t.shown} tons a year, against a threshold of {t.threshold.limit}"
                for t in self.tests
                if t.reached
            ]
            return f"This facility screens as a major source under {citation}. {'. '.join(reached)}."
        if self.verdict == "incomplete":
            return (
                f"We cannot yet say whether this facility is a major source under {citation}. "
                "What has been counted reaches no threshold, but some figures are missing."
            )
        nearest = max(self.tests, key=lambda test: (test.tons or 0) / test.threshold.limit)
        return (
            f"This facility screens as a minor source: nothing reaches a threshold of {citation}. "
            f"The nearest is {label(nearest)}, at {nearest.shown} tons a year against {nearest.threshold.limit}."
        )

    @cached_property
    def notices(self) -> dict[str, list[Notice]]:
        return {
            MISSING: [*self._missing()],
            ASSUMED: [*self._assumed()],
            WORTH_KNOWING: [*self._doubts(), *self._stand_ins(), *self._rules()],
        }

    def to_json(self) -> dict[str, Any]:
        return {
            "totals": {key: plain(tons) for key, tons in self.totals.items()},
            "verdict": self.verdict,
            "sentence": self.sentence,
            "area": self.area,
            "thresholds": [
                {
                    "pollutant": test.threshold.pollutant,
                    "substance": test.substance,
                    "tons_per_yr": None if test.tons is None else plain(test.tons),
                    "limit": plain(test.threshold.limit),
                    "reached": test.reached,
                    "citation": test.threshold.citation,
                }
                for test in self.tests
            ],
            "warnings": [{"code": n.code, "message": n.message} for group in self.notices.values() for n in group],
        }

    def _shares(self) -> Iterator[tuple[Entry, Share]]:
        return ((each, share) for each in self.entries for share in each.shares)

    def _missing(self) -> Iterator[Notice]:
        def found() -> Iterator[tuple[str, str, str]]:
            for each, share in self._shares():
                filing = share.filing
                if not share.tons:
                    cause = "its worksheet is unfinished" if filing.form else "it has no worksheet"
                    if filing.worksheet_id and not filing.form:
                        cause = f"its worksheet was {filing.standing.lower()}"
                    if filing.standing == NOT_COVERED:
                        yield "not-covered", "not covered by any worksheet, so its emissions are not counted.", each.id
                    else:
                        yield (
                            "no-figures",
                            f"no figures{' for one fuel' * (len(each.shares) > 1)}, because {cause}.",
                            each.id,
                        )
                    continue
                if each.is_out_of_date:
                    message = "its worksheet differs from its equipment record in size, type or number. Correct one."
                    yield "differs-from-record", f"{message} The worksheet is what is counted.", each.id
                if share.lacks:
                    yield "no-factor", f"no factor for {listed(share.lacks)}.", each.id
                if not share.hap_known:
                    yield (
                        "no-hap-factors",
                        "the HAP total is missing, because we hold no factors for its fuel.",
                        each.id,
                    )

        return _by_message(found())

    def _assumed(self) -> Iterator[Notice]:
        def found() -> Iterator[tuple[str, str, str]]:
            for each, share in self._shares():
                unit = share.filing.unit
                if share.tons and share.filing.is_draft:
                    yield "draft", "counted from a draft, which nobody has signed.", each.id
                if share.unanswered:
                    needed = listed([question.lower() for question in share.unanswered])
                    yield "unanswered", f"the draft cannot be signed until it has its {needed}.", each.id
                if share.filing.displaces and share.filing.form:
                    message = f"of its worksheets, the last edited or signed counts: {share.filing.form.title}."
                    yield "several-worksheets", message, each.id
                if share.supplements:
                    criteria = [key for key in share.supplements if key in CRITERIA]
                    added = listed([*criteria, *["hazardous pollutants"] * share.hap_known, "greenhouse gases"])
                    yield (
                        "supplement",
                        f"{added} that the agency's form has no line for are added from EPA's factors.",
                        each.id,
                    )
                if len(each.shares) > 1:
                    yield "worst-fuel", "counted at its worst fuel for each pollutant.", each.id
                if share.tons and "wood" in unit.fuel:
                    yield "biogenic", "CO2e includes biogenic CO2 from wood.", each.id
                yield from (("worksheet", remark, each.id) for remark in share.remarks)

        yield Notice(
            "method",
            "Each unit runs at full capacity all year, unless a permit limits it. Without a finer factor, PM counts as "
            f"PM10 and PM10 as PM2.5. The ozone area is “{self.area}”. Greenhouse gases decide no verdict.",
        )
        yield from _by_message(found())

    def _doubts(self) -> Iterator[Notice]:
        for outcome in self._other_verdicts(lambda share: share.if_doubts_hold):
            message = f"A doubtful agency factor decides this verdict. With the figure in our note, {outcome}."
            yield Notice("doubt-changes-verdict", message)

    def _stand_ins(self) -> Iterator[Notice]:
        for outcome in self._other_verdicts(lambda share: share.with_finer_pm):
            message = f"Counting a form's PM as PM10 decides this verdict. At EPA's ratio of the two, {outcome}."
            yield Notice("stand-in-changes-verdict", message)

    def _other_verdicts(self, instead: Callable[[Share], Tons]) -> Iterator[str]:
        """What the verdict would be with other figures for some shares, if that is not what it is."""
        if not (keys := {key for _, share in self._shares() for key in instead(share)}):
            return
        other = totals.total(
            totals.worst_of([{k: instead(s).get(k, s.tons[k]) for k in keys if k in s.tons} for s in each.shares])
            for each in self.entries
        )
        for direction in (max, min):
            moved = {**self.totals, **{key: direction(tons, self.totals[key]) for key, tons in other.items()}}
            if (verdict := self.verdict_of(moved)) != self.verdict:
                pairs = zip(self.tests, self.tests_of(moved), strict=True)
                figures = [
                    f"{label(new)} would be {new.shown} tons a year" for old, new in pairs if old.reached != new.reached
                ]
                yield f"{listed(figures)}, and the verdict would be “{verdict}”"

    def _rules(self) -> Iterator[Notice]:
        psd, boilers = rules()["psd"], []
        for each in self.entries:
            unit, size = each.shares[0].filing.unit, max(share.heat_input or Decimal(0) for share in each.shares)
            if unit.kind == "boiler":
                fossil = any("wood" not in share.filing.unit.fuel for share in each.shares)
                boilers.append((each.id, size.scaleb(-6), unit.count * fossil))
        many = add_up(size * count for _, size, count in boilers) > Decimal(psd["boilers_above_mmbtu_hr"])
        limit = Decimal(psd["with_large_boilers" if many else "tons_per_year"])
        if over := [
            f"{k} ({two_places_or_e_notation(self.totals[k])})" for k in CRITERIA if self.totals.get(k, 0) >= limit
        ]:
            why = f", because its fossil-fuel boilers total over {psd['boilers_above_mmbtu_hr']} MMBtu/hr" * many
            message = (
                f"It may also be a PSD major source ({psd['citation']}), whose threshold here is {limit} tons a year"
            )
            yield Notice("psd", f"{message}{why}: {listed(over)}.")
        for rule in rules()["nsps"]:
            if "above_mmbtu_hr" in rule:
                ids = [unit_id for unit_id, size, _ in boilers if size > Decimal(rule["above_mmbtu_hr"])]
            else:
                low, high = Decimal(rule["from_mmbtu_hr"]), Decimal(rule["to_mmbtu_hr"])
                ids = [unit_id for unit_id, size, _ in boilers if low <= size <= high]
            message = f"NSPS subpart {rule['subpart']} ({rule['citation']}) applies if built or modified after"
            yield from _by_message(("nsps", f"{message} {rule['built_after']}.", unit_id) for unit_id in ids)


def _by_message(found: Iterable[tuple[str, str, str]]) -> Iterator[Notice]:
    """One notice for all the units of which the same is true."""
    groups: dict[tuple[str, str], dict[str, None]] = {}
    for code, message, unit_id in found:
        groups.setdefault((code, message), {})[unit_id] = None
    for (code, message), ids in groups.items():
        names = list(ids) if len(ids) <= 20 else [*list(ids)[:19], f"{len(ids) - 19:,} more"]
        yield Notice(code, f"{listed(names)}: {message}")
