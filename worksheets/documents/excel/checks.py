"""Where an edit would leave the formulas wrong, a check that puts a warning in place of the verdict."""

from decimal import Decimal

from worksheets.calc.claims import Range
from worksheets.calc.numbers import plain, significant
from worksheets.calc.terms import Figure
from worksheets.documents.excel.book import Formula, Rows

_ANY, _ONLY_MINOR = "B", "C"  # the column of a check that voids any verdict, and of one that voids all but "major"
_ADVICE = "Make the change on the site, and download the workbook again."


class Checks:
    def __init__(self, rows: Rows) -> None:
        self.rows = rows
        rows.head("Unit", "Any verdict is void if this says so", "“Minor” is void if this says so")

    def within(self, unit_id: str, cell: str, limits: Range, *, only_minor: bool = False) -> None:
        bounds = [
            f"{cell}{sign}{'' if is_excluded else '='}{plain(significant(edge, 15))}"
            for sign, edge, is_excluded in (
                (">", limits.least, limits.excludes_least),
                ("<", limits.most, limits.excludes_most),
            )
            if edge is not None
        ]
        row = self.rows.rows + 1
        check = Formula(f'=IF(IFERROR(AND({",".join(bounds)}),FALSE),"ok",A{row}&": {limits.consequence}.")', "ok")
        self.rows.add(unit_id, *((None, check) if only_minor else (check,)))

    def unchanged(
        self, unit_id: str, cells: str, value: Decimal, consequence: str, *, only_minor: bool = False
    ) -> None:
        self.within(unit_id, cells, Range.unchanged(Figure(value), consequence), only_minor=only_minor)

    def unless_void(self, verdict: str, *, only_minor: bool = False) -> str:
        """The formula for a verdict, or else a warning."""
        if self.rows.rows == 1:
            return verdict
        column = _ONLY_MINOR if only_minor else _ANY
        checks = f"Checks!{column}2:{column}{self.rows.rows}"
        warning = f"INDEX({checks},SUMPRODUCT(MAX((LEN({checks})>2)*(ROW({checks})-1))))"
        return f'IF(SUMPRODUCT(--(LEN({checks})>2))>0,"No verdict. "&{warning}&" {_ADVICE}",{verdict})'
