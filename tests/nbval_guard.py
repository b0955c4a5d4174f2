"""A pytest plugin that closes a gap in nbval, which passes any cell that was never run."""

import pytest


def pytest_runtest_setup(item):
    cell = getattr(item, "cell", None)
    if cell is not None and cell.source.strip() and cell.execution_count is None:
        pytest.fail("this cell has no stored outputs; run `make notebooks`", pytrace=False)
