"""Build a table of variants of one spec, each into its own folder."""

import json
import logging
import multiprocessing
import os
import signal
import warnings
from collections.abc import Callable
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
from cadlink.handoff.folder import folder_name, is_intact, write_folder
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


def _outcome(name: str, status: str, record: dict[str, Any]) -> Variant:
    failed = [check["name"] for check in record["checks"] if not check["passed"]]
    figures = record["mass"], record["design"]["transmission_angle"], *record["sizes"].values()
    return Variant(
        name, "failed" if failed else status, not failed, *figures, message="; ".join(failed)
    )  # type: ignore[misc]


def _build_row(
    name: str, base: dict[str, Any], row: dict[str, Any], path: Path, folder: Path
) -> Variant:
    try:
        spec = validate(with_changes(base, row), path)
        if is_intact(folder):
            record = json.loads((folder / "design.json").read_bytes())
            dated = (
                not spec.drawing.date
                or spec.drawing.date
                == validate(read_tables(folder / "spec.toml"), path).drawing.date
            )
            if record.get("source") == source_key(spec) and dated:
                return _outcome(name, "unchanged", record)
        product = pipeline.build(spec)
        product.write(folder)
        return _outcome(name, "built", product.to_dict())
    except CadlinkError as error:
        return Variant(name, "refused", message=str(error).replace("\n", "; "))


def _quiet_worker() -> None:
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
) -> list[Variant]:
    """Build each row of `table` into `folder`/NAME, and compare them in `folder`/summary.csv.

    Rows run on `executor`, by default in spawned processes, so a script that calls this needs the
    usual `if __name__ == "__main__":`. A row that fails does not stop the others.
    """
    path, root = locate(spec).resolve(), Path(folder).resolve()
    base, rows = read_tables(path), read_variants(Path(table))
    names = [
        folder_name(str(row.get("name", f"row-{number}"))) for number, row in enumerate(rows, 1)
    ]
    seen: dict[str, int] = {"summary.csv": 0}
    for number, name in enumerate(names, 1):
        if (first := seen.setdefault(name.casefold(), number)) != number:
            raise SpecError(
                f"{table}: rows {first} and {number} would share the folder {name}; rename one"
            )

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
        workers = min(os.cpu_count() or 1, _MOST_WORKERS, len(rows))

        def own_pool() -> Executor:
            # Forked workers hang once CadQuery has run a boolean.
            context = multiprocessing.get_context("spawn")
            return stack.enter_context(ProcessPoolExecutor(workers, context, _quiet_worker))

        if executor is None:
            pool = own_pool()
        elif hasattr(executor, "get_executor"):  # a Dask client is no executor, but hands one out
            pool = executor.get_executor()
        else:
            pool = executor
        try:
            for name, row in zip(names, rows):
                job = partial(_build_row, name, base, row, path, root / name)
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
    write_folder(root, {"summary.csv": csv_bytes(summary)}, keep_earlier=True)
    return variants
