"""coeffgen apply: a family applied to the series of a table."""

import sys
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from coeffgen import progress
from coeffgen.cli.apply_options import HINTS, METHODS, SELECTION, STYLE
from coeffgen.cli.options import (
    FILE_NAME,
    click_options,
    example,
    path_option,
    print_note,
    print_result,
)
from coeffgen.cli.sections import SectionedCommand
from coeffgen.errors import InputError, Message, as_flag, option, require_extra
from coeffgen.families.family import DERIV
from coeffgen.figures import check_target
from coeffgen.files import explained, replacing
from coeffgen.parameters import Parameter, Text

if TYPE_CHECKING:
    from coeffgen.recordings.recording import Recording
    from coeffgen.recordings.results import Output, Results

_NOT_TABLES = (
    ".xlsx", ".xlsm", ".xlsb", ".xls", ".ods", ".json", ".xml", ".html", ".md", ".tex", ".parquet",
    ".npy", ".npz", ".mat", ".h5", ".gz", ".zip", ".png", ".svg", ".pdf",
)  # fmt: skip
_DERIV_HELP = "Which derivatives, each a new column; 0 is the value"
_OUTPUT_HELP = "Write the table here, not to standard output"
_PLOT_HELP = "Draw data and result: .png, .svg or .pdf (extra 'plot')"


def _read(parameters: Iterable[Parameter[Any]], given: dict[str, Any]) -> dict[str, Any]:
    """Each parameter's checked value, or its default."""
    values = {}
    for each in parameters:
        if given[each.name] is not None:
            values[each.name] = each.read(given[each.name])
        elif each.required:
            raise InputError(f"{option(each.name)} is missing; --help has an example")
        else:
            values[each.name] = each.default
    return values


def said(parameters: Iterable[Parameter[Any]], given: dict[str, Any]) -> dict[str, Any]:
    """As `_read`, without the parameters that have no value."""
    return {key: value for key, value in _read(parameters, given).items() if value is not None}


def load(file: Path) -> bytes:
    with explained("read", file):
        if str(file) != "-":
            return file.read_bytes()
        with progress.hidden():
            return sys.stdin.buffer.read()


def _print_bytes(data: bytes) -> None:
    with progress.hidden():
        sys.stdout.buffer.write(data)
        sys.stdout.flush()


def _check_in_place(file: Path, output: Path, recording: "Recording", keep_style: bool) -> None:
    if not (output.exists() and file.exists() and output.samefile(file)):
        return
    problem = f"writing over {file} would lose its lines that are not data; write to another file"
    if recording.hints.last_line:
        raise InputError(problem)
    if recording.has_asides and not keep_style:
        raise InputError(f"{problem}, or add {option('keep_style')}")


@contextmanager
def _telling_of_choices(recording: "Recording") -> Iterator[None]:
    """A refusal says which table or column it is about, if another could have been meant."""
    try:
        yield
    except InputError as error:
        lines = [error.marked, *dict.fromkeys(recording.choices)]
        raise InputError("\nNote: ".join(lines)) from None


def _run(name: str, file: Path, output: Path | None, plot: Path | None, **given: Any) -> None:
    method, output = METHODS[name], None if str(output) == "-" else output
    arguments = _read(method.parameters, given)
    arguments["deriv"] = DERIV.read_all(given["deriv"] or method.derivs)
    if plot:
        check_target(plot, output)
    separator = _separator_for(output)
    require_extra("data", "numpy", "polars")
    from coeffgen.recordings import methods, picture
    from coeffgen.recordings.recording import Recording
    from coeffgen.recordings.selection import Selection
    from coeffgen.recordings.tables.hints import Hints
    from coeffgen.recordings.writing import Style, Writer

    selection, hints = Selection(**said(SELECTION, given)), Hints(**said(HINTS, given))
    selection.check()
    style = Style(**_read(STYLE, given), separator=separator)
    asked_for = *selection.time, *selection.column, *selection.by
    hints = hints._replace(columns=asked_for, has_groups=bool(selection.by))
    recording = Recording(load(file), hints)
    if output:
        _check_in_place(file, output, recording, style.keep_style)
    with progress.stage("computing"), _telling_of_choices(recording):
        results = getattr(methods, name)(recording, selection, **arguments)
    outputs = results.outputs(style.replace)
    with ExitStack() as stack:
        if plot:
            stack.enter_context(replacing(plot)).write(picture.draw(results, outputs, plot))
        put = stack.enter_context(replacing(output)).write if output else _print_bytes
        Writer(results, outputs, style).write(put)
    _report(results, outputs, table_is_printed=not output)


def _separator_for(output: Path | None) -> str:
    """The separator that the output's name asks for. A name that is no text table's is refused."""
    suffix = output.suffix.lower() if output else ""
    if suffix in _NOT_TABLES:
        raise InputError(f"the output is a text table, not {suffix}; end its name in .csv or .tsv")
    return "\t" if suffix in (".tsv", ".tab") else ","


def _report(results: "Results", outputs: "list[Output]", table_is_printed: bool) -> None:
    """Say what the method found, on standard output unless the table is there."""
    from coeffgen.recordings.results import note_of_units

    if results.report and table_is_printed:
        print_note("\n".join(results.report))
    elif results.report:
        print_result("\n".join(results.report) + "\n")
    for note in results.job.recording.notes:
        print_note(f"Note: {Message(note).spelt(as_flag)}")
    if units := note_of_units(results.job, outputs):
        print_note(f"Note: {units}")


command = click.Group(
    "apply",
    [
        SectionedCommand(
            name,
            {
                "Method": [
                    click.Argument(["file"], type=FILE_NAME),
                    *click_options(method.parameters),
                    *click_options([Text("deriv", _DERIV_HELP, default=method.derivs)]),
                ],
                "Which series": click_options(SELECTION),
                "What to write": [
                    path_option("-o", "--output", help=_OUTPUT_HELP),
                    path_option("--plot", help=_PLOT_HELP),
                    *click_options(STYLE),
                ],
                "How to read the file": click_options(HINTS),
            },
            callback=partial(_run, name),
            help=method.help,
            epilog=example(f"coeffgen apply {name} data.csv {method.example}"),
        )
        for name, method in METHODS.items()
    ],
    help="Filter the columns or rows of a table (extra 'data').\n\nFILE is a text table, perhaps "
    "gzipped, a workbook or a Parquet file; - is standard input. It is written back as CSV, with "
    "the results.",
    epilog=example(f"coeffgen apply savgol data.csv {METHODS['savgol'].example}"),
)
