"""The release, which pyproject.toml also reads from here."""

VERSION = "1.2.0"
