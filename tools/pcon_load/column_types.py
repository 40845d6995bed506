"""The types that a column can get, and how values of each are written.

A type is tested on a whole batch of values at once, each followed by a NUL.
"""
import datetime
import re
from typing import Callable, Iterable, Optional

BIGINT_RANGE = range(-2**63, 2**63)
ALWAYS_BIGINT_DIGITS = 18
EXACT_FLOAT_LIMIT = 2**53
DIGITS_AS_NINES = bytes.maketrans(b"012345678", b"9" * 9)
EMPTY_OR_PADDED = re.compile(rb"\0(?:\0|0\d)")
NEAR_BIGINT_LIMIT = re.compile(r"\0(-?9[2-9]\d{17})")

# What programs write for no value. In a column of text these are words like any other.
PLACEHOLDERS = frozenset(spelling for word in ("NA", "N/A", "#N/A", "NaN", "NULL", "None", "<NA>")
                         for spelling in (word, word.lower(), word.upper(), word.title()))


def join_values(values: Iterable[str]) -> str:
    return "\0".join(values) + "\0"


class ColumnType:
    """`is_valid` tests what the pattern cannot. `rewrite` gives a value PostgreSQL's spelling."""

    def __init__(self, name: str, pattern: str, is_valid: Optional[Callable[[str], bool]] = None,
                 rewrite: Optional[Callable[[str], str]] = None) -> None:
        self.name = name
        self.rewrite = rewrite
        self._run = re.compile(f"(?:(?:{pattern})\0)*", re.ASCII)
        self._is_valid = is_valid

    def fitting_count(self, values: list[str], joined: str) -> int:
        """How many values fit before the first that does not."""
        run = self._run.match(joined)
        count = joined.count("\0", 0, run.end()) if run else 0
        if self._is_valid and not all(map(self._is_valid, values[:count])):
            return list(map(self._is_valid, values[:count])).index(False)
        return count

    def fits(self, value: str) -> bool:
        return self.fitting_count([value], value + "\0") == 1


def are_integers(joined: str, most_digits: int) -> bool:
    """Whether all are written as PostgreSQL would, at a third of a pattern's cost."""
    data = b"\0" + joined.encode()
    if b"-" in data:
        if b"-0" in data:
            return False
        data = data.replace(b"\0-", b"\0")
    return not (b"9" * (most_digits + 1) in data.translate(DIGITS_AS_NINES)
                or data.translate(None, b"0123456789\0") or EMPTY_OR_PADDED.search(data))


class Bigint(ColumnType):
    """Ids are mostly this, so it has a short cut."""

    def fitting_count(self, values: list[str], joined: str) -> int:
        if (len(values) > 1 and are_integers(joined, ALWAYS_BIGINT_DIGITS + 1)
                and all(map(is_bigint, NEAR_BIGINT_LIMIT.findall("\0" + joined)))):
            return len(values)
        return super().fitting_count(values, joined)


def is_bigint(value: str) -> bool:
    return len(value) <= ALWAYS_BIGINT_DIGITS or int(value) in BIGINT_RANGE


def is_exact_integer(value: str) -> bool:
    return float(value).is_integer() and abs(float(value)) < EXACT_FLOAT_LIMIT


def starts_with_date(value: str) -> bool:
    try:
        datetime.date.fromisoformat(value[:len("2000-01-01")])
    except ValueError:
        return False
    return True


def written_with(decimal_mark: str, group_marks: str) -> ColumnType:
    marks = group_marks + " '\xa0\u202f\u2019"
    fraction = rf"(?:[{decimal_mark}]\d{{1,99}})?"
    plain = str.maketrans(decimal_mark, ".", marks)
    return ColumnType(
        "float8", rf"[+-]?(?:(?:0|[1-9]\d{{0,14}}){fraction}(?:[eE][+-]?\d\d?)?"
        rf"|[1-9]\d{{0,2}}(?:[{marks}]\d{{3}}){{1,4}}{fraction})",
        rewrite=lambda value: value.translate(plain))


def decimal_pattern(digits: int, decimals: int, exponent: str) -> str:
    """Without leading zeros, which belong to codes."""
    return (rf"[+-]?(?:(?:(?:[1-9]\d{{0,{digits - 1}}}|0)(?:\.\d{{0,{decimals}}})?"
            rf"|\.\d{{1,{decimals}}})(?:[eE][+-]?{exponent})?|(?i:inf(?:inity)?))")


DAY = r"\d{4}-\d\d-\d\d"
TIME = r"[T ](?:[01]\d|2[0-3]):[0-5]\d(?::[0-5]\d(?:\.\d{1,9})?)?"
ZONE = r"(?:Z| ?[+-](?:0\d|1[0-5])(?::?[0-5]\d)?| UTC)"

# Only the spelling that PostgreSQL would print, so that 007 and 7 stay apart.
BIGINT = Bigint("bigint", r"-?[1-9]\d{0,18}|0", is_bigint)
PADDED_BIGINT = ColumnType("bigint", r"[+-]?\d{1,30}", is_bigint)
# As pandas and NumPy write integers. A spreadsheet's 1.23457E+11 has lost digits.
FLOAT_SPELT_BIGINT = ColumnType("bigint", r"-?(?:(?:[1-9]\d*|0)\.0+|\d\.\d{15,}e\+\d\d)",
                                is_exact_integer, lambda value: str(int(float(value))))
FLOAT = ColumnType("float8", decimal_pattern(17, 22, r"0?(?:\d\d?|1\d\d|2[0-7]\d)"))
NUMERIC = ColumnType("numeric", decimal_pattern(1000, 1000, r"0?\d{1,3}"))
PADDED_FLOAT = ColumnType("float8", r"[+-]?(?:\d{1,99}\.?\d{0,99}|\.\d{1,99})(?:[eE][+-]?\d\d?)?")
POINT_FLOAT = written_with(".", ",")
COMMA_FLOAT = written_with(",", ".")
UUID = ColumnType("uuid", "-".join(f"[0-9a-fA-F]{{{length}}}" for length in (8, 4, 4, 4, 12)))
BOOLEAN = ColumnType("boolean", "(?i:true|false)")
DATE = ColumnType("date", DAY, starts_with_date)
TIMESTAMP = ColumnType("timestamp", f"{DAY}(?:{TIME})?", starts_with_date)
TIMESTAMPTZ = ColumnType("timestamptz", DAY + TIME + ZONE, starts_with_date)
TEXT = ColumnType("text", "[^\0]*")

# In order of preference. Text is what remains.
ID_TYPES = (BIGINT, FLOAT_SPELT_BIGINT, UUID)
NUMBER_TYPES = (BIGINT, FLOAT, NUMERIC, POINT_FLOAT, COMMA_FLOAT)
TIME_TYPES = (DATE, TIMESTAMP, TIMESTAMPTZ)
FURTHER_TYPES = (*NUMBER_TYPES, UUID, BOOLEAN, *TIME_TYPES)
TYPES_ON_REQUEST = (PADDED_BIGINT, PADDED_FLOAT)
# Whatever fits a type fits these too, so they need no test.
WIDER_TYPES = {BIGINT: (NUMERIC,), FLOAT: (NUMERIC,), DATE: (TIMESTAMP,)}

ID_TYPE_NAMES = tuple(dict.fromkeys(kind.name for kind in (*ID_TYPES, TEXT)))
FURTHER_TYPE_NAMES = tuple(dict.fromkeys(kind.name for kind in (*FURTHER_TYPES, TEXT)))
NUMBER_TYPE_NAMES = frozenset(kind.name for kind in NUMBER_TYPES)
