"""What one cell holds."""

import re
import unicodedata

from truetail.numerals import parse_number

_MISSING = {"na", "n/a", "n.a.", "#n/a", "#nv", "<na>", "null", "none", "missing", ".", "-", "–", "—", "?"}
# #NUM!, #DIV/0! and #NAME? in any language, #N/A in several, and LibreOffice's Err:502.
_SPREADSHEET_ERROR = re.compile(r"#[^\s#]{2,20}[!?]|#N/[ABD]|#NV|#GETTING_DATA|Err:\d{3}", re.IGNORECASE)
_DATE = re.compile(
    r"\d{1,4}([-/.])\d{1,2}\1\d{2,4}([ T].*)?|\d\d?:\d\d.*|\d\d?(-|\. ?)[^\W\d]{3,4}\.?(-\d+)?|[^\W\d]{3}[- ]\d\d"
)
_MARKED = re.compile(r"[+-]?[\d.,]*\d(e[+-]?\d+)?", re.ASCII | re.IGNORECASE)
_SPACED_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2}([\xa0\u202f\u2009'’]\d{3})+([.,]\d+)?")
_FULL_WIDTH = {wide: wide - 0xFEE0 for wide in range(0xFF01, 0xFF5F)}
# The soft hyphen, the zero-width space, the two marks of direction, and the word joiner.
_INVISIBLE = dict.fromkeys(map(ord, "\xad\u200b\u200e\u200f\u2060"))
_TO_ASCII = {ord("−"): "-", ord("–"): "-", **_FULL_WIDTH, **_INVISIBLE}
# What people write beside a sum or a mean, in the commonest languages.
_SUMMARY_WORDS = (
    r"(grand |sub)?totals?|sums?|means?|averages?|avg|median|st\.? ?dev|std|standard (deviation|error)|variance|count"
    r"|p[- ]?val(ue)?|t[- .]?test|summe|gesamt|mittelwert|durchschnitt|standardabweichung"
    r"|moyenne|somme|[ée]cart[- ]type"
    r"|m[ée]dia|promedio|suma|soma|totale|gemiddelde|totaal|średnia|среднее|сумма|итого|平均[值値]?|合[计計]|평균|합계"
)


def in_ascii(cell: str) -> str:
    """A number without its typography: the minus sign, full-width digits, Excel's apostrophe, spaced thousands."""
    cell = cell.translate(_TO_ASCII).removeprefix("'")
    return re.sub(r"[^\d.,+-]", "", cell) if _SPACED_THOUSANDS.fullmatch(cell) else cell


def is_number(cell: str) -> bool:
    """True for a number under either decimal mark."""
    word = in_ascii(cell)
    if _MARKED.fullmatch(word):
        return not _DATE.fullmatch(word)
    return not is_missing(word) and parse_number(word) is not None


def is_missing(cell: str) -> bool:
    """True for `NA`, `null`, `-` and the like, but not for an empty cell or NaN."""
    return cell.lower() in _MISSING


def is_spreadsheet_error(cell: str) -> bool:
    return bool(_SPREADSHEET_ERROR.fullmatch(cell))


def is_value(cell: str) -> bool:
    """True for what stands in a column of numbers, and never in a header."""
    return is_number(cell) or is_spreadsheet_error(cell) or cell.lower() in ("na", "n/a")


def is_words(cell: str) -> bool:
    """True for text that is no number, date or missing value. If it starts with a digit it must have a letter too."""
    if not cell or is_number(cell) or is_missing(cell):
        return False
    return not cell[0].isdecimal() or (any(map(str.isalpha, cell)) and not _DATE.fullmatch(cell))


def could_be_a_unit(cell: str) -> bool:
    """True for `kg`, `(m2)` and `%`, but not for a spoilt number such as `<0.5`, a date or a formula."""
    return not (is_value(cell) or re.match(r"=|\W*\d(?!/[^\W\d])", cell) or _DATE.fullmatch(cell))


def names_a_summary(cell: str, alone: bool = True) -> bool:
    """True for `Total` or `Mean (kg):`. Unless the word must stand `alone`, also for `Mean of week 1`."""
    return bool(re.match(rf"({_SUMMARY_WORDS})" + (r"\W*(\(.*\))?$" if alone else r"\b"), header_name(cell)))


def as_seen(cell: str) -> str:
    """One spelling for all that a reader cannot tell apart: é as one character or two, kinds of space, micro and mu."""
    return " ".join(unicodedata.normalize("NFC", cell.translate(_TO_ASCII)).replace("\xb5", "\u03bc").split())


def header_name(cell: str) -> str:
    """A column's name as it is matched. NumPy writes `#` before a header."""
    return as_seen(cell).casefold().removeprefix("# ")


def quoted(cell: str) -> str:
    return repr(cell if len(cell) <= 60 else cell[:57] + "...")


def why_not_a_number(cell: str) -> str:
    if not cell:
        return "the cell is empty, but a number is needed"
    if cell.startswith("="):
        return f"the formula {quoted(cell)} has no stored value; open the file in a spreadsheet and save it again"
    if _DATE.fullmatch(cell):
        remedy = "format the column as numbers and enter it again"
        return f"{quoted(cell)} is a date or a time; spreadsheets turn numbers such as 1.5 into dates, so {remedy}"
    if is_spreadsheet_error(cell):
        return f"{quoted(cell)} is a spreadsheet's error, not a number"
    if re.fullmatch(r"\([\d.,]+\)|[\d.,]+-", cell):
        return f"{quoted(cell)} is not a number; write a negative one with its minus sign first"
    return f"{quoted(cell)} is not a number"
