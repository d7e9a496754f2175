"""The software that makes an edition: our code, the files shipped with it, and the libraries."""

from __future__ import annotations

import hashlib
import io
import platform
import re
import sys
import zipfile
from collections.abc import Iterable, Iterator, Mapping
from functools import cache
from importlib import metadata
from pathlib import Path

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from relcore import __version__
from relcore.editions.litter import is_litter
from relcore.shipped import shipped

SOURCE = "relcore-source.zip"
_PACKAGE = Path(__file__).resolve().parents[1]
_PROJECT = ("pyproject.toml", "README.md")
_SHIPPED = ("templates", "book", "_build_config", "parameters/starter")
_FIELD = re.compile(r"^(Version|Requires-Dist): *(.+?)\s*$", re.MULTILINE)


def versions() -> dict[str, str]:
    """The version of relcore, of Python, and of every library that relcore needs."""
    return {"relcore": __version__, "python": platform.python_version(), **libraries()}


def machine() -> str:
    """The kind of machine, such as "linux-x86_64"."""
    return f"{sys.platform}-{platform.machine().lower()}"


@cache
def libraries() -> dict[str, str]:
    """Each library that relcore needs, directly or not, by name. Our extras change no edition."""
    found: dict[str, str] = {}
    seen: set[tuple[str, str]] = set()
    waiting = list(_needed(_our_requirements(), ""))
    while waiting:
        requirement = waiting.pop()
        name = canonicalize_name(requirement.name)
        for extra in ("", *requirement.extras):
            if (name, extra) not in seen:
                seen.add((name, extra))
                if installed := _installed(name):
                    found[name], lines = installed
                    waiting += _needed(lines, extra)
    return dict(sorted(found.items()))


def requirements() -> list[str]:
    """The libraries, pinned as pip reads them."""
    return [f"{name}=={version}" for name, version in libraries().items()]


def requirements_text() -> str:
    # relcore is a comment because it is on no package index, where its name could be anyone's.
    return (
        f"# The libraries behind this edition, on Python {platform.python_version()}"
        f" ({machine()}).\n"
        f"# Install them with `pip install -r requirements.txt`, then relcore {__version__}\n"
        "# with `pip install --no-deps relcore-source.zip`.\n"
    ) + "".join(f"{line}\n" for line in requirements())


@cache
def source_archive() -> bytes:
    """All that is needed to read or install this relcore, as a zip file.

    It is the same to the byte from a checkout and a wheel, on every system: so it is not
    compressed, which depends on the zlib at hand, and its text has LF line ends.
    """
    files = [(name, shipped(name)) for name in _PROJECT if shipped(name).is_file()]
    for name, folder in [("relcore", _PACKAGE), *((name, shipped(name)) for name in _SHIPPED)]:
        files += _source_files(folder, name)
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, path in files:
            member, data = zipfile.ZipInfo(name, (2000, 1, 1, 0, 0, 0)), path.read_bytes()
            member.create_system, member.external_attr = 3, 0o100644 << 16
            archive.writestr(member, data if b"\0" in data else data.replace(b"\r\n", b"\n"))
    return packed.getvalue()


@cache
def code_digest() -> str:
    return hashlib.sha256(source_archive()).hexdigest()


def software_digest() -> str:
    """One SHA-256 for our code, every version and the kind of machine."""
    return digest_of(code_digest(), machine(), versions())


def digest_of(code: str, machine: str, versions: Mapping[str, str]) -> str:
    lines = [code, machine, *(f"{name} {version}" for name, version in versions.items())]
    return hashlib.sha256("\n".join(lines).encode(errors="replace")).hexdigest()


def _source_files(folder: Path, prefix: str) -> Iterator[tuple[str, Path]]:
    for path in sorted(folder.glob("*"), key=lambda path: path.name):
        name = path.name
        if name in ("__pycache__", "_shipped") or name.startswith(".") or name.endswith("~"):
            continue
        if is_litter(name):
            continue
        if path.is_dir():
            yield from _source_files(path, f"{prefix}/{name}")
        else:
            yield f"{prefix}/{name}", path


def _our_requirements() -> list[str]:
    # A checkout may not be installed, or may have moved on since it was.
    project = shipped("pyproject.toml")
    if project.is_file():
        import tomllib

        return list(tomllib.loads(project.read_text("utf-8"))["project"]["dependencies"])
    return metadata.requires("relcore") or []


def _installed(name: str) -> tuple[str, list[str]] | None:
    """A library's version and requirements."""
    try:
        library = metadata.distribution(name)
    except metadata.PackageNotFoundError:
        return None
    # Parsing each whole description, as `library.requires` does, takes several times as long.
    found = _FIELD.findall(library.read_text("METADATA") or "")
    if not found:
        return library.version, library.requires or []
    version = next(value for field, value in found if field == "Version")
    return version, [value for field, value in found if field == "Requires-Dist"]


def _needed(lines: Iterable[str], extra: str) -> Iterator[Requirement]:
    for line in lines:
        if extra or not re.search(r"\bextra *==", line):
            requirement = Requirement(line)
            if requirement.marker is None or requirement.marker.evaluate({"extra": extra}):
                yield requirement
