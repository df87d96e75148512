"""The package's version, and that of the files it writes."""

import hashlib
from functools import cache
from pathlib import Path

__version__ = "0.3.0"
FORMAT_VERSION = 1


@cache
def code_digest(*patterns: str) -> str:
    """Changes with the version, and with any edit to the package's files that match."""
    digest = hashlib.sha256(__version__.encode())
    for path in sorted(path for pattern in patterns for path in Path(__file__).parent.glob(pattern)):
        digest.update(path.read_bytes())
    return digest.hexdigest()[:16]
