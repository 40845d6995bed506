"""Clusters a generated graph the size of the paper's Twitter, and checks the answer.

It needs about 17 GB of free memory. An argument gives another number of vertices.
"""
import io
import sys
import time

import numpy as np

from support.database import BINARY_COPY_HEADER, Database
from support.process_status import peak_private_bytes

VERTICES = 41_652_231
EDGES_PER_VERTEX = 29
SCRAMBLER = 2_654_435_761
FIRST_SOURCE = 8000  # from here on, two targets of a vertex are more than 1 apart


def edge_query(vertices: int) -> str:
    """Each vertex links to 29 earlier ones, with a cubic skew towards the earliest.

    They are distinct, so no row is a loop or a repeat, and plain sums over the rows give a cut and
    a volume. The ids are then scrambled.
    """
    k = EDGES_PER_VERTEX
    return f"""
        SELECT src, (scale * (j * j * j))::bigint * {SCRAMBLER} % {vertices} AS dst
        FROM (SELECT *, generate_series(1, {k}) AS j
              FROM (SELECT v * {SCRAMBLER} % {vertices} AS src,
                        (v - 1) * (0.5 + (hashint8(v) & 1048575) / 2097152::float8)
                            / {k**3} AS scale
                    FROM (SELECT generate_series({FIRST_SOURCE}::bigint, {vertices - 1}) AS v) a
                    OFFSET 0) b) c"""


def member_bitmap(db: Database, vertices: int) -> bytes:
    rows = io.BytesIO()
    db.cursor.copy_expert("COPY answer (vertex) TO STDOUT (FORMAT binary)", rows)
    members = np.frombuffer(rows.getbuffer()[len(BINARY_COPY_HEADER):-2], ">i2,>i4,>i8")["f2"]
    inside = np.zeros(vertices, bool)
    inside[members] = True
    return np.packbits(inside, bitorder="little").tobytes()


def main() -> None:
    vertices = int(sys.argv[1]) if len(sys.argv) > 1 else VERTICES
    query = edge_query(vertices)
    db = Database()

    db.run("SET pcon.memory_limit = '18GB'; SET client_min_messages = debug1")
    start = time.perf_counter()
    db.run("CREATE UNLOGGED TABLE answer AS SELECT * FROM pcon_de(query => %s)", query)
    print(f"pcon_de: {time.perf_counter() - start:.0f} s, "
          f"peak {peak_private_bytes(db) / 1e9:.2f} GB")
    for phase, took, gap in db.phases():
        print(f"  {phase}: {took / 1000:.1f} s, at most {gap:.0f} ms between checks for a cancel")
    [(size, reported)] = db.run("SELECT count(*), min(conductance) FROM answer")
    print(f"{size:,} of {vertices:,} vertices, conductance {reported!r}", flush=True)

    [(edges, cut, volume)] = db.run(
        f"""SELECT count(*), sum(inside & 1), sum(inside)
            FROM (SELECT get_bit(members, src) + get_bit(members, dst) AS inside
                  FROM ({query.replace('%', '%%')}) e, (SELECT %s::bytea) m(members) OFFSET 0) s""",
        member_bitmap(db, vertices))
    print(f"a separate pass over {edges:,} edges: {cut:,} / {volume:,} = {cut / volume!r}")
    if cut / volume != reported or volume > edges:
        sys.exit("the two differ")


if __name__ == "__main__":
    main()
