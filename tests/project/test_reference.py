"""The public interface explains itself, its examples run, and notebooks keep to it."""

import doctest
import inspect
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import reference

from yardlib.shell.workbook import display

FUNCTIONS = [name for name, thing in reference.PUBLIC.items() if inspect.isfunction(thing)]


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_function_explains_each_argument_and_its_result(name):
    function = reference.PUBLIC[name]
    found, signature = reference.sections(function), inspect.signature(function)
    explained = re.findall(r"\w+", " ".join(reference.items(found.get("Parameters", ""))))
    assert sorted(explained) == sorted(signature.parameters)
    assert ("Returns" in found) == (signature.return_annotation is not None)


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_functions_example_runs(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(display, "publish_display_data", lambda data, _: print(data["text/plain"]))
    example = reference.sections(reference.PUBLIC[name])["Examples"]
    names = reference.PUBLIC | {"np": np, "pd": pd, "Path": Path}
    test, said = doctest.DocTestParser().get_doctest(example, names, name, None, 0), []
    result = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(test, out=said.append)
    assert f"{name}(" in example and not result.failed, "".join(said)


def test_the_page_is_that_of_the_docstrings():
    assert reference.PAGE.read_text(encoding="utf-8") == reference.page(), "run: make docs"
