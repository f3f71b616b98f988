"""The stated limits on input. `docs/formats.md` lists them."""

from oofsg.base.errors import InputError

MAX_LINE = 16 << 20  # bytes
MAX_LABEL = 1 << 16  # bytes of UTF-8 in a label, id, name or class; the kernel's kMaxLabel
MAX_TAG = 4 << 20  # bytes in one XML tag or comment
MAX_TOKEN = 1 << 20  # characters in one word, string or comment of GML or DOT
MAX_NAMES = 50_000  # distinct names of elements, attributes and keys in one XML file
MAX_NESTING = 100  # levels of GraphML, GML, PENMAN, folders and the like
MAX_CELL = 1 << 17  # characters in a cell of a table, as Python's csv has it; Excel allows 32,767
MAX_ROW = 1 << 22  # characters in a row of a table
MAX_MERGES = 100_000  # ranges of merged cells in one sheet
MAX_WORKBOOK_PARTS = 20_000  # sheets, pictures and so on
MAX_ENTITY = 256  # characters that an entity of RDF/XML stands for
MAX_LONE_VERTICES = 10_000_000  # that a line of counts declares and no edge uses


def is_label(text: str) -> bool:
    """Whether a shard can hold it: valid Unicode without NUL, and short enough."""
    try:
        return len(text.encode()) <= MAX_LABEL and "\0" not in text
    except UnicodeEncodeError:
        return False


def line_too_long(place: str) -> InputError:
    return InputError(f"{place}: the line is longer than the limit of {MAX_LINE >> 20} MiB")


def nested_too_deeply(place: str, limit: int = MAX_NESTING) -> InputError:
    return InputError(f"{place}: nested deeper than the limit of {limit} levels")


def too_large(place: str, what: str = "this graph") -> InputError:
    """Not a matter for --skip-invalid: what is read must not depend on the memory."""
    return InputError(f"{place}: {what} does not fit in the memory allowed. Raise --memory.")
