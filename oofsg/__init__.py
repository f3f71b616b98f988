"""An exact, resumable frequent subgraph miner that works in bounded memory."""

from oofsg._errors import Error, InputError, InputWarning, Stopped, StoreError, UsageError

__all__ = ["Error", "InputError", "InputWarning", "Stopped", "StoreError", "UsageError"]
