"""Work that several steps of one command need, done by the first that asks for it.

It is handed on as pickles, so it lies in a private folder that ends with the command, and never in
the cache, which others may be able to write to.
"""

from __future__ import annotations

import hashlib
import io
import json
import os
import pickle
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext, suppress
from pathlib import Path
from typing import Any, TypeVar

from relcore.disk import scratch_folder
from relcore.methods import method_inputs, needs

T = TypeVar("T")
_FOLDER = "RELCORE_BUILD_SCRATCH"


@contextmanager
def sharing() -> Iterator[None]:
    """This process, and those that start inside this context, share their work."""
    with scratch_folder() as folder:
        os.environ[_FOLDER] = folder
        try:
            yield
        finally:
            del os.environ[_FOLDER]


def sharing_between_methods(assessment: Any) -> AbstractContextManager[None]:
    """Share work only if one method draws on another, since pickling a large table takes time."""
    linked = any(needs(assessment, method) for method in assessment.methods)
    return sharing() if linked else nullcontext()


def once(assessment: Any, method: str, what: object, work: Callable[[], T]) -> T:
    """The value of `work`, which may depend only on the method's inputs and on `what`."""
    if not (folder := os.environ.get(_FOLDER)):
        return work()
    try:
        key = json.dumps([what, method_inputs(assessment, method)])
    except OSError:
        return work()  # It names the file that cannot be read.
    path = Path(folder, hashlib.sha256(key.encode()).hexdigest()[:32])

    class Pickler(pickle.Pickler):
        def persistent_id(self, value: Any) -> str | None:
            return "assessment" if value is assessment else None

    class Unpickler(pickle.Unpickler):
        def persistent_load(self, name: Any) -> Any:
            return assessment

    try:
        packed = path.read_bytes()
    except OSError:
        packed = b""
    if not packed:
        Pickler(stream := io.BytesIO(), pickle.HIGHEST_PROTOCOL).dump(work())
        packed = stream.getvalue()
        with suppress(OSError):  # That only costs the others time.
            (partial := path.with_suffix(f".{os.getpid()}")).write_bytes(packed)
            partial.replace(path)
    # The first to ask gets a copy too. An array's layout can move the last digit of its sum, and
    # that must not depend on who came first.
    return Unpickler(io.BytesIO(packed)).load()
