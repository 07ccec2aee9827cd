"""Old beside new: two results, two revisions, two versions of a table."""

from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from worksheets.calc.factors import Table
from worksheets.calc.numbers import two_places_or_e_notation
from worksheets.calc.units import pretty
from worksheets.catalog.pollutants import name_of
from worksheets.documents.content import Content

NO_FACTOR = "No factor"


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
    """In potential to emit; and in any other line that is not explained by those, such as E110's ppm."""
    changes = []
    for key in {**old["emissions"], **new["emissions"]}:
        before, after = ((c["emissions"].get(key) or {}).get("potential_tons_per_yr") for c in (old, new))
        if before != after:
            shown = (f"{two_places_or_e_notation(Decimal(v))} tons/yr" if v else NO_FACTOR for v in (before, after))
            changes.append(Change(name_of(key), next(shown), next(shown), _percent_change(before, after)))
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
    columns = {"reference": "reference", "comment": "comment", "note": "our note", "alternative": "figure in our note"}
    for key, row in {**old.by_key, **new.by_key}.items():
        before, after = old.by_key.get(key), new.by_key.get(key)
        was, now = (f"{r.printed} {pretty(r.unit)}" if r and r.printed else NO_FACTOR for r in (before, after))
        if was != now:
            changes.append(
                Change(row.label, was, now, _percent_change(before.value, after.value) if before and after else None)
            )
        for column, name in columns.items():
            was, now = getattr(before, column, ""), getattr(after, column, "")
            if was != now:
                changes.append(Change(f"{row.label}: {name}", was or "—", now or "—"))
    return changes


def _summary_statements(content: Content) -> dict[str, str]:
    shown = content["shown"]
    said = {"Company": content["company"], "Facility": ", ".join(content["facility"].values())}
    said["Verdict"] = shown["headline"]
    for name, tons, _worst, _unrestricted, threshold in shown["tests"]:
        said[name.partition(" (")[0]] = f"{tons} tons/yr, against {threshold}"
    for unit in content["units"]:
        said[f"Unit {unit['id']}"] = ", ".join(record or "No worksheet" for record in unit["records"])
    for unit_id, _name, reason in shown["left_out"]:
        said[f"Left out: {unit_id}"] = reason
    for claim in (each for each in shown["claims"] if each["is_its_own"]):
        key = f"{claim['heading']}: {claim['units']}"
        said[key] = f"{said.get(key, '')} {claim['message']}".strip()
    return said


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


def _line_as_text(line: dict[str, Any]) -> str:
    return f"{line['display']} {pretty(line['unit'])}".strip() if line else "—"


def _percent_change(before: str | None, after: str | None) -> Decimal | None:
    return (Decimal(after) / Decimal(before) - 1) * 100 if before and after and Decimal(before) else None
