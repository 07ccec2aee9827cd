"""A filled form as plain data: what is shown, printed, attached to the PDF and frozen at signing."""

import hashlib
import json
from typing import Any

from worksheets.calc.factors import Table
from worksheets.catalog.form import Sheet
from worksheets.catalog.inputs import inputs_of

FORMAT = 1
Content = dict[str, Any]


def content_of(sheet: Sheet, **heading: Any) -> Content:
    """The result, the answers and factors behind it, and `heading`: company, preparer, agency and so on."""
    content = {"format": FORMAT, "title": sheet.form.title, **heading, **sheet.result.to_json()}
    for key, line in content["lines"].items():
        line["step"] = sheet.step_of(key).slug
    content["inputs"] = inputs_of(sheet)
    content["answers"] = {
        question.key: {
            "label": question.full_label,
            "box": question.box,
            "step": step.slug,
            "typed": sheet.answers.get(question.key) or question.default,
            "is_quantity": question.reads_back,
            "understood": sheet.understood(question.key),
        }
        for step in sheet.steps
        for question in step.questions
        if question.key in sheet.known
    }
    content["facts"] = sheet.result.facts
    printed = [*(sheet.tables[table_id] for table_id in sheet.form.printed_table_ids), *sheet.result.tables]
    content["factors"] = {table.id: _table(table) for table in printed}
    return content


def answers_in(content: Content) -> dict[str, str]:
    """The answers as they were typed, ready to fill the form again."""
    return {key: answer["typed"] for key, answer in content["answers"].items()}


def as_json(content: Content) -> str:
    return json.dumps(content, ensure_ascii=False, indent=1)


def digest(content: Any) -> str:
    return hashlib.sha256(json.dumps(content, sort_keys=True, default=str).encode()).hexdigest()


def _table(table: Table) -> dict[str, Any]:
    return {
        "version": table.version,
        "title": table.title,
        "effective": table.effective.isoformat(),
        "source": table.source,
        "rows": {row.key: {**vars(row), "printed": row.printed} for row in table.rows},
    }
