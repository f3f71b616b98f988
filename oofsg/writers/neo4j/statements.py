"""The Cypher statements that export graphs and runs to Neo4j.

Every new node has the label Oofsg and a `uid` that begins with its store's id, and is looked up
only by that `uid`. Nodes and relationships are created by MERGE, so any statement may safely run
again. A write returns a row only to report a conflict: other contents under the same `uid`. A
comment above a statement lists the fields of each of its `$rows`.

An export writes these properties, by the label of the node:

- Oofsg, which every new node has: `uid`, and the store's id as `store`.
- OofsgRun: `run`, `complete`, `settings` (JSON), `measure`, `min_support`, `directed`, `linear`,
  `graphs`, `patterns` and `classes`.
- OofsgPattern: `run`, `id`, `support`, `code`, `key`, `vertex_labels`, `edge_sources`,
  `edge_targets`, `edge_labels`, `class_supports` (in the order of `classes`), `approximate`, and
  the statistics of the table that docs/output.md describes.
- OofsgStore: `graphs`, `time`, `directed`, `linear`, `mirrored` and `molecules`, which are all set
  when --graphs finishes.
- OofsgGraph: `index`, `name`, `class`, `vertices`, `edges`, `characters` and `digest`.
- OofsgVertex: `position`, `id` and `label`.
"""

SCHEMA = (
    "CREATE CONSTRAINT oofsg_uid IF NOT EXISTS FOR (n:Oofsg) REQUIRE n.uid IS UNIQUE",
    "CREATE INDEX oofsg_patterns IF NOT EXISTS FOR (p:OofsgPattern) ON (p.store, p.run)",
)

_GRAPH = "$store + '/graph/' + toString(row[0])"
_RUN = "$store + '/run/' + toString($run)"

BEGIN_STORE = "MERGE (s:Oofsg {uid: $store}) ON CREATE SET s:OofsgStore, s.store = $store"

# An import sees only the graphs that this has counted.
END_STORE = "MATCH (s:Oofsg {uid: $store}) SET s += $rows[0], s.time = datetime({timezone: 'Z'})"

# index, properties
GRAPHS = f"""
UNWIND $rows AS row
MERGE (g:Oofsg {{uid: {_GRAPH}}})
ON CREATE SET g:OofsgGraph, g.store = $store, g.index = row[0], g += row[1]
WITH g, row WHERE g.digest <> row[1].digest
RETURN g.uid
"""

# graph, position, id, label
VERTICES = f"""
UNWIND $rows AS row
MATCH (g:Oofsg {{uid: {_GRAPH}}})
MERGE (v:Oofsg {{uid: g.uid + '/' + toString(row[1])}})
ON CREATE SET v:OofsgVertex, v.store = $store, v.position = row[1], v.id = row[2], v.label = row[3]
MERGE (g)-[:OOFSG_HAS]->(v)
"""

# graph, position, source, target, label
EDGES = f"""
UNWIND $rows AS row
MATCH (a:Oofsg {{uid: {_GRAPH} + '/' + toString(row[2])}})
MATCH (b:Oofsg {{uid: {_GRAPH} + '/' + toString(row[3])}})
MERGE (a)-[e:OOFSG_EDGE {{position: row[1]}}]->(b)
ON CREATE SET e.label = row[4]
"""

# properties
BEGIN_RUN = f"""
UNWIND $rows AS row
MERGE (r:Oofsg {{uid: {_RUN}}})
ON CREATE SET r:OofsgRun, r.store = $store, r.run = $run, r.complete = false, r += row
WITH r, row WHERE r.settings <> row.settings OR r.graphs <> row.graphs
RETURN r.uid
"""

END_RUN = f"MATCH (r:Oofsg {{uid: {_RUN}}}) SET r.complete = $rows[0]"

# properties
PATTERNS = f"""
UNWIND $rows AS row
MERGE (p:Oofsg {{uid: {_RUN} + '/' + toString(row.id)}})
ON CREATE SET p:OofsgPattern, p.store = $store, p.run = $run
SET p += row
"""

# pattern, parent
PARENTS = f"""
UNWIND $rows AS row
MATCH (p:Oofsg {{uid: {_RUN} + '/' + toString(row[0])}})
MATCH (parent:Oofsg {{uid: {_RUN} + '/' + toString(row[1])}})
MERGE (p)-[:OOFSG_PARENT]->(parent)
"""

# graph, pattern
OCCURRENCES = f"""
UNWIND $rows AS row
MATCH (g:Oofsg {{uid: {_GRAPH}}})
MATCH (p:Oofsg {{uid: {_RUN} + '/' + toString(row[1])}})
MERGE (p)-[:OOFSG_OCCURS_IN]->(g)
"""

# pattern, position, the element id of one of the user's nodes
IMAGES = f"""
UNWIND $rows AS row
MATCH (p:Oofsg {{uid: {_RUN} + '/' + toString(row[0])}})
MATCH (n) WHERE elementId(n) = row[2]
MERGE (p)-[:OOFSG_IMAGE {{position: row[1]}}]->(n)
"""

# The following only read.

EARLIER_SETTINGS = f"MATCH (r:Oofsg {{uid: {_RUN}}}) RETURN r.settings"

OWN_NODES = """
UNWIND $ids AS id
MATCH (n) WHERE elementId(n) = id AND NOT n:Oofsg
RETURN elementId(n), CASE WHEN $label IS NULL THEN labels(n) ELSE n[$label] END
"""
