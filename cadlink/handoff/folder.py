"""Write a set of files into a folder: all of them or none, and never over someone else's.

A manifest records what cadlink wrote. New files are staged, old ones are set aside, and the
manifest moves last. Until it has, `_roll_back` restores the folder, on this run or on the next.
"""

import contextlib
import hashlib
import json
import os
import re
import shutil
import tempfile
from collections.abc import Iterator, Mapping
from pathlib import Path

from filelock import FileLock

from cadlink.errors import OutputError

MANIFEST, _WORK = ".cadlink-files.json", ".cadlink-unfinished"
_RESERVED = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\..*)?", re.IGNORECASE)


def folder_name(text: str) -> str:
    """One harmless path component for a user's text."""
    name = re.sub(r"[^\w.+-]+", "-", text).strip(".-")[:60].rstrip(".") or "linkage"
    return f"{name}-1".replace(".", "-") if _RESERVED.fullmatch(name) else name


def _digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


def _listed(manifest: Path) -> dict[str, str]:
    try:
        entries = dict(json.loads(manifest.read_bytes()))
    except (FileNotFoundError, NotADirectoryError, ValueError, TypeError):
        return {}
    return {
        name: digest for name, digest in entries.items() if re.fullmatch(r"(\w+/)?\w[\w.+-]*", name)
    }


def _is(path: Path, digest: str) -> bool:
    return path.is_file() and not path.is_symlink() and _digest(path.read_bytes()) == digest


def is_intact(folder: Path) -> bool:
    """Whether all that cadlink last wrote here is still as it was."""
    listed = _listed(folder / MANIFEST)
    return bool(listed) and all(_is(folder / name, digest) for name, digest in listed.items())


def _move(source: Path, target: Path) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    os.replace(source, target)


def _remove_if_empty(folder: Path, names: Mapping[str, str]) -> None:
    for parent in {(folder / name).parent for name in names} - {folder}:
        with contextlib.suppress(OSError):
            parent.rmdir()


def _roll_back(folder: Path) -> None:
    new, old = folder / _WORK / "new", folder / _WORK / "old"
    if (new / MANIFEST).exists():
        listed = _listed(new / MANIFEST)
        for name, digest in listed.items():
            if not (new / name).exists() and _is(folder / name, digest):
                _move(folder / name, new / name)
        for path in [path for path in old.rglob("*") if path.is_file()]:
            _move(path, folder / path.relative_to(old))
        _remove_if_empty(folder, listed)
    shutil.rmtree(folder / _WORK, ignore_errors=True)


@contextlib.contextmanager
def _writing(target: Path) -> Iterator[None]:
    key = _digest(os.fsencode(os.path.normcase(target.resolve())) + os.fsencode(Path.home()))[:24]
    try:
        with FileLock(Path(tempfile.gettempdir(), f"cadlink-{key}.lock")):
            yield
    except OSError as error:
        raise OutputError(
            f"{target}: cannot be written ({error.strerror}); "
            "nothing was changed; mend that or choose another place"
        ) from None


def write_folder(folder: Path, files: Mapping[str, bytes], *, keep_earlier: bool = False) -> None:
    """Earlier files of cadlink's that are not among `files` are removed, unless `keep_earlier`."""
    with _writing(folder):
        existed = folder.exists()
        folder.mkdir(parents=True, exist_ok=True)
        _roll_back(folder)
        try:
            _replace(folder, files, keep_earlier)
        finally:
            _roll_back(folder)
            if not existed:
                with contextlib.suppress(OSError):
                    folder.rmdir()


def _replace(folder: Path, files: Mapping[str, bytes], keep_earlier: bool) -> None:
    earlier, digests = (
        _listed(folder / MANIFEST),
        {name: _digest(data) for name, data in files.items()},
    )
    ours = {name: digest for name, digest in earlier.items() if _is(folder / name, digest)}
    for name in files:
        if (
            name not in ours
            and os.path.lexists(folder / name)
            and not _is(folder / name, digests[name])
        ):
            why = (
                "was changed after cadlink wrote it"
                if name in earlier
                else "was not written by cadlink"
            )
            raise OutputError(
                f"{folder / name}: {why}, and would be replaced; move it or choose another folder"
            )
    new, old = folder / _WORK / "new", folder / _WORK / "old"
    manifest = json.dumps(
        (ours if keep_earlier else {}) | digests, indent=0, sort_keys=True
    ).encode()
    for name, data in {**files, MANIFEST: manifest}.items():
        (new / name).parent.mkdir(parents=True, exist_ok=True)
        (new / name).write_bytes(data)
    for name in {*files, *([] if keep_earlier else ours)}:
        if (folder / name).exists():
            _move(folder / name, old / name)
    for name in [*files, MANIFEST]:
        _move(new / name, folder / name)
    _remove_if_empty(folder, ours)


def write_file(path: Path, data: bytes, own_mark: bytes) -> None:
    """One file, whole. An existing one is replaced only if it begins as cadlink's do."""
    with _writing(path):
        if path.exists():
            with path.open("rb") as file:
                if (head := file.read(1000)) and own_mark not in head:
                    raise OutputError(
                        f"{path}: was not written by cadlink, and would be "
                        "replaced; choose another name"
                    )
        path.parent.mkdir(parents=True, exist_ok=True)
        staged = path.with_name(_WORK + path.name)
        try:
            staged.write_bytes(data)
            os.replace(staged, path)
        finally:
            staged.unlink(missing_ok=True)
