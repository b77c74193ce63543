"""What a new user starts from: the demo plant, the template and the catalog."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from lagwise.cli import console
from lagwise.cli.running import require_folder
from lagwise.inputs.read import read_catalog
from lagwise.reports.catalog import Listing
from lagwise.reports.files import free_name, plain_cause
from lagwise.study.measures import Units
from lagwise.study.problems import InputError


def units_named(name: str) -> Units:
    if name.lower() not in ("metric", "us"):
        raise InputError(f'--units is "{name}". Give metric or US.')
    return Units("US" if name.lower() == "us" else "metric")


@contextmanager
def _writing(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(f"Could not write {path}: {plain_cause(error)}. Use --out.") from error


def write_demo(folder: Path) -> Path:
    """A demo.xlsx that someone has changed is their work, so it is left as it is."""
    from lagwise.reports.template import write_sheets
    from lagwise.scenarios.demo import SHEETS

    require_folder(folder)
    path = free_name(folder / "demo.xlsx")
    with _writing(path):
        write_sheets(path, SHEETS, Units())
    for earlier in (folder / "demo.xlsx", *folder.glob("demo (*).xlsx")):
        if earlier != path and earlier.is_file() and earlier.read_bytes() == path.read_bytes():
            path.unlink()
            return earlier
    return path


def write_blank(file: Path | None, out: Path, units: Units) -> Path:
    from lagwise.reports.template import write_template

    if file is None and out.suffix.lower() == ".xlsx":
        file, out = out, Path()
    require_folder(out)
    path = free_name(out / "template.xlsx") if file is None else out / file
    if path.is_dir():
        path = free_name(path / "template.xlsx")
    if path.suffix.lower() != ".xlsx":
        path = path.with_name(f"{path.name}.xlsx")
    if path.exists():
        raise InputError(f"{path} is there already, and may hold your work. Give another name.")
    with _writing(path):
        write_template(path, units)
    return path


def catalog_of(file: Path | None, system: str | None, edition: int | None) -> Listing:
    listing = Listing.builtin(Units(), edition)
    if file:
        study = read_catalog(file, {"catalog": edition} if edition else None)
        console.tell_problems(study.problems, most=None)
        listing = Listing.of(study)
    return replace(listing, units=replace(listing.units, system=units_named(system).system)) if system else listing
