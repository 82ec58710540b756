"""The cash flows as an Excel workbook with live formulas, so that an analyst can audit them."""

from pathlib import Path
from typing import Any

import numpy as np
import xlsxwriter
from xlsxwriter.utility import xl_range, xl_rowcol_to_cell

from hybrid_mdao.common.files import atomic_path
from hybrid_mdao.results.cash_lines import LINE_TITLES, SUMS
from hybrid_mdao.results.result import Result

_FLOWS, _INPUTS, _RESULTS = "Cash flows", "Inputs", "Results"
_FIRST_YEAR_COLUMN = 2
_RATE_ROWS = {"inflation": 1, "real": 2, "nominal": 3, "equity_real": 4, "equity_nominal": 5}


def write_workbook(result: Result, file: Path) -> None:
    """Each formula is stored with the model's own value, for viewers that do not calculate."""
    with atomic_path(file) as partial, xlsxwriter.Workbook(str(partial)) as book:
        styles = {
            "title": book.add_format({"bold": True}),
            "amount": book.add_format({"num_format": "#,##0"}),
            "sum": book.add_format({"num_format": "#,##0", "bold": True, "top": 1}),
            "share": book.add_format({"num_format": "0.000%"}),
            "ratio": book.add_format({"num_format": "0.000"}),
        }
        results, flows, inputs = (book.add_worksheet(name) for name in (_RESULTS, _FLOWS, _INPUTS))
        row_of = _write_flows(flows, result, styles)
        _write_results(results, result, row_of, styles)
        _write_inputs(inputs, result, styles)


def _write_flows(sheet: Any, result: Result, styles: dict[str, Any]) -> dict[str, int]:
    """A row for each line and a column for each year. Returns the row of each line."""
    table = result.tables["cash_flows"]
    row_of = {name: row for row, name in enumerate((name for name in LINE_TITLES if name in table), start=1)}
    sheet.write_row(0, 0, ["Year", "Unit", *table["year"].tolist()], styles["title"])
    for name, row in row_of.items():
        sheet.write_string(row, 0, LINE_TITLES[name], styles["title"] if name in SUMS else None)
        sheet.write_string(row, 1, result.units["npv" if name == "opex" else name])
        style = styles["sum" if name in SUMS else "ratio" if name == "dscr" else "amount"]
        for column, value in enumerate(table[name].tolist(), start=_FIRST_YEAR_COLUMN):
            if formula := _formula(name, column, row_of):
                sheet.write_formula(row, column, formula, style, value)
            else:
                sheet.write_number(row, column, value, style)
    sheet.set_column(0, 0, 24)
    sheet.set_column(_FIRST_YEAR_COLUMN, _FIRST_YEAR_COLUMN + len(table), 14)
    sheet.freeze_panes(1, _FIRST_YEAR_COLUMN)
    return row_of


def _formula(name: str, column: int, row_of: dict[str, int]) -> str | None:
    """None for a line that comes from the model's operation or its tax rules."""

    def cell(line: str) -> str:
        return str(xl_rowcol_to_cell(row_of[line], column))

    if name in SUMS:
        terms = [
            f"{'+' if sign > 0 else '-'}{cell(line)}" for line, sign in SUMS[name].items() if line in row_of
        ]
        return "=" + "".join(terms).removeprefix("+")
    if name == "discounted_cash_flow":
        return f"={cell('cash_flow')}/(1+{_RESULTS}!{_rate('nominal')})^{xl_rowcol_to_cell(0, column)}"
    if name == "dscr":
        service = f"({cell('interest')}+{cell('principal')})"
        return f"=IF({service}=0,0,{cell('ebitda')}/{service})"
    return None


def _rate(name: str) -> str:
    return str(xl_rowcol_to_cell(_RATE_ROWS[name], 1, row_abs=True, col_abs=True))


def _write_results(sheet: Any, result: Result, row_of: dict[str, int], styles: dict[str, Any]) -> None:
    table, metrics, given = result.tables["cash_flows"], result.metrics, result.tables["inputs"]
    stated = dict(zip(given["key"], given["value"], strict=True))
    inflation = float(stated["finance.inflation"])
    real = {"": metrics["wacc"], "equity_": float(stated.get("finance.equity_rate", metrics["wacc"]))}

    def put(row: int, title: str, formula: str | None, value: float | None, style: str) -> None:
        sheet.write_string(row, 0, title)
        if value is None:
            sheet.write_string(row, 1, "none, or not unique")
        elif formula:
            sheet.write_formula(row, 1, formula, styles[style], value)
        else:
            sheet.write_number(row, 1, value, styles[style])

    def years(line: str, first: int, last: int = len(table) - 1) -> str:
        row = row_of[line]
        return f"'{_FLOWS}'!{xl_range(row, _FIRST_YEAR_COLUMN + first, row, _FIRST_YEAR_COLUMN + last)}"

    sheet.write_string(0, 0, result.name, styles["title"])
    put(_RATE_ROWS["inflation"], "Inflation", None, inflation, "share")
    row = max(_RATE_ROWS.values()) + 2
    for prefix, owner in {"": "Project", "equity_": "Equity"}.items():
        if (line := f"{prefix}cash_flow") not in row_of:
            continue
        nominal = (1 + real[prefix]) * (1 + inflation) - 1
        formula = f"=(1+{_rate(prefix + 'real')})*(1+{_rate('inflation')})-1"
        put(_RATE_ROWS[f"{prefix}real"], f"{owner} discount rate, real", None, real[prefix], "share")
        put(_RATE_ROWS[f"{prefix}nominal"], f"{owner} discount rate, nominal", formula, nominal, "share")
        npv = table[line] @ (1 + nominal) ** -np.arange(len(table), dtype=float)
        formula = f"={years(line, 0, 0)}+NPV({_rate(prefix + 'nominal')},{years(line, 1)})"
        put(row, f"{owner} NPV [{result.units['npv']}]", formula, npv, "amount")
        irr = metrics.get(f"{prefix}irr")
        put(row + 1, f"{owner} IRR, nominal", f"=IRR({years(line, 0)},{irr or 0:.2f})", irr, "share")
        row += 2
    notes = [
        "Amounts are nominal. Revenue, costs, tax and debt are values from the model; sums are formulas."
    ]
    if "years" in result.tables:
        notes.append("The lines are means over the weather years. Their IRR is near the report's mean IRR.")
    for number, note in enumerate(notes, start=row + 1):
        sheet.write_string(number, 0, note)
    sheet.set_column(0, 0, 36)
    sheet.set_column(1, 1, 20)


def _write_inputs(sheet: Any, result: Result, styles: dict[str, Any]) -> None:
    design = [
        (f"design.{name}", value, result.units.get(name, ""), "result")
        for name, value in result.design.items()
        if not isinstance(value, list | dict)
    ]
    sheet.write_row(0, 0, ["Key", "Value", "Unit", "Source"], styles["title"])
    for row, (key, value, unit, source) in enumerate([*design, *result.tables["inputs"].values], start=1):
        # write_string keeps a user's text from being read as a formula.
        for column, text in {0: key, 2: unit, 3: source}.items():
            sheet.write_string(row, column, text)
        try:
            sheet.write_number(row, 1, float(value))
        except (TypeError, ValueError):
            sheet.write_string(row, 1, str(value))
    sheet.set_column(0, 0, 40)
    sheet.set_column(1, 3, 18)
