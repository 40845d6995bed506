"""Tells the user what was decided, and what to run first."""
from typing import Iterator

from pcon_load import column_types as types
from pcon_load.errors import excerpt, printable
from pcon_load.plan import Column, Plan
from pcon_load.queries import first_query, usable_weights_arguments
from pcon_load.reader import ENDS, Reader
from pcon_load.sql import literal
from pcon_load.tables.words import named_ends

SPELLINGS = {types.COMMA_FLOAT: "with decimal commas", types.POINT_FLOAT: "with grouped digits",
             types.FLOAT_SPELT_BIGINT: "whole numbers written with a point"}


def report(plan: Plan, reader: Reader) -> str:
    topics = {
        "format": [f"{reader.title}; {reader.text.describe()}"],
        "table": [plan.table.regclass],
        "columns": [describe(column, plan) for column in plan.columns],
        "rows": [f"{plan.row_count:,}"],
        "passed over": [f"{what}: {total:,}, {'from' if total > 1 else 'in'} line {line}"
                        for what, (total, line) in reader.passed_over.items()] or ["nothing"],
        "note": [*reader.notes, *id_notes(plan, reader), *weight_notes(plan, reader)],
    }
    width = max(map(len, topics)) + len(": ")
    lines = [f"  {'' if place else topic + ':':{width}}{printable(text)}"
             for topic, texts in topics.items() for place, text in enumerate(texts)]
    return "\n".join([*lines, "A first query, where CREATE EXTENSION pcon has been run:",
                      "  " + first_query(plan)])


def describe(column: Column, plan: Plan) -> str:
    parts = [f"{column.name} {column.type.name}"]
    name, number = column.field
    if name.lower() != column.name.lower() and name:
        parts.append(f"from {excerpt(name)}")
    elif not name and number != column.place + 1:
        parts.append(f"from column {number}")
    if column.type in SPELLINGS:
        parts.append(SPELLINGS[column.type])
    profile = column.profile
    if profile.misfit and profile.misfit != profile.first_value:
        parts.append(f"as line {profile.misfit.line} has {excerpt(profile.misfit.text)}")
    if column.missing_count and column.type is not types.TEXT:
        taken = "1" if column.default == "1" else "NULL"
        parts.append(f"{taken} for {column.missing_count:,} missing")
    if column is plan.weight:
        parts.append("the weight")
    return ", ".join(parts)


def id_notes(plan: Plan, reader: Reader) -> Iterator[str]:
    ends = plan.columns[:ENDS]
    names = [end.field.name for end in ends]
    if plan.two_kinds:
        yield (f"Two kinds of vertex: {ends[0].name} 1 is not {ends[1].name} 1. Give every call a "
               "node type, as below; a plain call would merge them.")
    elif reader.options.two_kinds is None and all(names) and not named_ends(names):
        yield (f"If {excerpt(names[0])} and {excerpt(names[1])} are different kinds of thing, give "
               "--two-kinds.")
    for word, line in {**ends[1].profile.placeholders, **ends[0].profile.placeholders}.items():
        yield f"{excerpt(word)} in line {line} is a vertex. If it means none, give --null."


def weight_notes(plan: Plan, reader: Reader) -> Iterator[str]:
    if plan.weight and plan.weight.unusable_weights:
        yield (f"pcon refuses negative, infinite and missing weights, of which there are "
               f"{plan.weight.unusable_weights:,}, so the query below uses none.")
        yield f"For the other rows, replace the table's name by: {usable_weights_arguments(plan)}"
    elif not plan.weight and not reader.options.unweighted:
        for column in plan.columns[ENDS:]:
            if column.is_number and not column.unusable_weights and column.field.number > 1:
                yield (f"No column is known to hold weights. If {column.name} does, add "
                       f"weight => {literal(column.name)} to the query.")
                break
