"""Picks the two columns that are the ends of an edge."""
import itertools
from typing import Optional

from pcon_load.column_types import BIGINT, COMMA_FLOAT, FLOAT, FLOAT_SPELT_BIGINT, TIME_TYPES
from pcon_load.errors import LoadError
from pcon_load.options import Options
from pcon_load.reader import ENDS, Field, Row, listed, place_called
from pcon_load.tables.words import (PROFILED_ROWS, ROW_NUMBER_NAMES, WEIGHT_NAMES, is_value,
                                    named_ends, simplify)

SMALLEST_MATRIX = 4
COMPARED_COLUMNS = 40


def find_ends(fields: list[Field], rows: list[Row], options: Options) -> tuple[int, int]:
    source, target = (None if reference is None else place_called(reference, fields)
                      for reference in (options.source, options.target))
    if source is not None and target is not None:
        if source == target:
            raise LoadError("--source and --target are the same column")
        return source, target
    columns = list(zip(*(row.values for row in rows if len(row.values) >= len(fields))))
    guess = named_ends([field.name for field in fields]) or unnamed_ends(fields, columns, options)
    given = target if source is None else source
    if guess and given is None:
        return guess
    if not guess or given not in guess:
        raise LoadError(f"cannot tell which two of {listed(fields)} are the ends of an edge. "
                        "Give --source and --target", rows[0].line)
    return guess if guess[0 if target is None else 1] == given else (guess[1], guess[0])


def unnamed_ends(fields: list[Field], columns: list[tuple[str, ...]],
                 options: Options) -> Optional[tuple[int, int]]:
    """The first two columns that could be, unless two others look more like it."""
    if len(fields) == ENDS or not columns:
        return 0, 1
    if is_matrix(fields, columns):
        raise LoadError("this looks like an adjacency matrix. Save it as an edge list or in Matrix "
                        "Market format; or give --source and --target")
    places = [place for place, (field, column) in enumerate(zip(fields, columns))
              if any(column) and not field.is_called(options.weight or "")
              and not (field.name and is_measure(field, column))]
    if len(places) > ENDS and is_row_number(fields, columns[0]):
        places = [place for place in places if place > 0]
    if len(places) < ENDS or places[1] != places[0] + 1:
        return None
    # Where the first two share no value, two that share words may be the ends.
    words = {place: {value for value in columns[place] if value[:1].isalpha()}
             for place in places[:COMPARED_COLUMNS]}
    if set(columns[places[0]]).isdisjoint(columns[places[1]]) and any(
            len(words[one] & words[other]) > 2 for one, other in itertools.combinations(words, 2)):
        return None
    return places[0], places[1]


def is_measure(field: Field, column: tuple[str, ...]) -> bool:
    """Whether it holds weights, times or fractions."""
    values = column[:PROFILED_ROWS]
    return (simplify(field.name) in WEIGHT_NAMES
            or all(any(kind.fits(value) for kind in TIME_TYPES) for value in values)
            or all(map(is_value, values)) and any(map(is_fraction, values)))


def is_fraction(value: str) -> bool:
    return (("." in value and FLOAT.fits(value) or COMMA_FLOAT.fits(value))
            and not BIGINT.fits(value) and not FLOAT_SPELT_BIGINT.fits(value))


def is_row_number(fields: list[Field], column: tuple[str, ...]) -> bool:
    has_header = any(field.name for field in fields)
    return (has_header and simplify(fields[0].name) in ROW_NUMBER_NAMES
            and len(set(column)) == len(column))


def is_matrix(fields: list[Field], columns: list[tuple[str, ...]]) -> bool:
    names = [field.name for field in fields[1:]]
    if len(fields) < SMALLEST_MATRIX or not 2 < len(columns[0]) <= len(fields):
        return False
    if any(names):
        return list(columns[0]) == names[:len(columns[0])]
    diagonal = [column[place] for place, column in enumerate(columns[:len(columns[0])])]
    return all(FLOAT.fits(value) and float(value) == 0 for value in diagonal)
