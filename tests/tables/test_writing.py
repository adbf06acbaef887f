"""What is written reads back unchanged in other programs, and text never becomes a formula."""

import csv
import datetime
import json
import os

import openpyxl
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from barrier._util.atomic import atomic_path
from barrier.tables import TableError, read_table, write_table

FORMULAS = ["=1+1", "+49 30 1", "-a", "@home", "\t=2", " =3"]
HARMLESS = ["-1.5", "007", 'Zoë, "Z"\nline', "#N/A"]
FRAME = pd.DataFrame({"=text": FORMULAS + HARMLESS, "n": range(-5, 5)})


@pytest.mark.parametrize(("name", "separator"), [("a.csv", ","), ("a.TSV", "\t")])
def test_delimited_text_cannot_run(tmp_path, name, separator):
    write_table(FRAME, tmp_path / name)
    assert (tmp_path / name).read_bytes().startswith(b"\xef\xbb\xbf")
    with (tmp_path / name).open(encoding="utf-8-sig", newline="") as stream:
        texts, numbers = zip(*csv.reader(stream, delimiter=separator), strict=True)
    assert list(texts) == ["'" + text for text in ["=text", *FORMULAS]] + HARMLESS
    assert list(numbers[1:]) == [str(n) for n in range(-5, 5)]


def test_a_workbook_stores_text_as_text(tmp_path):
    write_table(FRAME, tmp_path / "a.xlsx")
    texts, numbers = openpyxl.load_workbook(tmp_path / "a.xlsx").active.columns
    assert [(cell.value, cell.data_type) for cell in texts] == [(t, "s") for t in ["=text", *FORMULAS, *HARMLESS]]
    assert [cell.value for cell in numbers[1:]] == list(range(-5, 5))


def test_parquet_keeps_its_types(tmp_path):
    frame = pd.DataFrame({"n": pd.array([2**60 + 1, None], "Int64"), "v": [[1.5], [2.5]], "t": ["=a", None]})
    frame.to_parquet(tmp_path / "in.parquet")
    table = read_table(tmp_path / "in.parquet")
    write_table(table.take([0, 1], typed=True), tmp_path / "out.parquet")
    write_table(table.frame, tmp_path / "out.csv")
    assert (tmp_path / "out.csv").read_text() == f"n,v,t\n{2**60 + 1},[1.5],'=a\n,[2.5],\n"
    back = pq.read_table(tmp_path / "out.parquet")
    assert back.to_pydict() == {"n": [2**60 + 1, None], "v": [[1.5], [2.5]], "t": ["=a", None]}
    assert table.vectors("v").tolist() == [[1.5], [2.5]]


def test_dates_and_single_precision_gain_no_digits(tmp_path):
    days = pd.Series([datetime.datetime(2024, 1, 31), None], dtype=object)
    write_table(pd.DataFrame({"day": days, "x": pd.array([0.1, 0.7], "float32[pyarrow]")}), tmp_path / "a.csv")
    assert (tmp_path / "a.csv").read_text() == "day,x\n2024-01-31,0.1\n,0.7\n"


def test_only_plain_numbers_become_numbers(tmp_path):
    (tmp_path / "in.csv").write_text("zip;price;n;long\n01234;2,5;;1234567890123456789\n99999;3;4;1\n")
    write_table(read_table(tmp_path / "in.csv").take([0, 1], typed=True), tmp_path / "out.jsonl")
    assert [json.loads(line) for line in (tmp_path / "out.jsonl").read_text().splitlines()] == [
        {"zip": "01234", "price": 2.5, "n": None, "long": "1234567890123456789"},
        {"zip": "99999", "price": 3, "n": 4, "long": "1"},
    ]


def test_a_failed_write_leaves_the_old_file(tmp_path):
    (tmp_path / "a.xlsx").write_text("old")
    with pytest.raises(TableError, match="32,767"):
        write_table(pd.DataFrame({"text": ["x" * 40_000]}), tmp_path / "a.xlsx")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


FORMATS = ["csv", "jsonl", "parquet", "xlsx"]


@pytest.mark.parametrize("mode", [0o600, 0o664, 0o444])
def test_a_replaced_file_keeps_its_mode_and_is_private_meanwhile(tmp_path, mode):
    (path := tmp_path / "a.txt").touch()
    path.chmod(mode)
    with atomic_path(path) as scratch:
        scratch.write_text("new")
        assert scratch.stat().st_mode & 0o077 == 0
    assert (path.read_text(), path.stat().st_mode & 0o777) == ("new", mode)


def test_a_link_is_written_through(tmp_path):
    os.symlink(tmp_path / "real.csv", tmp_path / "link.csv")
    write_table(pd.DataFrame({"x": [1]}), tmp_path / "link.csv")
    assert (tmp_path / "real.csv").read_text() == "x\n1\n"


def test_a_workbook_escapes_what_xml_forbids(tmp_path):
    write_table(pd.DataFrame({"a\uffff": ["b\ufffe\x01"]}), tmp_path / "a.xlsx")
    assert list(openpyxl.load_workbook(tmp_path / "a.xlsx").active.values) == [("a_xFFFF_",), ("b_xFFFE__x0001_",)]


@pytest.mark.parametrize("kind", FORMATS)
def test_times_past_the_year_9999_and_bytes(tmp_path, kind):
    time, day = pa.array([253402387200000], pa.timestamp("ms")), pa.array([2932898], pa.date32())
    columns = {"time": time, "day": day, "days": pa.ListArray.from_arrays([0, 1], day), "city": [b"York"]}
    pq.write_table(pa.table(columns), tmp_path / "in.parquet")
    write_table(read_table(tmp_path / "in.parquet").take([0]), tmp_path / f"out.{kind}")
    back = read_table(tmp_path / f"out.{kind}")
    assert all("10000-01-02" in back.text(name)[0] for name in ("time", "day", "days"))
    assert back.text("city") == ["York"]


@pytest.mark.parametrize("kind", FORMATS)
@pytest.mark.parametrize("cell", ["[" * 600 + "1" + "]" * 600, "{}"], ids=["deep", "empty"])
def test_awkward_json_cells_are_written(tmp_path, kind, cell):
    write_table(pd.DataFrame({"name": ["a"], "cell": pd.Series([json.loads(cell)])}), tmp_path / f"out.{kind}")
    assert read_table(tmp_path / f"out.{kind}").text("cell") == [cell]
