"""One results table in the many forms in which people save it."""

import datetime
import gzip
import re
import zipfile

import pytest

from truetail.errors import UsageError
from truetail.inputs.tables import reader, sheet, workbook
from truetail.subjects.results import load

CLEAN = "function,x,df,value\nt.cdf,-2.5,10,0.0157\nt.cdf,1.234,3000,0.89\n"
ROWS = [["function", "x", "df", "value"], ["t.cdf", -2.5, 10, 0.0157], ["t.cdf", 1.234, 3000, 0.89]]
SEMICOLONS = "function;x;df;value\nt.cdf;-2,5;10;0,0157\nt.cdf;1,234;3000;0,89\n"
HEADER = "function,x,df,value\n"

SAME = {
    "clean": CLEAN,
    "utf-8 mark": CLEAN.encode("utf-8-sig"),
    "utf-16 mark": CLEAN.replace(",", "\t").encode("utf-16"),
    "utf-16-le": CLEAN.encode("utf-16-le"),
    "utf-16-be": CLEAN.encode("utf-16-be"),
    "utf-32": CLEAN.encode("utf-32"),
    "cp1252": ("Größe – März\n" + SEMICOLONS.replace("-", "–").replace("3000", "3\xa0000")).encode("cp1252"),
    "cp1251": ("Результаты\n" + CLEAN).encode("cp1251"),
    "shift-jis": ("結果表\n" + CLEAN).encode("cp932"),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "doubled cr": CLEAN.replace("\n", "\r\r\n") + "\x1a",
    "semicolons": SEMICOLONS,
    "semicolons and points": CLEAN.replace(",", ";"),
    "quoted decimal commas": HEADER + 't.cdf,"-2,5",10,"0,0157"\nt.cdf,"1,234",3000,"0,89"\n',
    "thousands": HEADER + 't.cdf,-2.5,10,0.0157\nt.cdf,1.234,"3,000.0",0.89\n',
    "sep line": "sep=;\n" + SEMICOLONS,
    "title": "Values of x and df by function, 2024\n\n" + CLEAN,
    "details": "Function,t.cdf\nRows,2\n" + CLEAN,
    "comments": '# run 3, by "me"\n' + CLEAN + "# the end, at last\n",
    "numpy header": "# " + CLEAN,
    "numpy spaces": "# " + CLEAN.replace(",", " "),
    "empty rows": "\n,,,\n" + CLEAN.replace("0157\n", "0157\n \n,,,\n") + ",,,\n",
    "empty columns": "".join(f",{line.replace(',', ',,')},\n" for line in CLEAN.splitlines()),
    "headers": CLEAN.replace(HEADER, " Function ,X\xa0,\xa0DF,VALUE\n"),
    "repeated header": CLEAN.replace("0157\n", "0157\n\ufeff" + HEADER),
    "unicode minus": CLEAN.replace("-", "−"),
    "quoted line break": 'function,x,df,value,note\nt.cdf,-2.5,10,0.0157,"a,\nb"\nt.cdf,1.234,3000,0.89,\n',
    "markdown": "```\n| function | x | df | value |\n|---|--:|---|---|\n| t.cdf | -2.5 | 10 | 0.0157 |\n"
    "| t.cdf | 1.234 | 3000 | 0.89 |\n```\n",
    "pandas": ",function,x,df,value\n0,t.cdf,-2.5,10.0,0.0157\n1,t.cdf,1.234,3000.0,0.89\n",
    "write.csv": '"","function","x","df","value"\n"1","t.cdf",-2.5,10,0.0157\n"2","t.cdf",1.234,3000,0.89\n',
    "write.csv2": '"";"function";"x";"df";"value"\n"1";"t.cdf";-2,5;10;0,0157\n"2";"t.cdf";1,234;3000;0,89\n',
    "write.table": '"function" "x" "df" "value"\n"1" "t.cdf" -2.5 10 0.0157\n"7" "t.cdf" 1.234 3000 0.89\n',
    "write.table tabs": "function\tx\tdf\tvalue\n1\tt.cdf\t-2.5\t10\t0.0157\n2\tt.cdf\t1.234\t3000\t0.89\n",
    "requests": "request;value\nt.cdf -2.5 10;0,0157\nT.CDF 1.234 3e3;0,89\n",
    "xlsx": {"results": ROWS},
    "xlsx offset": {"about": [["See the next sheet", 1]], "results": [["Title"], [], *([None, *row] for row in ROWS)]},
}


@pytest.mark.parametrize("content", SAME.values(), ids=SAME)
def test_each_form_gives_the_same_rows(saved, content):
    ((batch, answers),) = load(saved(content)).rows
    assert batch.lines() == ["t.cdf -2.5 10", "t.cdf 1.234 3000"]
    assert answers.values.tolist() == [0.0157, 0.89]


REFUSED = {
    "1,234": ("function;x;df;value\nt.cdf;1,234;5;1\n", "line 2, column 2 ('x'): '1,234' could be 1.234 or 1234"),
    "1,234 among points": (HEADER + 't.cdf,1.5,"1,234",0.5\n', "line 2, column 3 ('df'): '1,234' could be"),
    "1.234 among commas": (SEMICOLONS.replace("3000", "3.000"), "line 3, column 3 ('df'): '3.000' could be"),
    "mangled": (SEMICOLONS.replace("1,234", "1.234.567"), "line 3, column 2 ('x'): '1.234.567' has several points"),
    "doubled": ("function,x,df,value,X\nt.cdf,1,2,3,4\n", "line 1, column 5: a second column is named 'x'"),
    "long row": (CLEAN + "t.cdf,1,2,0,5\n", "line 4, column 5: the row has 5 cells"),
    "all rows long": ("x,df,value,function\n1,2,0,5,t.cdf\n2,2,0,6,t.cdf\n", "line 2, column 5: the row has 5 cells"),
    "short row": (CLEAN + "t.cdf,1,0.5\n", "line 4, column 4: the row has 3 cells"),
    "open quote": (CLEAN.replace("0.0157", '"0.0157'), "line 2, column 4: a quotation mark opens here"),
    "ditto marks": (
        'function,x,df,value,by\nt.cdf,1,2,0.5,"\nt.cdf,2,2,0.6,"\n',
        "line 2, column 5: a quotation mark opens here",
    ),
    "date": (SEMICOLONS.replace("1,234", "01. Mai"), "line 3, column 2 ('x'): '01. Mai' is a date"),
    "underscore": (CLEAN.replace("3000", "3_000"), "line 3, column 3 ('df'): '3_000' is not a number"),
    "word": (CLEAN.replace("0.89", "big"), "line 3, column 4 ('value'): 'big' is not a number"),
    "no argument": (CLEAN.replace("3000", ""), "line 3, column 3 ('df'): the cell is empty"),
    "no function": (CLEAN.replace("t.cdf,1", "t.cfd,1"), "line 3, column 1 ('function'): unknown function 't.cfd'"),
    "no df": ("function,x,value\nt.cdf,1,0.5\n", "line 1: the header has no column 'df'"),
    "no value": ("request,got\nt.cdf 1 2,0.5\n", "line 1: the header has no column 'value'"),
    "no header": ("t.cdf 1 2,0.5\n", "has no header"),
    "no rows": (HEADER, "no rows below the header"),
    "xlsx date": ({"a": [*ROWS, ["t.cdf", datetime.date(2024, 5, 1), 1, 1]]}, "row 4, column B ('x'): '2024-05-01 "),
    "xlsx formula": ({"a": [*ROWS, ["t.cdf", 1, 1, "=1-0.25"]]}, "row 4, column D ('value'): the formula '=1-0.25'"),
    "two sheets": ({"a": ROWS, "b": ROWS}, "each of the sheets 'a', 'b'"),
    "empty": ("", "is empty"),
    "only a mark": (b"\xef\xbb\xbf\r\n", "is empty"),
    "empty workbook": ({"a": []}, "is empty"),
    "binary": (bytes(range(256)) * 4, "is a binary file"),
    "xls": (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(512), "old Excel file (.xls)"),
    "gzip": (gzip.compress(CLEAN.encode(), mtime=0), "unpack it first"),
    "cut workbook": (b"PK\x03\x04" + bytes(50), "is damaged"),
    "cut utf-16": (CLEAN.encode("utf-16")[:-1], "line 3: the UTF-16-LE text is damaged"),
    "wide": (HEADER + "1," * 20_000, "limit of 16,384 columns"),
}


@pytest.mark.parametrize(("content", "message"), REFUSED.values(), ids=REFUSED)
def test_what_is_unclear_is_refused_with_its_place(saved, content, message):
    path = saved(content)
    with pytest.raises(UsageError, match=re.escape(message)) as refusal:
        load(path)
    assert str(path) in str(refusal.value)


def test_skipped_lines_are_named(saved, capsys):
    load(saved("Title\n" + CLEAN + "# t.cdf,1,2,0.5\n" + HEADER))
    notes = capsys.readouterr().err
    assert "line 1 above the table" in notes
    assert "line 5 as a comment" in notes
    assert "line 6 as a repeat of the header" in notes


def test_a_folder_and_an_absent_file(tmp_path):
    with pytest.raises(UsageError, match="is a folder"):
        load(tmp_path)
    with pytest.raises(UsageError, match=r"cannot read .*No such file"):
        load(tmp_path / "absent.csv")


def test_a_file_past_the_limit_is_refused_unread(saved):
    path = saved(CLEAN)
    with path.open("ab") as stream:
        stream.truncate(sheet.MAX_BYTES + 1)
    with pytest.raises(UsageError, match="limit of 512 MiB"):
        load(path)


@pytest.mark.parametrize(
    ("module", "limit", "content", "message"),
    [
        (reader, "MAX_LINE", CLEAN + "#" * 101, "line 4: 101 characters"),
        (reader, "MAX_ROWS", CLEAN + "\n" * 101, "limit of 100 lines"),
        (workbook, "MAX_BYTES", {"a": ROWS}, "unpacks to more than"),
        (workbook, "MAX_CELLS", {"a": ROWS * 10}, "limit of 100 cells"),
    ],
)
def test_limits(saved, monkeypatch, module, limit, content, message):
    monkeypatch.setattr(module, limit, 100)
    with pytest.raises(UsageError, match=message):
        load(saved(content))


def test_stored_values_of_formulas_are_read_past_a_wrong_dimension(saved, tmp_path):
    written, edited = saved({"a": [*ROWS, ["t.cdf", 1, 1, "=1-0.25"]]}), tmp_path / "edited.xlsx"
    with zipfile.ZipFile(written) as old, zipfile.ZipFile(edited, "w") as new:
        for name in old.namelist():
            new.writestr(name, re.sub(rb"<v ?/>|<v></v>", b"<v>0.75</v>", old.read(name)).replace(b"A1:D4", b"A1:D2"))
    assert load(edited).rows[0][1].values.tolist() == [0.0157, 0.89, 0.75]
