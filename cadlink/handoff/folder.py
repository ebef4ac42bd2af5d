"""Write a set of files into a folder: all of them or none, and never over someone else's.

A manifest records what cadlink wrote. New files are staged, old ones are set aside, and the
manifest moves last. Until it has, `_roll_back` restores the folder, on this run or on the next.
"""

import contextlib
import errno
import hashlib
import json
import os
import re
import shutil
import tempfile
from collections.abc import Collection, Iterable, Iterator, Mapping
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


def listed_files(folder: Path) -> list[str]:
    """The paths within it of those that cadlink wrote."""
    return list(_listed(folder / MANIFEST))


def _is(path: Path, digest: str) -> bool:
    return path.is_file() and not path.is_symlink() and _digest(path.read_bytes()) == digest


def is_intact(folder: Path) -> bool:
    """Whether all that cadlink last wrote here is still as it was."""
    with _as_output_error(folder):
        listed = _listed(folder / MANIFEST)
        return bool(listed) and all(_is(folder / name, digest) for name, digest in listed.items())


@contextlib.contextmanager
def _as_output_error(target: Path) -> Iterator[None]:
    try:
        yield
    # A null in a name is a ValueError, and a loop of links a RuntimeError.
    except (OSError, ValueError, RuntimeError) as error:
        raise OutputError(
            f"{target}: cannot be written ({getattr(error, 'strerror', None) or error}); "
            "nothing was changed; mend that or choose another place"
        ) from None


def usable_folder(folder: Path) -> Path:
    """The folder's full path. Raises `OutputError` if it could not be made or written into."""
    with _as_output_error(folder):
        full = folder.resolve()
        nearest = next(path for path in (full, *full.parents) if path.exists())
        if not nearest.is_dir():
            raise OSError(f"{'it' if nearest == full else nearest} is a file, not a folder")
        if not os.access(nearest, os.W_OK | os.X_OK):
            raise OSError(errno.EACCES, os.strerror(errno.EACCES))
        return full


def edited_files(folder: Path) -> list[Path]:
    """Those that cadlink wrote here, and that have been changed since."""
    with _as_output_error(folder):
        if (folder / _WORK).exists():  # half written: the next writer restores it first
            return []
        return [
            folder / name
            for name, digest in _listed(folder / MANIFEST).items()
            if os.path.lexists(folder / name) and not _is(folder / name, digest)
        ]


def refuse_to_replace(edited: Iterable[Path], foreign: Iterable[Path] = ()) -> None:
    """Raises one `OutputError` that names them all, if there are any."""
    lines = [f"{path}: was changed after cadlink wrote it" for path in edited]
    mends = ["--overwrite replaces what was changed"] if lines else []
    lines += [f"{path}: was not written by cadlink" for path in foreign]
    if lines:
        these, them = ("this", "it") if len(lines) == 1 else ("these", "them")
        advice = f"{these} would be replaced; move {them} or choose another folder"
        raise OutputError("\n".join([*lines, "; ".join([advice, *mends])]))


def check_folder(folder: Path, *, overwrite: bool = False, inputs: Collection[Path] = ()) -> None:
    """Before a long build, raise what `write_folder` would raise after it.

    A package's own spec may be edited and built again in place, so `inputs` are left to the writer.
    """
    usable_folder(folder)
    if not overwrite:
        exempt = {os.path.realpath(path) for path in inputs}
        refuse_to_replace(p for p in edited_files(folder) if os.path.realpath(p) not in exempt)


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
    with _as_output_error(target):
        whose = os.path.normcase(target.resolve()) + os.path.expanduser("~")
        key = _digest(os.fsencode(whose))[:24]
        with FileLock(Path(tempfile.gettempdir(), f"cadlink-{key}.lock")):
            yield


def write_folder(
    folder: Path, files: Mapping[str, bytes], *, keep_earlier: bool = False, overwrite: bool = False
) -> None:
    """Earlier files of cadlink's that are not among `files` are removed, unless `keep_earlier`.

    With `overwrite`, those that were edited since count as cadlink's still.
    """
    usable_folder(folder)
    with _writing(folder):
        existed = folder.exists()
        folder.mkdir(parents=True, exist_ok=True)
        _roll_back(folder)
        try:
            _replace(folder, files, keep_earlier, overwrite)
        finally:
            _roll_back(folder)
            if not existed:
                with contextlib.suppress(OSError):
                    folder.rmdir()


def _replace(folder: Path, files: Mapping[str, bytes], keep_earlier: bool, overwrite: bool) -> None:
    digests = {name: _digest(data) for name, data in files.items()}
    earlier = {
        name: digest
        for name, digest in _listed(folder / MANIFEST).items()
        if (folder / name).is_file() and not (folder / name).is_symlink()
    }
    ours = {
        name: digest for name, digest in earlier.items() if overwrite or _is(folder / name, digest)
    }
    in_the_way = [
        name
        for name in files
        if name not in ours
        and os.path.lexists(folder / name)
        and not _is(folder / name, digests[name])
    ]
    refuse_to_replace(
        edited=[folder / name for name in in_the_way if name in earlier],
        foreign=[folder / name for name in in_the_way if name not in earlier],
    )
    new, old = folder / _WORK / "new", folder / _WORK / "old"
    kept = earlier if keep_earlier else {}
    manifest = json.dumps(kept | digests, indent=0, sort_keys=True).encode()
    for name, data in {**files, MANIFEST: manifest}.items():
        (new / name).parent.mkdir(parents=True, exist_ok=True)
        (new / name).write_bytes(data)
    for name in {*files, *([] if keep_earlier else ours)}:
        if (folder / name).exists():
            _move(folder / name, old / name)
    for name in [*files, MANIFEST]:
        _move(new / name, folder / name)
    _remove_if_empty(folder, ours)


def write_file(path: Path, data: bytes, own_mark: bytes, *, overwrite: bool = False) -> None:
    """One file, whole. Without `overwrite`, it replaces only one that begins as cadlink's do."""
    usable_folder(path.parent)
    with _writing(path):
        if path.exists() and not (overwrite and path.is_file()):
            with path.open("rb") as file:
                if (head := file.read(1000)) and own_mark not in head:
                    raise OutputError(
                        f"{path}: was not written by cadlink, and would be "
                        "replaced; choose another name, or give --overwrite"
                    )
        path.parent.mkdir(parents=True, exist_ok=True)
        replace_file(path, data)


def replace_file(path: Path, data: bytes) -> None:
    """In one step, and with the permissions that it had."""
    with _as_output_error(path):
        staged = path.with_name(_WORK + path.name)
        try:
            staged.unlink(missing_ok=True)
            with staged.open("xb") as file:
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
            if path.exists():
                shutil.copymode(path, staged)
            os.replace(staged, path)
        finally:
            staged.unlink(missing_ok=True)


def default_folder(name: str) -> Path:
    return Path("outputs", folder_name(name))
