"""The figures that the papers print. They are compared with results, never used as results."""

import tomllib
from typing import Any

import pandas as pd

from yardlib import resources


def printed_figures() -> dict[str, Any]:
    return tomllib.loads(resources.data_file("printed.toml").read_text(encoding="utf-8"))


def printed_table1() -> pd.DataFrame:
    """The 21 rows of Table 1 in paper 1: the stated inputs and the printed minutes."""
    return pd.read_csv(resources.data_file("paper1_table1.csv"))
