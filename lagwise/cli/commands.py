"""The commands and their options. Each imports what it needs when it runs, so that `--help` is instant."""

from pathlib import Path
from typing import Annotated, Any

import typer

from lagwise.cli import console
from lagwise.study.problems import InputError
from lagwise.version import __version__

app = typer.Typer(
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
    epilog="Exit code 0: every line is optimal, feasible, ok or skipped. 1: some line is not, and the "
    "reports are still written. 2: the file or the call is unusable.",
)

File = Annotated[Path, typer.Argument(metavar="FILE", readable=False, help="A workbook, or a CSV file of lines.")]
Out = Annotated[
    Path | None,
    typer.Option("--out", metavar="DIR", help="The folder for the reports; beside FILE by default."),
]
Json = Annotated[
    bool, typer.Option("--json", help="Print the result as JSON. Reports are then written only with --out.")
]
Set = Annotated[
    list[str] | None,
    typer.Option(
        "--set", metavar="NAME=VALUE", help='A setting, or a value for every line, as in "wind=10 mph". Repeatable.'
    ),
]
Sheet = Annotated[
    list[str] | None, typer.Option("--sheet", metavar="NAME", help="A sheet that holds lines. Repeatable.")
]
Column = Annotated[
    list[str] | None,
    typer.Option(
        "--column",
        metavar="HEADER=NAME",
        help='What a header means, as in "Op Temp=temperature". Repeatable.',
    ),
]
Fill = Annotated[
    bool, typer.Option("--fill", help="Also write a copy of the workbook FILE, with the answers beside its rows.")
]
System = Annotated[str, typer.Option("--units", metavar="metric|US", help="The system of units.")]


def _print_version(wanted: bool) -> None:
    if wanted:
        console.say(f"lagwise {__version__}")
        raise typer.Exit


@app.callback()
def lagwise(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    """A line list in; the best insulation for each line out, in Excel and HTML. Try `lagwise demo`."""


def _run_file(*arguments: Any, **options: Any) -> int:
    from lagwise.cli.running import run_file

    return run_file(*arguments, **options)


def _add_plain_command(name: str, summary: str, detail: str, fills: bool = False) -> None:
    def command(
        file: File,
        out: Out = None,
        as_json: Json = False,
        settings: Set = None,
        sheet: Sheet = None,
        columns: Column = None,
    ) -> int:
        return _run_file(name, file, out, as_json, settings, sheet, columns)

    def filling(
        file: File,
        out: Out = None,
        as_json: Json = False,
        settings: Set = None,
        sheet: Sheet = None,
        columns: Column = None,
        fill: Fill = False,
    ) -> int:
        return _run_file(name, file, out, as_json, settings, sheet, columns, fill)

    app.command(name, help=f"{summary}\n\n{detail}")(filling if fills else command)


_add_plain_command(
    "design",
    "Choose the best insulation for each line.",
    "A line needs a size and a temperature. `lagwise template` writes a workbook that explains every other column.",
    fills=True,
)
_add_plain_command(
    "check",
    "Rate each line as it stands, against its limits.",
    "It rates the columns 'insulation' and 'thickness', or the build-ups in a result workbook that you have changed.",
    fills=True,
)
_add_plain_command(
    "table",
    "Write a thickness table: pipe size against temperature.",
    'It covers the pipes in FILE, or those that you name: --set "table sizes=2; 4; 8" '
    '--set "table temperatures=100; 200; 300".',
)
_add_plain_command(
    "transient",
    "Follow temperatures through a heat-up, cool-down or cycle.",
    "The columns 'event' and 'times' say what to follow, as in --set event=cool-down --set \"times=1; 8; 24\".",
)


@app.command()
def plan(
    file: File,
    out: Out = None,
    as_json: Json = False,
    settings: Set = None,
    sheet: Sheet = None,
    columns: Column = None,
    fill: Fill = False,
    time_limit: Annotated[
        float | None, typer.Option(metavar="SECONDS", help="Stop after this long, with the best plan found.")
    ] = None,
) -> int:
    """Choose for all lines together, under plant-wide limits.

    Give 'budget', 'max plant heat loss', 'max plant co2' or 'max plant materials' on the Settings sheet, or as in
    --set budget=50000. Listed insulation counts as already fitted, unless 'retrofit' is no.
    """
    if time_limit is not None and not time_limit > 0:
        raise InputError(f"--time-limit is {time_limit:g}. Give a number of seconds above 0.")
    return _run_file("plan", file, out, as_json, settings, sheet, columns, fill, time_limit=time_limit)


@app.command()
def sweep(
    file: File,
    out: Out = None,
    as_json: Json = False,
    settings: Set = None,
    sheet: Sheet = None,
    columns: Column = None,
    vary: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME=VALUES",
            help='An input and its values, as in "energy price=0.02 to 0.10 step 0.02". Repeatable.',
        ),
    ] = None,
    workers: Annotated[
        int | None, typer.Option(min=1, metavar="N", help="Local processes; one for each core by default.")
    ] = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask scheduler's workers.")
    ] = None,
    checkpoint: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="Where an interrupted sweep keeps its work; your cache folder by default."),
    ] = None,
) -> int:
    """See how the design changes with prices and other inputs.

    It runs --vary, or else the Sweeps sheet. With neither, it ranks the usual inputs in a tornado chart.
    """
    from lagwise.folders import cache_folder

    checkpoint = checkpoint or cache_folder("sweeps")
    options = {"vary": vary or [], "workers": workers, "scheduler": scheduler, "checkpoint": checkpoint}
    return _run_file("sweep", file, out, as_json, settings, sheet, columns, **options)


@app.command()
def compare(
    old: Annotated[Path, typer.Argument(metavar="OLD", readable=False, help="The earlier revision.")],
    new: Annotated[Path, typer.Argument(metavar="NEW", readable=False, help="The later one.")],
    out: Annotated[
        Path | None, typer.Option("--out", metavar="DIR", help="The folder for the reports; beside NEW by default.")
    ] = None,
    as_json: Json = False,
    settings: Set = None,
    sheet: Sheet = None,
    old_sheet: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help="A sheet of OLD, where that is not --sheet. Repeatable.")
    ] = None,
    columns: Column = None,
) -> int:
    """List what changed between two revisions of a list.

    Each is a line list, which is designed, or a result workbook, which is taken as it stands.
    """
    from lagwise.cli.running import compare_files

    return compare_files(old, new, out, as_json, settings, sheet, old_sheet, columns)


@app.command()
def demo(
    out: Annotated[
        Path, typer.Option("--out", metavar="DIR", help="The folder for the workbook and its reports.")
    ] = Path(),
    as_json: Annotated[bool, typer.Option("--json", help="Print the result as JSON.")] = False,
    settings: Set = None,
) -> int:
    """Write an example plant's workbook, and design it."""
    from lagwise.cli.starters import write_demo

    path = write_demo(out)
    (console.tell if as_json else console.say)(f"The example plant is in {path}")
    return _run_file("design", path, out, as_json, settings)


@app.command()
def template(
    file: Annotated[Path | None, typer.Argument(metavar="FILE", help="Its name; template.xlsx by default.")] = None,
    out: Annotated[Path, typer.Option("--out", metavar="DIR", help="The folder to write it in.")] = Path(),
    units: System = "metric",
) -> None:
    """Write a workbook to fill in."""
    from lagwise.cli.starters import units_named, write_blank

    console.say(f"Wrote {write_blank(file, out, units_named(units))}")


@app.command()
def materials(
    file: Annotated[Path | None, typer.Argument(metavar="FILE", help="Include this workbook's own.")] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print every figure, as JSON.")] = False,
    units: Annotated[
        str | None, typer.Option("--units", metavar="metric|US", help="The system of units of the table.")
    ] = None,
    catalog: Annotated[int | None, typer.Option("--catalog", metavar="N", help="An earlier edition.")] = None,
) -> None:
    """List the catalog of materials, and the rules of practice."""
    from lagwise.cli.starters import catalog_of
    from lagwise.reports.terminal import catalog_view

    listing = catalog_of(file, units, catalog)
    if as_json:
        console.print_json(listing.document())
    else:
        console.show(catalog_view(listing))


@app.command()
def serve(
    host: Annotated[str, typer.Option(metavar="ADDRESS", help="The address to listen on.")] = "127.0.0.1",
    port: Annotated[int, typer.Option(min=0, max=65535, metavar="N", help="The port to listen on.")] = 8000,
    token: Annotated[
        str | None,
        typer.Option(
            envvar="LAGWISE_TOKEN",
            metavar="TEXT",
            help="The access token. One is made for you if other computers can connect.",
        ),
    ] = None,
    data: Annotated[Path | None, typer.Option(metavar="DIR", help="The folder that keeps the runs.")] = None,
    open_page: Annotated[bool, typer.Option("--open", help="Open the page in your browser.")] = False,
) -> None:
    """Start the web page and the HTTP API."""
    from lagwise.web import server

    server.serve(host=host, port=port, token=token, data=data, open_page=open_page)
