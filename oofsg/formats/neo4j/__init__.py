"""Neo4j, in and out. `docs/neo4j.md` describes what is read and what is written."""
