"""The command line: arguments in, messages out."""

import atexit
import gc
import json
import logging
import os
import signal
import sys
import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Annotated, Any

import typer
from rich.console import Console, RenderableType

import cadlink
from cadlink import messages

app = typer.Typer(
    help="From the motion wanted to linkage parts that can be ordered.",
    epilog="Exit status: 0 done; 1 no design, or a check failed; 2 bad input.",
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)

Source = Annotated[str, typer.Argument(metavar="SPEC", help="A spec file, or a template's name.")]
Folder = Annotated[
    Path | None, typer.Option("--output", "-o", metavar="DIR", help="Where the files go.")
]
Number = Annotated[
    int | None,
    typer.Option("--design", metavar="N", help="Take design N of those that solve lists."),
]
Overwrite = Annotated[
    bool, typer.Option("--overwrite", help="Replace outputs that were edited since.")
]
AsJson = Annotated[bool, typer.Option("--json", help="Print JSON alone.")]


def _console(stderr: bool = False) -> Console:
    # No markup: a user's [brackets] stay as they are.
    return Console(stderr=stderr, markup=False, highlight=False, emoji=False)


def _say(lines: Iterable[RenderableType], stderr: bool = False) -> None:
    console = _console(stderr)
    for line in lines:
        console.print(line, soft_wrap=isinstance(line, str))


def _print_json(data: Any) -> None:
    print(json.dumps(data, indent=1, allow_nan=False))


class _Warnings(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        _say([f"note: {record.getMessage()}"], stderr=True)


@contextmanager
def _errors_as_status(source: object = "") -> Iterator[None]:
    log, handler = logging.getLogger("cadlink"), _Warnings()
    log.addHandler(handler)
    try:
        yield
    except cadlink.CadlinkError as error:
        text = str(error)
        named = str(source) in text or isinstance(error, cadlink.OutputError)
        _say([f"error: {text}" if named else f"error: {source}: {text}"], stderr=True)
        raise typer.Exit(1 if isinstance(error, cadlink.NoDesign) else 2) from None
    finally:
        log.removeHandler(handler)


@contextmanager
def _progress() -> Iterator[Callable[[str], None]]:
    console = _console(stderr=True)
    if not console.is_terminal:
        yield lambda stage: console.print(f"{stage} ...")
        return
    with console.status("") as status:
        yield lambda stage: status.update(f"{stage} ...")


def _load(source: str) -> "cadlink.Spec":
    spec = cadlink.load(source)
    _say(spec.sources, stderr=True)
    return spec


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"cadlink {cadlink.__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Holds the options that come before a command."""


@app.command()
def build(
    source: Source,
    output: Folder = None,
    design: Number = None,
    table: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Build a variant for each row of this table."),
    ] = None,
    overwrite: Overwrite = False,
) -> None:
    """Write the whole package, by default into outputs/NAME."""
    from cadlink.handoff.kernel_process import kernel_beside

    if table:
        _build_family(source, table, output, design, overwrite)
        return
    with _errors_as_status(source), kernel_beside():
        from cadlink.handoff.folder import check_folder, default_folder
        from cadlink.spec.loading import locate

        spec = _load(source)
        folder = output or default_folder(spec.name)
        check_folder(folder, overwrite=overwrite, inputs=[locate(source)])
        with _progress() as progress:
            product = cadlink.build(spec, design, progress=progress)
            product.write(folder, progress=progress, overwrite=overwrite)
    _say(messages.package(product.to_dict(), folder))
    if not product.passed:
        _say(
            [
                "NOT FOR MANUFACTURE",
                *(f"failed: {check}" for check in product.checks if not check.passed),
            ],
            stderr=True,
        )
        raise typer.Exit(1)


def _say_family_sources(source: str, table: Path) -> None:
    from cadlink.spec.loading import locate, read_tables
    from cadlink.spec.variants import read_variant_table

    unit = str(read_tables(locate(source)).get("units", "mm"))
    _say([f"{table.name}: {read_variant_table(table, unit).account}"], stderr=True)


def _build_family(
    source: str, table: Path, output: Path | None, design: int | None, overwrite: bool
) -> None:
    from cadlink.handoff.folder import default_folder

    with _errors_as_status():
        if design is not None:
            raise cadlink.SpecError(
                "--design does not go with --table; give the table a design column"
            )
        if output is None:
            folder = default_folder(f"{_load(source).name}-{table.stem}")
        else:
            folder = output
            with suppress(cadlink.SpecError):  # the table may supply what the spec lacks
                _load(source)
        _say_family_sources(source, table)
        with _progress() as progress:
            variants = cadlink.build_family(
                source,
                table,
                folder,
                progress=lambda v: progress(f"{v.name}: {v.status}"),
                overwrite=overwrite,
            )
    _say(messages.family(variants, folder))
    raise typer.Exit(0 if all(variant.passed for variant in variants) else 1)


@app.command()
def solve(
    source: Source,
    as_json: AsJson = False,
    report: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Also write the kinematic review page.")
    ] = None,
    overwrite: Overwrite = False,
) -> None:
    """List the ranked designs, and why others were rejected. No CAD."""
    from cadlink.handoff.folder import usable_folder

    with _errors_as_status(source):
        spec = _load(source)
        if report:
            usable_folder(report.parent)
        solutions = cadlink.solve(spec)
        if report:
            cadlink.report(solutions, report, overwrite=overwrite)
    if as_json:
        _print_json(solutions.to_dict())
    else:
        _say(messages.solutions(solutions.to_dict()))
    raise typer.Exit(0 if solutions.designs else 1)


@app.command()
def analyze(
    source: Source,
    output: Folder = None,
    design: Number = None,
    speed: Annotated[float | None, typer.Option(help="The crank's speed in rad/s.")] = None,
    overwrite: Overwrite = False,
) -> None:
    """Write motion, rates and forces as analysis.csv and plots. No CAD."""
    from cadlink.handoff.folder import (
        default_folder,
        edited_files,
        refuse_to_replace,
        usable_folder,
    )

    with _errors_as_status(source):
        spec = _load(source)
        folder = output or default_folder(f"{spec.name}-analysis")
        usable_folder(folder)
        if not overwrite:  # the folder may hold a package too, which stays as it is
            edited = edited_files(folder)
            refuse_to_replace(
                p for p in edited if p.stem == "analysis" or p.parent == folder / "plots"
            )
        analysis = cadlink.analyze(spec, design, speed=speed)
        analysis.write(folder, overwrite=overwrite)
    _say(messages.analysis(analysis.summary, folder))


@app.command()
def edit(
    source: Annotated[
        str | None,
        typer.Argument(metavar="[SPEC]", help="A spec file, a new .toml, or a template to copy."),
    ] = None,
    port: Annotated[int, typer.Option(min=0, max=65535, help="By default, a free one.")] = 0,
    browser: Annotated[bool, typer.Option(help="Open the page in the browser.")] = True,
) -> None:
    """Design by dragging, in the browser. With no spec, start from a template."""
    from cadlink.editor.launch import serve

    def announce(address: str, notes: list[str]) -> None:
        print(address, flush=True)
        _say([*notes, "Ctrl+C ends it."], stderr=True)

    with _errors_as_status():
        serve(source, port, browser, announce)


@app.command()
def new(
    template: Annotated[str, typer.Argument(help="A name from `cadlink templates`.")],
    folder: Annotated[
        Path | None, typer.Argument(metavar="[DIR]", help="By default, the template's name.")
    ] = None,
    overwrite: Overwrite = False,
) -> None:
    """Copy a template to edit."""
    from cadlink.handoff.folder import usable_folder
    from cadlink.spec.templates import copy_template

    folder = folder or Path(template)
    with _errors_as_status():
        usable_folder(folder)
        copy_template(template, folder, overwrite)
    path = folder / "spec.toml"
    _say([f"Edit {path}, then run: cadlink build {path}"])


@app.command()
def templates() -> None:
    """List the ready specs."""
    from cadlink.spec import templates as shipped

    _say(f"{name:24}{shipped.summary(path)}" for name, path in shipped.templates().items())


@app.command()
def diff(
    old: Annotated[Path, typer.Argument(help="The earlier package's folder.")],
    new: Annotated[Path, typer.Argument(help="The later package's folder.")],
    as_json: AsJson = False,
) -> None:
    """Tell which parts and checks changed between two packages."""
    with _errors_as_status():
        found = cadlink.diff(old, new).to_dict()
    if as_json:
        _print_json(found)
    else:
        _say(messages.changes(found))


@app.command()
def schema() -> None:
    """Print the spec's JSON Schema, for completion in editors."""
    _print_json(
        {"$schema": "https://json-schema.org/draft/2020-12/schema"}
        | cadlink.Spec.model_json_schema()
    )


def _reserve_standard_output() -> None:
    """Send what compiled code prints, as OCCT does about a flawed STEP, to standard error."""
    with suppress(OSError, AttributeError):  # a stream is closed, or is no file
        output, errors = sys.stdout.fileno(), sys.stderr.fileno()
        sys.stdout = os.fdopen(os.dup(output), "w", encoding=sys.stdout.encoding)
        os.dup2(errors, output)


def main() -> None:
    # The parsers remark on what they repair or skip, such as styles, which no spec uses.
    logging.getLogger("ezdxf").disabled = True
    warnings.filterwarnings("ignore", module="openpyxl")
    if "--json" in sys.argv:
        _reserve_standard_output()
    # A polite kill unwinds as Ctrl-C does, so that a half-written folder is rolled back.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    gc.set_threshold(100_000)  # with the CAD kernel loaded, frequent collections cost a tenth
    atexit.register(gc.freeze)  # and the last ones, which free nothing that matters, more
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="replace")
    app(prog_name="cadlink")
