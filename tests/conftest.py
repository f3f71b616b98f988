import os
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def data():
    """The folder of public data files, which the project does not carry."""
    folder = os.environ.get("OOFSG_DATA")
    if not folder:
        pytest.skip("set OOFSG_DATA to the folder of public data files")
    return Path(folder)
