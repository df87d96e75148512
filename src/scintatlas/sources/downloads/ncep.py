"""NOAA's long-term means: plain files in a folder on the web."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import requests

from scintatlas.errors import InputError
from scintatlas.sources.downloads.pieces import Piece
from scintatlas.sources.downloads.transfer import explained, receive, retrying, status_of


@dataclass(frozen=True)
class NoaaFolder:
    url: str
    key: str

    def fetch(self, piece: Piece, path: Path, say: Callable[[str], None]) -> None:
        url = f"{self.url}/{piece.path.name}"
        say("downloading")
        try:
            retrying(lambda: receive(url, piece, path, say), say)
        except requests.RequestException as error:
            if (status := status_of(error)) in (401, 403, 404, 410):
                raise InputError(
                    f"{self.key}: {url} answers HTTP {status}; if the files have moved, set {self.key}.url "
                    f"to their folder, or copy them into {piece.path.parent}"
                ) from None
            raise explained(error, key=self.key, url=url, piece=piece) from None
