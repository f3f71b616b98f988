# Neo4j, a Dask scheduler and two workers. docs/neo4j.md says how to use them.
name: oofsg

services:
  neo4j:
    image: neo4j:5.26-community
    # The image's own script takes a "/" in NEO4J_AUTH for the password's end, so it gets none.
    entrypoint:
      - sh
      - -ec
      - |
        neo4j-admin dbms set-initial-password -- "$${NEO4J_AUTH#neo4j/}"
        unset NEO4J_AUTH
        exec /startup/docker-entrypoint.sh neo4j
    user: neo4j
    init: true
    environment:
      NEO4J_AUTH: neo4j/${NEO4J_PASSWORD:?set it to a password of 8 characters or more}
      NEO4J_dbms_usage__report_enabled: "false"
      NEO4J_client_allow__telemetry: "false"
    ports:
      - 127.0.0.1:7474:7474
      - 127.0.0.1:7687:7687
    volumes:
      - neo4j:/data
    healthcheck:
      test: [CMD, wget, --quiet, --spider, "http://127.0.0.1:7474"]
      interval: 5s
      retries: 24

  # Whoever can reach the scheduler can run any code on the workers.
  scheduler:
    build: .
    command: [dask, scheduler, --port, "8786", --no-dashboard]
    init: true
    ports:
      - 127.0.0.1:8786:8786

  worker:
    build: .
    # Left alone, each worker would take all of the host's cores and memory for its own.
    command:
      - dask
      - worker
      - tcp://scheduler:8786
      - --nthreads=${WORKER_THREADS:-1}
      - --memory-limit=${WORKER_MEMORY:-1GB}
      - --local-directory=/scratch
      - --no-dashboard
    init: true
    depends_on: [scheduler]
    volumes:
      - /scratch
    deploy:
      replicas: 2
      resources:
        limits:
          memory: ${WORKER_MEMORY:-1GB}

  # The command, inside the same network: docker compose run --rm oofsg --help
  oofsg:
    build: .
    profiles: [command]
    entrypoint: [oofsg]
    command: [--help]
    init: true
    environment:
      NEO4J_PASSWORD: ${NEO4J_PASSWORD:?set it to a password of 8 characters or more}
    depends_on:
      neo4j:
        condition: service_healthy
      worker:
        condition: service_started
    volumes:
      - stores:/data

volumes:
  neo4j:
  stores:
