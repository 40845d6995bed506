"""Finds the format from the content."""
import itertools
import re
from typing import Callable

from pcon_load.errors import LoadError
from pcon_load.formats import networkx
from pcon_load.formats.dimacs import DimacsReader
from pcon_load.formats.gml import GmlReader
from pcon_load.formats.graphml import GraphmlReader
from pcon_load.formats.matrix_market import BANNER_START, open_matrix
from pcon_load.formats.pajek import PajekReader
from pcon_load.options import Options
from pcon_load.reader import Reader
from pcon_load.stream.text import Text
from pcon_load.tables.table import TableReader

READERS: dict[str, Callable[[Text, Options], Reader]] = {
    "edges": TableReader, "csv": TableReader, "tsv": TableReader,
    "networkx": networkx.NetworkxReader, "mtx": open_matrix, "dimacs": DimacsReader,
    "graphml": GraphmlReader, "gml": GmlReader, "pajek": PajekReader}

# These are told by how the file starts, as it may be one long line.
XML = re.compile(r"<(\?xml|!--|!DOCTYPE|(\w+:)?graphml|gexf|html)", re.IGNORECASE)
GML = re.compile(r'(#.*\n\s*|\w+[ \t]+("[^"]*"|[\w.]+)\s+){0,100}graph\s*\[', re.IGNORECASE)
JSON = re.compile(r'(\[\s*)?\{\s*"[^"]*"\s*:|\[\s*\[')

PAJEK = re.compile(r"\*(network|vertices)(\s|$)", re.IGNORECASE)
DIMACS_COMMENT = re.compile(r"c(\s|$)", re.IGNORECASE)
DIMACS_PROBLEM = re.compile(r"p\s+[a-z][\w-]*(\s+[0-9]+){2,}", re.IGNORECASE)


def find_format(text: Text) -> str:
    head = next((chunk.text.lstrip() for chunk in text.chunks() if chunk.text.strip()), "")
    if not head:
        raise LoadError("the file is empty")
    if JSON.match(head):
        raise LoadError("this is JSON. Export the graph as CSV or GraphML")
    if XML.match(head):
        return "graphml"
    if GML.match(head):
        return "gml"
    return "mtx" if BANNER_START.search(head) else format_of_lines(text)


def format_of_lines(text: Text) -> str:
    lines = (line.text for line in text.lines() if line.text[0] not in "#%")
    first = next(lines, "")
    if PAJEK.match(first):
        return "pajek"
    if networkx.LINE.fullmatch(first) and '{"' not in first:
        return "networkx"
    # An edge list can have a vertex called c, so the comments alone prove nothing.
    after_comments = itertools.dropwhile(DIMACS_COMMENT.match, itertools.chain([first], lines))
    return "dimacs" if DIMACS_PROBLEM.fullmatch(next(after_comments, "")) else "csv"


def open_reader(text: Text, options: Options) -> Reader:
    for_tables = (options.delimiter, options.header, options.source, options.target,
                  options.comments, options.nulls)
    is_table = any(option is not None for option in for_tables)
    kind = READERS[options.format or find_format(text)]
    if is_table and kind is not TableReader:
        raise LoadError("--delimiter, --header, --source, --target, --comments and --null are for "
                        "edge lists, CSV and TSV. If this is one, give --format")
    return kind(text, options)
