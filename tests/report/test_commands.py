import json

import pytest


def test_fit_prints_json_for_wagons(run, root):
    code, out, _ = run("fit", root / "data" / "simulated_station.csv", "--json")
    fit = json.loads(out)
    assert (code, fit["erlang"]["k"], fit["simulated"]) == (0, 3, True)
    assert fit["concentration"]["coefficient"] == pytest.approx(1.33, abs=0.1)


def test_fit_reads_a_frequency_table(run, write):
    table = write("length,count\n0-56,26\n56-112,33\n112-168,21\n168-224,11\n>224,9\n")
    fit = json.loads(run("fit", table, "--json")[1])
    assert (fit["k"], round(fit["mean"], 2)) == (2, 112.35)


def test_a_refusal_names_file_row_and_cause(refusal, write):
    line = refusal("fit", write("train,destination,length_m\n1,A,14\n1,B,-3\n"))
    assert "wagons.csv, row 3: length_m '-3' is not a length above zero" in line
    assert "same.csv: every length is 28" in refusal("fit", write("28\n28\n", "same.csv"))


def test_check_tells_what_was_understood(run, inputs):
    out = run("check", inputs / "excel_ru_cp1251.csv")[1]
    for words in ("CP1251", "header on row 3", "Условная длина [conventional]", "totals row"):
        assert words in out
    assert "25 rows in = 21 kept + 4 set aside" in out


def test_flags_settle_what_a_file_leaves_open(run, refusal, write):
    file = write("Zug;Ziel;Länge\n1;Köln;1,05\n", encoding="cp1252")
    assert "--column train=HEADER" in refusal("check", file)
    columns = ["--column=train=Zug", "--column=destination=Ziel", "--column=length=Länge"]
    assert "length_unit" in refusal("check", file, *columns)
    code, out, _ = run("check", file, *columns, "--length-unit", "conventional", "--json")
    assert (code, json.loads(out)["wagons"]) == (0, 1)
