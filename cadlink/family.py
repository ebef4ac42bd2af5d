"""Build a table of variants of one spec, each into its own folder."""

import json
import logging
import multiprocessing
import os
import signal
import threading
import warnings
from collections.abc import Callable, Sequence
from concurrent.futures import (
    FIRST_COMPLETED,
    BrokenExecutor,
    Executor,
    Future,
    ProcessPoolExecutor,
    wait,
)
from contextlib import ExitStack
from dataclasses import astuple, dataclass, fields
from functools import partial
from pathlib import Path
from typing import Any

from cadlink import pipeline
from cadlink.errors import CadlinkError, SpecError
from cadlink.handoff.folder import (
    edited_files,
    folder_name,
    is_intact,
    refuse_to_replace,
    usable_folder,
    write_folder,
)
from cadlink.handoff.package import font_warnings
from cadlink.handoff.record import source_key
from cadlink.handoff.spreadsheet import csv_bytes
from cadlink.spec.loading import locate, read_tables, validate
from cadlink.spec.variants import read_variants, with_changes

_MOST_WORKERS = 8  # each holds CadQuery, at about 0.7 GB


@dataclass(frozen=True)
class Variant:
    """One row's outcome. `status` is built, unchanged, failed (a check) or refused."""

    name: str
    status: str
    passed: bool = False
    mass: float | None = None
    transmission_angle: float | None = None
    pin: float | None = None
    thickness: float | None = None
    width: float | None = None
    message: str = ""


def _outcome(name: str, status: str, record: dict[str, Any], notes: Sequence[str]) -> Variant:
    failed = [check["name"] for check in record["checks"] if not check["passed"]]
    figures = record["mass"], record["design"]["transmission_angle"], *record["sizes"].values()
    message = "; ".join([*failed, *notes])
    return Variant(name, "failed" if failed else status, not failed, *figures, message=message)  # type: ignore[misc]


def _build_row(
    name: str, base: dict[str, Any], row: dict[str, Any], path: Path, folder: Path, overwrite: bool
) -> Variant:
    try:
        spec = validate(with_changes(base, row), path)
        notes = [*spec.warnings, *font_warnings(spec)]  # a worker's log reaches nobody
        if is_intact(folder):
            record = json.loads((folder / "design.json").read_bytes())
            dated = (
                not spec.drawing.date
                or spec.drawing.date
                == validate(read_tables(folder / "spec.toml"), path).drawing.date
            )
            if record.get("source") == source_key(spec) and dated:
                return _outcome(name, "unchanged", record, notes)
        product = pipeline.build(spec)
        product.write(folder, overwrite=overwrite)
        return _outcome(name, "built", product.to_dict(), notes)
    except CadlinkError as error:
        return Variant(name, "refused", message=str(error).replace("\n", "; "))


def _usable_cores() -> int:
    """Those that this process may run on, as under taskset or a batch scheduler."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def _end_with_parent() -> None:
    """A parent that is killed cannot stop its workers, which would wait for rows for ever."""
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


def _start_worker() -> None:
    threading.Thread(target=_end_with_parent, daemon=True).start()
    logging.getLogger("cadlink").setLevel(logging.ERROR)
    logging.getLogger("ezdxf").disabled = True
    warnings.filterwarnings("ignore", module="openpyxl")
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # on Ctrl-C, the row at hand is finished


def build_family(
    spec: str | os.PathLike[str],
    table: str | os.PathLike[str],
    folder: str | os.PathLike[str],
    *,
    executor: Executor | None = None,
    progress: Callable[[Variant], None] | None = None,
    overwrite: bool = False,
) -> list[Variant]:
    """Build each row of `table` into `folder`/NAME, and compare them in `folder`/summary.csv.

    Rows run on `executor`, by default in spawned processes, so a script that calls this needs the
    usual `if __name__ == "__main__":`. A row that fails does not stop the others. Outputs that
    were edited are all named before any row is built, unless `overwrite` lets them be replaced.
    """
    path, root = locate(spec).resolve(), usable_folder(Path(folder))
    base = read_tables(path)
    rows = read_variants(Path(table), str(base.get("units", "mm")))
    names = [
        folder_name(str(row.get("name", f"row-{number}"))) for number, row in enumerate(rows, 1)
    ]
    seen: dict[str, int] = {"summary.csv": 0}
    for number, name in enumerate(names, 1):
        if (first := seen.setdefault(name.casefold(), number)) != number:
            raise SpecError(
                f"{table}: rows {first} and {number} would share the folder {name}; rename one"
            )
    if not overwrite:
        edited = [file for file in edited_files(root) if file == root / "summary.csv"]
        refuse_to_replace(edited + [file for name in names for file in edited_files(root / name)])

    outcomes: dict[str, Variant] = {}
    running: dict[Future[Variant], str] = {}

    def collect() -> None:
        for future in wait(running, return_when=FIRST_COMPLETED).done:
            name = running.pop(future)
            error = future.exception()
            outcomes[name] = (
                Variant(name, "refused", message=f"the worker stopped: {error!r}")
                if error
                else future.result()
            )
            if progress:
                progress(outcomes[name])

    with ExitStack() as stack:
        workers = min(_usable_cores(), _MOST_WORKERS, len(rows))

        def own_pool() -> Executor:
            # Forked workers hang once CadQuery has run a boolean.
            context = multiprocessing.get_context("spawn")
            return stack.enter_context(ProcessPoolExecutor(workers, context, _start_worker))

        if executor is None:
            pool = own_pool()
        elif hasattr(executor, "get_executor"):  # a Dask client is no executor, but hands one out
            pool = executor.get_executor()
        else:
            pool = executor
        try:
            for name, row in zip(names, rows):
                job = partial(_build_row, name, base, row, path, root / name, overwrite)
                try:
                    running[pool.submit(job)] = name
                except BrokenExecutor:  # a worker died, as from lack of memory
                    pool = own_pool()
                    running[pool.submit(job)] = name
                if len(running) >= (256 if executor else 2 * workers):
                    collect()
            while running:
                collect()
        finally:
            for future in running:
                future.cancel()

    variants = [outcomes[name] for name in names]
    keys = [key for key in dict.fromkeys(key for row in rows for key in row) if key != "name"]
    units = {
        "mass": " (kg)",
        "transmission_angle": " (deg)",
        "pin": " (mm)",
        "thickness": " (mm)",
        "width": " (mm)",
    }
    summary: list[list[Any]] = [
        [field.name + units.get(field.name, "") for field in fields(Variant)] + keys
    ]
    summary += [
        [*astuple(variant), *(row.get(key) for key in keys)] for variant, row in zip(variants, rows)
    ]
    write_folder(root, {"summary.csv": csv_bytes(summary)}, keep_earlier=True, overwrite=overwrite)
    return variants
