"""What the machine allows: its cache, its cores, its signals and its fonts."""

import importlib
import os
import select
import subprocess
import sys

import pytest
from support.specs import template

import cadlink
from cadlink import family
from cadlink.parts.loader import need_cadquery


def test_a_kernel_compiles_with_nowhere_to_cache_it(caplog):
    from cadlink.kinematics.compiled import kernel

    names = {}
    exec("def ratio(a, b):\n    return a / b", names)  # with no file, Numba finds no cache for it
    compiled = kernel("a ratio")(names["ratio"])
    assert (compiled(6.0, 4.0), compiled(1.0, 0.0)) == (1.5, float("inf"))
    assert "NUMBA_CACHE_DIR" in caplog.text


def test_compiling_shows_its_progress_and_is_done_again_when_a_called_file_changes(tmp_path):
    head = "from cadlink.kinematics.compiled import inner_kernel, kernel\n"
    (tmp_path / "outer.py").write_text(
        f"{head}from inner import scaled\n"
        "@kernel('the sum')\ndef total(a):\n    return scaled(a) + 1\nprint(total(3))"
    )

    def run(factor):
        inner = f"{head}@inner_kernel\ndef scaled(a):\n    return {factor} * a"
        (tmp_path / "inner.py").write_text(inner)
        command = [sys.executable, "-B", "outer.py"]
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True)
        return int(done.stdout), done.stderr.splitlines()

    value, (start, progress) = run(2)
    assert (value, "happens once" in start, progress.endswith(" %")) == (7, True, True)
    assert run(2) == (7, [])
    assert run(5)[0] == 16


@pytest.mark.parametrize(
    ("cause", "raised"), [(KeyboardInterrupt(), KeyboardInterrupt), (None, cadlink.OutputError)]
)
def test_ctrl_c_while_cadquery_loads_is_an_interrupt(monkeypatch, cause, raised):
    def load(name):
        raise ImportError("initialization failed") from cause

    with monkeypatch.context() as patch, pytest.raises(raised):
        patch.setattr(importlib, "import_module", load)
        need_cadquery()


def test_ctrl_c_cannot_be_swallowed_by_the_module_that_loads(tmp_path):
    (tmp_path / "cadquery.py").write_text(
        "import _thread, time\n"
        "try:\n    _thread.interrupt_main(); time.sleep(0.1)\n"
        "except BaseException:\n    pass\n"
    )
    script = (
        "import signal; signal.signal(signal.SIGINT, signal.default_int_handler)\n"
        "from cadlink.parts.loader import need_cadquery; need_cadquery()"
    )
    done = subprocess.run(
        [sys.executable, "-c", script], cwd=tmp_path, capture_output=True, check=False
    )
    assert done.stderr.strip().endswith(b"KeyboardInterrupt")


def test_a_family_takes_only_the_cores_that_it_may_use(tmp_path, monkeypatch):
    def pool(workers, *_):
        raise InterruptedError(f"{workers} workers")

    monkeypatch.setattr(os, "cpu_count", lambda: 64)
    monkeypatch.setattr(os, "sched_getaffinity", lambda process: {4, 5, 6}, raising=False)
    monkeypatch.setattr(family, "ProcessPoolExecutor", pool)
    (tmp_path / "v.csv").write_text("name,seed\n" + "".join(f"v{k},{k}\n" for k in range(9)))
    with pytest.raises(InterruptedError, match="3 workers"):
        cadlink.build_family("crank-rocker", tmp_path / "v.csv", tmp_path / "out")


@pytest.mark.skipif(sys.platform == "win32", reason="select takes no pipes there")
def test_workers_end_with_a_parent_that_is_killed(tmp_path):
    (tmp_path / "v.csv").write_text("name,seed\na,-1\n")
    script = (
        "import cadlink, time\n"
        "def stall(variant): print('running', flush=True); time.sleep(60)\n"
        "cadlink.build_family('crank-rocker', 'v.csv', 'out', progress=stall)"
    )
    with subprocess.Popen(
        [sys.executable, "-c", script],
        cwd=tmp_path,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
    ) as parent:
        assert parent.stdout.readline() == b"running\n"
        parent.kill()
        # The workers hold the same pipe, so it ends only when they do.
        assert select.select([parent.stdout], [], [], 20)[0]
        assert parent.stdout.read() == b""


def test_letters_that_the_font_lacks_get_a_note(caplog):
    drawing = {"title": "Tür Дверь θ", "owner": "上海 Bus"}
    product = cadlink.build(cadlink.Spec(**template("crank-rocker", drawing=drawing)))
    (warning,) = product.warnings
    assert "lacks 上 海, so" in warning
    assert "Tür" not in warning
    assert warning in caplog.messages
