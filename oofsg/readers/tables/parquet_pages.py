"""How large the pages of a Parquet column are, which pyarrow tells only by expanding them.

Each page starts with a `PageHeader` of parquet.thrift, in Thrift's compact protocol.
"""

import os
from typing import IO, Any, NamedTuple

# The numbers of the fields of a header.
_EXPANDED_SIZE, _STORED_SIZE, _DATA, _DICTIONARY, _DATA_V2 = 2, 3, 5, 7, 8
_VALUES = 1  # within the header of a page of data
# The types of Thrift that a header has.
_TRUTHS, _INTEGERS, _BINARY, _STRUCT = (1, 2), (4, 5, 6), 8, 12
_DEEPEST = 8


class Sizes(NamedTuple):
    """In bytes, once expanded."""

    dictionary: int
    largest: int  # of the other pages
    for_a_value: int  # on average, in the page where that is most


def sizes(path: str, chunk: Any) -> Sizes:
    """`chunk` is pyarrow's description of one column in one group of rows."""
    starts = chunk.dictionary_page_offset, chunk.data_page_offset
    dictionary = largest = for_a_value = values = 0
    with open(path, "rb") as file:
        file.seek(min(filter(None, starts)))
        while values < chunk.num_values:
            header = _struct(file, 0)
            if (size := header[_EXPANDED_SIZE]) < 0 or header[_STORED_SIZE] < 0:
                raise ValueError("a page has a negative size")
            file.seek(header[_STORED_SIZE], os.SEEK_CUR)
            if _DICTIONARY in header:
                dictionary += size
            elif isinstance(data := header.get(_DATA) or header.get(_DATA_V2), dict):
                values += data[_VALUES]
                largest = max(largest, size)
                for_a_value = max(for_a_value, size // max(data[_VALUES], 1))
    return Sizes(dictionary, largest, for_a_value)


def _struct(file: IO[bytes], depth: int) -> dict[int, Any]:
    """Its whole numbers and inner structs, by the numbers of their fields."""
    fields: dict[int, Any] = {}
    number = 0
    while mark := _byte(file):
        number, kind = number + (mark >> 4) if mark >> 4 else _signed(file), mark & 15
        if kind in _INTEGERS:
            fields[number] = _signed(file)
        elif kind == _STRUCT and depth < _DEEPEST and number >= _DATA:
            fields[number] = _struct(file, depth + 1)
        elif kind == _BINARY:
            file.seek(_unsigned(file), os.SEEK_CUR)
        elif kind not in _TRUTHS:
            raise ValueError("the header of a page is broken")
    return fields


def _byte(file: IO[bytes]) -> int:
    if not (byte := file.read(1)):
        raise ValueError("a page is cut short")
    return byte[0]


def _unsigned(file: IO[bytes]) -> int:
    number = 0
    for shift in range(0, 63, 7):
        number |= ((byte := _byte(file)) & 127) << shift
        if byte < 128:
            break
    return number


def _signed(file: IO[bytes]) -> int:
    number = _unsigned(file)
    return (number >> 1) ^ -(number & 1)
