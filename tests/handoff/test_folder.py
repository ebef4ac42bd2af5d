import errno
import os
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from cadlink import OutputError
from cadlink.handoff import folder as folders
from cadlink.handoff.folder import folder_name, is_intact, write_file, write_folder

OLD = {"design.json": b"old", "parts/a.step": b"old a", "cut/gone.dxf": b"old cut"}
NEW = {"design.json": b"new", "parts/a.step": b"new a", "print/b.stl": b"new b"}


def content(folder):
    return {
        path.relative_to(folder).as_posix(): path.is_file() and path.read_bytes()
        for path in folder.rglob("*")
    }


@pytest.fixture
def package(tmp_path):
    write_folder(tmp_path, OLD)
    (tmp_path / "parts/notes.txt").write_bytes(b"mine")
    return tmp_path


def test_stale_files_go_and_foreign_files_stay(package):
    write_folder(package, NEW)
    assert content(package).keys() == {*NEW, "parts", "print", "parts/notes.txt", folders.MANIFEST}
    assert NEW.items() <= content(package).items()


@pytest.mark.parametrize(
    ("name", "why"), [("design.json", "was changed"), ("print/b.stl", "not written by cadlink")]
)
def test_someone_elses_file_is_never_replaced(package, name, why):
    (package / name).parent.mkdir(exist_ok=True)
    (package / name).write_bytes(b"mine")
    before = content(package)
    with pytest.raises(OutputError, match=why):
        write_folder(package, NEW)
    assert content(package) == before


def test_edited_files_are_all_named_and_overwrite_takes_only_those(package):
    for name in OLD:
        (package / name).write_bytes(b"edited")
    with pytest.raises(OutputError) as error:
        folders.check_folder(package)
    assert all(str(package / name) in str(error.value) for name in OLD)
    folders.check_folder(package, inputs=[package / name for name in OLD])
    with pytest.raises(OutputError, match=r"(?s)design\.json.*a\.step.*--overwrite"):
        write_folder(package, NEW)
    with pytest.raises(OutputError, match="not written by cadlink"):
        write_folder(package, NEW | {"parts/notes.txt": b""}, overwrite=True)
    write_folder(package, NEW, overwrite=True)
    assert content(package).keys() == {*NEW, "parts", "print", "parts/notes.txt", folders.MANIFEST}
    assert is_intact(package)


@pytest.mark.parametrize("name", ["file", "file/below", "loop/below", "nul\0", "n" * 300])
def test_an_unusable_path_is_an_output_error(tmp_path, name):
    (tmp_path / "file").touch()
    (tmp_path / "loop").symlink_to("loop")
    with pytest.raises(OutputError, match="cannot be written"):
        write_folder(tmp_path / name, NEW)
    with pytest.raises(OutputError, match="cannot be written"):
        write_file(tmp_path / name / "a.html", b"", b"")


def failing(monkeypatch, owner, name, after, error):
    real, calls = getattr(owner, name), iter(range(100))

    def stand_in(*arguments):
        if next(calls) == after:
            raise error
        return real(*arguments)

    monkeypatch.setattr(owner, name, stand_in)


@pytest.mark.parametrize("after", range(4))
@pytest.mark.parametrize("code", [errno.ENOSPC, errno.EACCES])
def test_a_full_disk_or_a_read_only_folder_loses_nothing(package, monkeypatch, after, code):
    before = content(package)
    failing(monkeypatch, Path, "write_bytes", after, OSError(code, os.strerror(code)))
    with pytest.raises(OutputError, match=os.strerror(code)):
        write_folder(package, NEW)
    assert content(package) == before


@pytest.mark.parametrize("after", range(7))
def test_ctrl_c_at_any_move_loses_nothing(package, monkeypatch, after):
    before = content(package)
    failing(monkeypatch, os, "replace", after, KeyboardInterrupt())
    with pytest.raises(KeyboardInterrupt):
        write_folder(package, NEW)
    assert content(package) == before


def test_the_next_run_recovers_from_a_kill(package, monkeypatch):
    with monkeypatch.context() as patch:
        failing(patch, os, "replace", 4, KeyboardInterrupt())
        patch.setattr(folders, "_roll_back", lambda folder: None)
        with pytest.raises(KeyboardInterrupt):
            write_folder(package, NEW)
    assert not is_intact(package)
    write_folder(package, {"other.csv": b""}, keep_earlier=True)
    assert OLD.items() <= content(package).items()


def test_two_writers_leave_one_whole_package(tmp_path):
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda files: write_folder(tmp_path, files), [OLD, NEW] * 8))
    assert {name: data for name, data in content(tmp_path).items() if data and name[0] != "."} in (
        OLD,
        NEW,
    )


def test_a_report_replaces_only_a_report(tmp_path):
    write_file(path := tmp_path / "a.html", b"MARK one", b"MARK")
    write_file(path, b"MARK two", b"MARK")
    with pytest.raises(OutputError):
        write_file(path, b"three", b"OTHER")
    assert content(tmp_path) == {"a.html": b"MARK two"}


@pytest.mark.parametrize(
    ("text", "name"),
    [("../x", "x"), ("/", "linkage"), ("Tür 2: a\\b", "Tür-2-a-b"), ("NUL", "NUL-1")],
)
def test_names_stay_inside_their_folder(text, name):
    assert folder_name(text) == name
