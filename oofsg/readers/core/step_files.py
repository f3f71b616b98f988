"""Keeps the files that `assembly_steps.py` writes while it sorts a large graph on disk.

A file gets its name only once it is complete. So a step whose file exists need not be done again,
which is how the import of a large graph resumes.
"""

import json
import os
import shutil
from array import array
from collections.abc import Callable
from typing import Any

from oofsg_storage.errors import DamagedBlockError, as_store_error
from oofsg_storage.files import BlockFile, BlockWriter, plain_opener
from oofsg_storage.folder import sync

_OFFSET = 8  # bytes; `kernel/shard/assembly/sections.h` has the form of a file of sections


class StepFiles:
    """Each file is written once, and named `stage-number.checksum` only when it is whole."""

    def __init__(self, folder: str, scratch: str, *, durable: bool) -> None:
        self._folder, self._scratch, self._durable = folder, scratch, durable
        self._paths: dict[str, str] = {}
        if durable and os.path.isdir(folder):
            self._take_over()

    def _take_over(self) -> None:
        with as_store_error(self._folder, "read the sorted parts of a graph"):
            try:
                for name in os.listdir(self._folder):
                    step, _, checksum = name.partition(".")
                    path = self._paths[step] = os.path.join(self._folder, name)
                    if size := os.path.getsize(path):
                        BlockFile(path, size, int(checksum, 16)).verify()
            except (DamagedBlockError, ValueError):
                self.remove()  # all of it can be made again from the input

    def has(self, stage: str, number: int) -> bool:
        return f"{stage}-{number}" in self._paths

    def write(self, stage: str, number: int, data: bytes) -> None:
        if self.has(stage, number):
            return
        with BlockWriter(self._scratch) as writer:
            writer.write(data)
            file = writer.finish(sync=self._durable)
        path = os.path.join(self._folder, f"{stage}-{number}.{file.checksum:x}")
        with as_store_error(self._folder, "keep the sorted parts of a graph"):
            os.makedirs(self._folder, exist_ok=True)
            os.rename(file.path, path)
        self._paths[f"{stage}-{number}"] = path

    def fact(self, stage: str, number: int, find: Callable[[], object]) -> Any:
        """Plain data that is found once, and outlasts the files that it was found from."""
        if not self.has(stage, number):
            self.write(stage, number, json.dumps(find()).encode())
        size = os.path.getsize(self._paths[f"{stage}-{number}"])
        return json.loads(self._read(stage, number, 0, size))

    def offsets(self, stage: str, number: int, first: int, last: int) -> "array[int]":
        """Where the sections from `first` up to and including `last` start."""
        return array("Q", self._read(stage, number, _OFFSET * first, _OFFSET * (last + 1)))

    def sections(self, stage: str, number: int, first: int, last: int | None = None) -> bytes:
        """One section of a file, or all from `first` and before `last`."""
        count = 1 if last is None else last - first
        return self._read(
            stage, number, _OFFSET * first, _OFFSET * (first + count + 1), follow=True
        )

    def across(self, stage: str, files: int, section: int) -> list[bytes]:
        """The same section of each file of a stage."""
        return [self.sections(stage, number, section) for number in range(files)]

    def release(self, *stages: str) -> None:
        """Give back the space of stages that later ones have used up. They still count as done."""
        with as_store_error(self._folder, "free the sorted parts of a graph"):
            if self._durable:
                sync(self._folder)
            for step, path in self._paths.items():
                if step.rpartition("-")[0] in stages:
                    open(path, "wb", opener=plain_opener).close()

    def is_released(self, stage: str) -> bool:
        paths = (path for step, path in self._paths.items() if step.rpartition("-")[0] == stage)
        return not all(map(os.path.getsize, paths))

    def remove(self) -> None:
        shutil.rmtree(self._folder, ignore_errors=True)
        self._paths.clear()

    def _read(self, stage: str, number: int, start: int, end: int, follow: bool = False) -> bytes:
        """With `follow` those bytes are offsets, and this reads from the first to the last."""
        path = self._paths[f"{stage}-{number}"]
        try:
            descriptor = plain_opener(path, os.O_RDONLY)
            try:
                if follow:
                    offsets = array("Q", os.pread(descriptor, end - start, start))
                    start, end = offsets[0], offsets[-1]
                return os.pread(descriptor, end - start, start) if start < end else b""
            finally:
                os.close(descriptor)
        except OSError as error:
            raise DamagedBlockError(f"{path}: cannot be read: {error.strerror}") from None
