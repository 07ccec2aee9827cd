"""What changed between two results, two revisions of a record, or two versions of a factor table."""

from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from worksheets.calc.factors import Factor, Table
from worksheets.calc.numbers import two_places_or_e_notation, without_exponent
from worksheets.calc.tons import SINGLE_HAP
from worksheets.calc.units import pretty
from worksheets.catalog.pollutants import name_of
from worksheets.documents.content import Content

NO_FACTOR = "No factor"
_COLUMN_NAMES = {
    "reference": "reference",
    "comment": "comment",
    "note": "our note",
    "alternative": "figure in our note",
}


@dataclass(frozen=True)
class Change:
    label: str
    old: str
    new: str
    percent: Decimal | None = None

    @property
    def by(self) -> str:
        return "" if self.percent is None else f"{self.percent:+,.1f}%".replace("-", "−")


def emission_changes(old: Content, new: Content) -> list[Change]:
    """Changes in potential to emit. If there are none, changes in any other line, such as E110's ppm."""
    changes = []
    for key in {**old["emissions"], **new["emissions"]}:
        before, after = ((c["emissions"].get(key) or {}).get("potential_tons_per_yr") for c in (old, new))
        if before != after:
            percent = _percent_change(before, after)
            changes.append(Change(name_of(key), _tons_as_text(before), _tons_as_text(after), percent))
    return changes or line_changes(old, new)


def line_changes(old: Content, new: Content) -> list[Change]:
    changes = []
    for key, line in {**old["lines"], **new["lines"]}.items():
        before, after = old["lines"].get(key, {}), new["lines"].get(key, {})
        if before.get("value") != after.get("value"):
            percent = _percent_change(before.get("value"), after.get("value"))
            changes.append(Change(line["label"], _line_as_text(before), _line_as_text(after), percent))
    return changes


def revision_changes(old: Content, new: Content) -> list[Change]:
    """What the applicant changed, then what that did to the results."""
    is_summary = "frame" in new
    before, after = map(_summary_statements if is_summary else _worksheet_statements, (old, new))
    stated = [
        Change(label, before.get(label, "—"), after.get(label, "—"))
        for label in {**before, **after}
        if before.get(label) != after.get(label)
    ]
    if is_summary:
        return stated
    return stated + [change for change in line_changes(old, new) if change.label not in after]


def table_changes(old: Table, new: Table) -> list[Change]:
    changes = [Change("Source", old.source, new.source)] if old.source != new.source else []
    for key, row in {**old.by_key, **new.by_key}.items():
        changes += _row_changes(row.label, old.by_key.get(key), new.by_key.get(key))
    return changes


def _row_changes(label: str, before: Factor | None, after: Factor | None) -> list[Change]:
    changes = []
    if _factor_as_text(before) != _factor_as_text(after):
        percent = _percent_change(before.value, after.value) if before and after else None
        changes.append(Change(label, _factor_as_text(before), _factor_as_text(after), percent))
    for column, name in _COLUMN_NAMES.items():
        was, now = getattr(before, column, ""), getattr(after, column, "")
        if was != now:
            changes.append(Change(f"{label}: {name}", was or "—", now or "—"))
    return changes


def _summary_statements(content: Content) -> dict[str, str]:
    shown = content["shown"]
    statements = {"Company": content["company"], "Facility": ", ".join(content["facility"].values())}
    statements["Verdict"] = shown["headline"]
    for check, (name, tons, _worst, _unrestricted, limit) in zip(content["thresholds"], shown["tests"], strict=True):
        # The largest single HAP is one row, even if it is another substance in the next revision.
        label = "Largest single HAP" if check["pollutant"] == SINGLE_HAP else name
        statements[label] = f"{tons} tons/yr, against {limit}"
    for unit in content["units"]:
        statements[f"Unit {unit['id']}"] = ", ".join(record or "No signed record counts" for record in unit["records"])
    for unit_id, _name, reason in shown["left_out"]:
        statements[f"Left out: {unit_id}"] = reason
    for claim in shown["claims"]:
        if claim["is_its_own"]:
            key = f"{claim['heading']}: {claim['units']}"
            statements[key] = f"{statements.get(key, '')} {claim['message']}".strip()
    return statements


def _worksheet_statements(content: Content) -> dict[str, str]:
    attachments = (f"{file['name']} ({file['sha256'][:8]})" for file in content["attachments"])
    used = (content["factors"][table["id"]] for table in content["factor_tables"])
    return {
        "Company": content["company"],
        "Facility": f"{content['facility']['name']}, {content['facility']['address']}",
        "Unit": f"{content['equipment']['unit_id']}: {content['equipment']['name']}",
        "Number of identical units": str(content["equipment"]["count"]),
        "Completed by": content["preparer"],
        **{answer["label"]: answer["understood"] for answer in content["answers"].values()},
        "Attachments": ", ".join(attachments) or "None",
        "Factor tables": "; ".join(f"{table['title']}, version {table['version']}" for table in used),
    }


def _tons_as_text(tons: str | None) -> str:
    return f"{without_exponent(two_places_or_e_notation(Decimal(tons)))} tons/yr" if tons else NO_FACTOR


def _factor_as_text(row: Factor | None) -> str:
    return f"{row.printed} {pretty(row.unit)}" if row and row.printed else NO_FACTOR


def _line_as_text(line: dict[str, Any]) -> str:
    return f"{without_exponent(line['display'])} {pretty(line['unit'])}".strip() if line else "—"


def _percent_change(before: str | None, after: str | None) -> Decimal | None:
    return (Decimal(after) / Decimal(before) - 1) * 100 if before and after and Decimal(before) else None
