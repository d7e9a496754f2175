"""Finished work, stored under the digest of everything that it depends on."""

from __future__ import annotations

import hashlib
import io
import json
import os
import zipfile
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from relcore.editions.software import software_digest

MOST_BYTES = 1_000_000_000
_SEAL_BYTES = 32


def digest(*parts: object) -> str:
    """A key for work that depends on these parts, and on our code and the libraries."""
    return hashlib.sha256(json.dumps([software_digest(), *parts]).encode()).hexdigest()


@dataclass(frozen=True)
class Cache:
    """Each entry is sealed with a digest, so a damaged one is a miss, and is written afresh."""

    folder: Path | None
    """None keeps nothing."""

    def get(self, key: str) -> bytes | None:
        if self.folder is None:
            return None
        try:
            stored = (self.folder / key).read_bytes()
            (self.folder / key).touch()
        except OSError:
            return None
        seal, payload = stored[:_SEAL_BYTES], stored[_SEAL_BYTES:]
        return payload if seal == _seal(key, payload) else None

    def put(self, key: str, payload: bytes) -> None:
        if self.folder is None:
            return
        with suppress(OSError):  # A cache that cannot be written only costs time.
            self.folder.mkdir(parents=True, exist_ok=True)
            partial = self.folder / f"{key}.{os.getpid()}"
            partial.write_bytes(_seal(key, payload) + payload)
            partial.replace(self.folder / key)

    def restore(self, key: str, root: Path) -> bool:
        """Put an entry's files back under `root`; False if there is no sound entry."""
        payload = self.get(key)
        if payload is not None:
            zipfile.ZipFile(io.BytesIO(payload)).extractall(root)
        return payload is not None

    def keep(self, key: str, root: Path, paths: Iterable[Path]) -> None:
        """Store files, and whole folders, that lie under `root`."""
        if self.folder is None:
            return
        packed = io.BytesIO()
        with zipfile.ZipFile(packed, "w", strict_timestamps=False) as archive:
            for path in paths:
                for file in sorted(path.rglob("*")) if path.is_dir() else [path]:
                    archive.write(file, file.relative_to(root))
        self.put(key, packed.getvalue())

    def trim(self) -> None:
        """Drop the entries longest unused, until the rest fit in MOST_BYTES."""
        if self.folder is None:
            return
        with suppress(OSError):
            entries = [(path.stat(), path) for path in self.folder.iterdir()]
            size = 0
            for status, path in sorted(entries, key=lambda entry: -entry[0].st_mtime):
                size += status.st_size
                if size > MOST_BYTES:
                    path.unlink()


def _seal(key: str, payload: bytes) -> bytes:
    return hashlib.sha256(key.encode() + payload).digest()
