"""The root of oofsg's errors. It lives in the lowest layer so that every layer can raise it."""


class Error(Exception):
    """The base of every error that a user can cause."""


class StoreError(Error):
    """A store cannot be opened, read or written."""


class DamagedBlockError(StoreError):
    """A block is missing, or its length or checksum is not the recorded one."""
