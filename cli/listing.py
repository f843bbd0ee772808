"""Printing a plain table as CSV or JSON."""

import json

import pandas as pd

from desim.study.saved import to_csv, to_json

from . import terminal
from .options import Format


def write_rows(table: pd.DataFrame, format: Format) -> None:
    if format is Format.CSV:
        terminal.write_data(to_csv(table))
    else:
        rows = json.loads(table.to_json(orient="records", double_precision=15))
        terminal.write_data(to_json(rows))
