"""Fuzzes one format through the whole of its reader. `run.py` starts this, and explains it."""

import contextlib
import os
import sys
import tempfile

import atheris

with atheris.instrument_imports(include=["oofsg"]):
    from oofsg import Error, _kernel
    from oofsg.readers import reading, registry
    from oofsg.readers.core.options import ReadLimits, ReadOptions

    FORMAT = os.environ["OOFSG_FUZZ"]
    registry.load(registry.FILES[FORMAT])


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        path, limits = os.path.join(folder, "input"), ReadLimits(1, 10**8, folder)

        def read(data: bytes) -> None:
            with open(path, "wb") as file:
                file.write(data)
            options = ReadOptions(format=FORMAT, skip_invalid=len(data) % 2 == 0)
            with contextlib.suppress(Error):
                for batch in reading.read([path], options, limits):
                    _kernel.Shard(batch.shard)  # What a reader has made must load.

        atheris.Setup(sys.argv, read)
        atheris.Fuzz()


if __name__ == "__main__":
    main()
