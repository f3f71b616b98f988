.PHONY: neo4j

# A throwaway server to try things on. It needs NEO4J_PASSWORD, a JDK and Maven.
neo4j:
	@storage/neo4j/start $(or $(NEO4J_PORT),7687)
