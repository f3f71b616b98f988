# One image for the scheduler, the workers and the command, as all must run the same oofsg.
FROM python:3.12-bookworm AS build
COPY . /source
RUN python -m venv /opt/oofsg \
    && /opt/oofsg/bin/pip install --no-cache-dir "/source[cluster,neo4j]"

FROM python:3.12-slim-bookworm
COPY --from=build /opt/oofsg /opt/oofsg
ENV PATH=/opt/oofsg/bin:$PATH
RUN useradd --create-home oofsg && install -d -o oofsg /data /scratch
USER oofsg
WORKDIR /data
CMD ["oofsg", "--help"]
