"""Reads the values of a Parquet file in chunks that take a bounded amount of memory.

Parquet may store a value once in a dictionary, and reading copies it into every row that has it. So
the size of the file says nothing about the memory that a row takes. The number of rows in a chunk
is worked out from the page headers and the dictionaries instead.
"""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import pairwise
from typing import Any

from oofsg.base.errors import InputError, need
from oofsg.readers.core.inputs import InputFile
from oofsg.readers.core.limits import MAX_LABEL, too_large
from oofsg.readers.tables import parquet_pages

_ARROW_MEMORY = 110 << 20  # the library alone takes most of this
_MOST_ROWS = 2048
_CHUNK_BYTES = 2 << 20
_PAGE_COPIES = 3  # as it is read, expanded and decoded
_LEAST_FOR_PAGES = 24 << 20  # they are usually of 1 MiB
_PREFIXED = "DELTA_BYTE_ARRAY"  # a value may repeat nearly all of the one before it


class ParquetFile:
    def __init__(self, source: InputFile) -> None:
        self._name = source.name
        if source.memory < _ARROW_MEMORY and "pyarrow" not in sys.modules:
            raise too_large(self._name, "the library that reads Parquet")
        self._library = need("pyarrow.parquet", "tables", "Reading Parquet")
        self._path, self._room = source.seekable(), source.memory - _ARROW_MEMORY
        with self._errors():
            self._file = self._open()
            self.names: list[str] = self._file.schema_arrow.names
            self.types = [str(getattr(t, "value_type", t)) for t in self._file.schema_arrow.types]
            self.numbers = range(1, self._file.metadata.num_rows + 1)

    def close(self) -> None:
        self._file.close()

    def chunks(self, columns: list[int]) -> Iterator[tuple[int, dict[int, list[Any]]]]:
        """How many rows each has, and their values by column."""
        wanted = [self.names[at] for at in columns]
        with self._errors():
            for group in range(self._file.num_row_groups):
                rows = self._rows_at_a_time(group, wanted)
                for chunk in self._file.iter_batches(rows, [group], wanted, use_threads=False):
                    yield (
                        len(chunk),
                        {at: chunk.column(self.names[at]).to_pylist() for at in columns},
                    )

    def _open(self, **options: object) -> Any:
        return self._library.ParquetFile(
            self._path, buffer_size=1 << 18, pre_buffer=False, **options
        )

    def _rows_at_a_time(self, group: int, wanted: list[str]) -> int:
        facts = self._file.metadata.row_group(group)
        chunks = [
            chunk
            for chunk in map(facts.column, range(facts.num_columns))
            if chunk.num_values
            and any(f"{chunk.path_in_schema}.".startswith(f"{name}.") for name in wanted)
        ]
        sizes = [parquet_pages.sizes(self._path, chunk) for chunk in chunks]
        held = sum(each.dictionary + each.largest for each in sizes)
        if _PAGE_COPIES * held > max(self._room, _LEAST_FOR_PAGES):
            raise too_large(self._name, f"a page of this Parquet file, with {held:,} bytes,")
        row_bytes = 1
        for chunk, size in zip(chunks, sizes, strict=True):
            longest = min(size.largest, MAX_LABEL) if _PREFIXED in chunk.encodings else 0
            if size.dictionary and chunk.physical_type == "BYTE_ARRAY":
                longest = max(longest, self._longest_entry(group, chunk, size.dictionary))
            per_row = -(-chunk.num_values // max(facts.num_rows, 1))
            row_bytes += per_row * max(longest, size.for_a_value, 8)
        if _PAGE_COPIES * row_bytes > max(self._room, _LEAST_FOR_PAGES):
            raise too_large(self._name, "a row of this Parquet file")
        return max(1, min(_MOST_ROWS, _CHUNK_BYTES // row_bytes))

    def _longest_entry(self, group: int, chunk: Any, size: int) -> int:
        """Of a dictionary of `size` bytes, which comes whole with the first row."""
        name = chunk.path_in_schema
        if size * _MOST_ROWS < _CHUNK_BYTES or name not in self.names:
            return size
        with self._open(read_dictionary=[name], metadata=self._file.metadata) as file:
            first = next(file.iter_batches(1, [group], [name], use_threads=False)).column(0)
        if not len(entries := getattr(first, "dictionary", ())):
            return min(size, MAX_LABEL)
        code: Any = "q" if "large" in str(first.dictionary.type) else "i"
        starts = memoryview(first.dictionary.buffers()[1]).cast("B").cast(code)[: len(entries) + 1]
        return int(max(end - start for start, end in pairwise(starts)))

    @contextmanager
    def _errors(self) -> Iterator[None]:
        import pyarrow

        try:
            yield
        except (pyarrow.ArrowException, OSError, ValueError, KeyError) as error:
            cause = " ".join(str(error).split())[:200]
            raise InputError(f"{self._name}: the Parquet file cannot be read: {cause}") from None
