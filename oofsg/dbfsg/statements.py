"""The SQL of DB-FSG. Step numbers are those of Algorithm 1 in the OO-FSG paper.

A row of instance_n is a graph, a shape, vertices v0..vn and edges e1..en. Edge ek brought vertex
vk, which is NULL if the edge closed a ring. A shape says how the instance grew (see shapes.py).
Only numbers are ever written into a statement; a label is its number in a dictionary.
"""

from dataclasses import dataclass

MAX_ARGUMENTS = 100  # SQLite may allow a function only 127


@dataclass(frozen=True)
class Dialect:
    key: str  # makes a whole-number column the table's index, where an index helps
    wide: str  # the 64-bit integer type
    clustered: str  # closes oneedge's column list
    scratch: str  # the kind of table that lives for one level
    join: str  # a join that keeps the left table outermost, where the planner needs telling
    greatest: str
    divide: str  # whole-number division


def input_tables(sql: Dialect) -> list[str]:
    return [
        f"CREATE TABLE vertex (vid INTEGER{sql.key}, label INTEGER)",
        "CREATE TABLE edge (gid INTEGER, eid INTEGER, src INTEGER, dst INTEGER, label INTEGER)",
    ]


def single_edges(sql: Dialect, labels: int, directed: bool) -> list[str]:
    swap = "FALSE" if directed else "a.label > b.label OR (a.label = b.label AND src > dst)"
    return [
        f"""-- 1. Join the edges with their vertices
CREATE VIEW joined_1 AS
SELECT gid, eid, src, dst, a.label AS src_label, edge.label, b.label AS dst_label,
  {swap} AS swap
FROM edge {sql.join} vertex a ON a.vid = src {sql.join} vertex b ON b.vid = dst""",
        f"""-- An edge that is written twice is one edge
CREATE {sql.scratch} candidate_1 AS
SELECT min(gid) AS gid, shape, v0, v1, min(eid) AS e1 FROM (
  SELECT gid, eid,
    CASE WHEN swap THEN dst ELSE src END AS v0,
    CASE WHEN src = dst THEN NULL WHEN swap THEN src ELSE dst END AS v1,
    ((CAST(CASE WHEN swap THEN dst_label ELSE src_label END AS {sql.wide}) * {labels} + label)
      * {labels} + CASE WHEN swap THEN src_label ELSE dst_label END) * 2
      + CAST(src = dst AS INTEGER) AS shape
  FROM joined_1)
GROUP BY v0, v1, shape""",
    ]


def single_edge_shapes(least: int) -> str:
    return f"""-- The shapes that have enough instances to be frequent
SELECT shape FROM candidate_1 GROUP BY shape HAVING count(*) >= {least} ORDER BY shape"""


def kind_table(sql: Dialect) -> str:
    return f"""-- A frequent edge as seen from one end: its label, direction and far vertex label
CREATE TABLE kind (id INTEGER{sql.key}, back INTEGER, weight {sql.wide})"""


def oneedge(sql: Dialect) -> list[str]:
    return [
        f"CREATE TABLE oneedge (v INTEGER, eid INTEGER, w INTEGER, kind INTEGER{sql.clustered}",
        f"""-- 2. The frequent edges, from both ends
INSERT INTO oneedge
SELECT v0, e1, coalesce(v1, v0), 2 * shape FROM instance_1
UNION ALL
SELECT v1, e1, v0, back FROM instance_1 {sql.join} kind ON id = 2 * shape WHERE v1 IS NOT NULL""",
    ]


def candidates(sql: Dialect, n: int, kinds: int, last: bool) -> list[str]:
    """Each set of edges is built in one order only: its least edge, then always the least
    edge that touches those so far (Teixeira et al., Arabesque, 2015). That order is a test on
    one row, so pseudo-duplicates are never written and need no sorting away.
    """
    vertices = ", ".join(f"v{k}" for k in range(n))
    anchors = "\n  UNION ALL\n".join(_anchor(sql, n, place, vertices) for place in range(n))
    targets = " ".join(f"WHEN v{k} THEN {k}" for k in range(n))
    growth = "" if last else f", parent, CASE WHEN target = {n} THEN w END AS w, eid"
    return [
        f"""-- 3a. Join each vertex of each instance with oneedge
CREATE VIEW joined_{n} AS
SELECT gid, parent, shape, place, entry, newest, w, eid, kind,
  CASE w {targets} ELSE {n} END AS target
FROM (
{anchors}
) {sql.join} oneedge ON v = anchor""",
        f"""-- 3b. Eliminate pseudo-duplicates: keep one order of each set of edges
CREATE {sql.scratch} candidate_{n} AS
SELECT gid,
  ((CAST(shape AS {sql.wide}) * {n} + place) * {n + 1} + target) * {kinds} + kind AS shape{growth}
FROM joined_{n}
WHERE eid > newest AND eid <> entry AND target >= place""",
    ]


def _anchor(sql: Dialect, n: int, place: int, vertices: str) -> str:
    entry = max(place, 1)
    newest = _greatest(sql, ["e1", *(f"e{k}" for k in range(entry + 1, n))])
    return (
        f"  SELECT gid, rowid AS parent, shape, {vertices}, {place} AS place, v{place} AS anchor,\n"
        f"    e{entry} AS entry, {newest} AS newest FROM instance_{n - 1}"
    )


def _greatest(sql: Dialect, terms: list[str]) -> str:
    if len(terms) > MAX_ARGUMENTS:
        terms = [*terms[: MAX_ARGUMENTS - 1], _greatest(sql, terms[MAX_ARGUMENTS - 1 :])]
    return terms[0] if len(terms) == 1 else f"{sql.greatest}({', '.join(terms)})"


def candidate_shapes(sql: Dialect, n: int, kinds: int, least: int) -> str:
    """Isomorphic shapes have the same bag, a sum of their edges' weights. Dropping rare bags
    here spares most of the canonical codes, which are the one step that SQL cannot do.
    """
    return f"""-- 3c. The shapes that may be frequent, to be given their canonical codes
SELECT shape FROM (
  SELECT s.shape, sum(instances) OVER (PARTITION BY bag + weight) AS most
  FROM (SELECT shape, count(*) AS instances FROM candidate_{n} GROUP BY shape) s
  {sql.join} bag_{n - 1} p ON p.id = s.shape {sql.divide} {n * (n + 1) * kinds}
  {sql.join} kind ON kind.id = s.shape % {kinds})
WHERE most >= {least} ORDER BY shape"""


def code_table(sql: Dialect, n: int) -> str:
    return f"CREATE TABLE code_{n} (shape {sql.wide}{sql.key}, id INTEGER, pattern INTEGER)"


def bag_table(sql: Dialect, n: int) -> str:
    return f"CREATE TABLE bag_{n} (id INTEGER{sql.key}, bag {sql.wide})"


def counting(sql: Dialect, n: int, min_support: int) -> list[str]:
    return [
        f"""-- 3d. One row for each pattern in each graph
CREATE VIEW dist_{n} AS
SELECT DISTINCT gid, pattern FROM candidate_{n} {sql.join} code_{n} USING (shape)""",
        f"""-- 3e. Count the graphs
CREATE TABLE subgraph_{n} AS
SELECT pattern, count(*) AS support FROM dist_{n}
GROUP BY pattern HAVING count(*) >= {min_support}""",
    ]


def supports(n: int) -> str:
    return f"SELECT pattern, support FROM subgraph_{n}"


def pruning(sql: Dialect, n: int) -> list[str]:
    if n == 1:
        columns, parents = "v0, v1, e1", ""
    else:
        vertices = ", ".join(f"v{k}" for k in range(n))
        edges = ", ".join(f"e{k}" for k in range(1, n))
        columns = f"{vertices}, w AS v{n}, {edges}, eid AS e{n}"
        parents = f"\n{sql.join} instance_{n - 1} p ON p.rowid = parent"
    return [
        f"""-- 3f. Retain the shapes of frequent patterns, and their instances
DELETE FROM code_{n} WHERE pattern NOT IN (SELECT pattern FROM subgraph_{n})""",
        f"""CREATE TABLE instance_{n} AS
SELECT c.gid, id AS shape, {columns}
FROM candidate_{n} c {sql.join} code_{n} k ON k.shape = c.shape{parents}""",
    ]


def tidying(n: int) -> list[str]:
    before = [f"instance_{n - 1}", f"bag_{n - 1}"] if n > 1 else []
    views = [f"DROP VIEW {name}_{n}" for name in ("joined", "dist")]
    return views + [f"DROP TABLE {name}" for name in (f"candidate_{n}", f"code_{n}", *before)]
