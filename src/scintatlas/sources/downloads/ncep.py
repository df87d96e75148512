"""NOAA's long-term means: plain files in a folder on the web."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from urllib.parse import urljoin

import requests

from scintatlas.errors import InputError
from scintatlas.sources.downloads.pieces import Piece
from scintatlas.sources.downloads.transfer import explained, receive, retrying, status_of


@dataclass(frozen=True)
class NoaaFolder:
    url: str
    key: str

    def fetch(self, piece: Piece, path: Path, say: Callable[[str], None]) -> None:
        """A mirror may keep NOAA's tree of folders, or hold every file in one."""
        folders = [piece.folder, ""] if self.url.endswith("/surface_gauss") else [""]
        urls = list(dict.fromkeys(urljoin(f"{self.url}/", folder + piece.path.name) for folder in folders))
        say("downloading")
        for url in urls:
            try:
                return retrying(partial(receive, url, piece, path, say), say)
            except requests.RequestException as error:
                if (status := status_of(error)) not in (401, 403, 404, 410):
                    raise explained(error, key=self.key, url=url, piece=piece) from None
        raise InputError(
            f"{self.key}: {urls[0]} answers HTTP {status}; if the files have moved, set {self.key}.url "
            f"to their folder, or copy them into {piece.path.parent}"
        )
