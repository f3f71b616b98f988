"""What a test does when the machine lacks something that it needs."""

import os

import pytest


def lacking(reason):
    """Skip the test. Under CI it fails instead, as a run that checks less must not pass."""
    (pytest.fail if "CI" in os.environ else pytest.skip)(reason)
