"""The command line. Results go to standard output; progress and problems go to standard error."""

from __future__ import annotations

import gc
import re
import sys
from collections.abc import Sequence

import typer

from lagwise.cli import console
from lagwise.cli.commands import app
from lagwise.study.problems import InputError

UNUSABLE = 2
INTERRUPTED = 130
# Newer Typer carries its own Click, so the class is reached through one that Typer makes public.
_UsageError = typer.BadParameter.__mro__[1]


def main(arguments: Sequence[str] | None = None) -> None:
    arguments = [_with_home(argument) for argument in (sys.argv[1:] if arguments is None else arguments)]
    console.prepare()
    # A long list makes millions of objects that all stay in use, and the collector would keep walking them.
    gc.set_threshold(200_000, 20, 20)
    sys.exit(_run(arguments))


def _with_home(argument: str) -> str:
    """Expands "~/list.xlsx" and "--out=~/reports", where the shell has not."""
    if not (found := re.fullmatch(r"(--[\w-]+=)?(~(?:[/\\].*)?)", argument)):
        return argument
    from lagwise.folders import user_path

    return f"{found[1] or ''}{user_path(found[2])}"


def _run(arguments: list[str]) -> int:
    try:
        code = app(arguments or ["--help"], prog_name="lagwise", standalone_mode=False) or 0
    except KeyboardInterrupt:
        code = INTERRUPTED
    except Exception as error:
        if not isinstance(error.__cause__ or error.__context__, KeyboardInterrupt):
            return _refuse(_as_input_error(error), as_json="--json" in arguments)
        code = INTERRUPTED  # Typer, and compiled code, wrap Ctrl-C in an error of their own
    if code == INTERRUPTED:
        console.tell("Stopped. No half-written file is left.")
    return code


def _as_input_error(error: Exception) -> InputError:
    if isinstance(error, typer.Abort) and isinstance(error.__context__, EOFError):
        error = error.__context__  # Typer takes it for the end of the user's typing, but nothing here asks for any
    if isinstance(error, InputError):
        return error
    if isinstance(error, _UsageError):
        context = getattr(error, "ctx", None)
        command = context.command_path if context else "lagwise"
        return InputError(f"{error.format_message()} See `{command} --help`.")  # type: ignore[attr-defined]
    if isinstance(error, OSError):
        from lagwise.reports.files import plain_cause

        return InputError(f"Could not use {error.filename2 or error.filename or 'a file'}: {plain_cause(error)}.")
    if isinstance(error, MemoryError):
        return InputError("The computer ran out of memory. Split the list, or make the sweep smaller.")
    return _fault(error)


def _fault(error: Exception) -> InputError:
    """A fault of our own. Python's exit code 1 would tell a script that the reports were written."""
    import tempfile
    import traceback

    message = f"Lagwise itself failed ({type(error).__name__}: {error}). Please report this"
    try:
        with tempfile.NamedTemporaryFile("w", encoding="utf-8", prefix="lagwise-", suffix=".log", delete=False) as log:
            traceback.print_exception(error, file=log)
    except (OSError, UnicodeError):
        return InputError(f"{message}.")
    return InputError(f"{message}, with the details in {log.name}")


def _refuse(error: InputError, as_json: bool) -> int:
    console.tell_problems(error.problems, most=None)
    if as_json:
        from lagwise.reports.document import failure_document

        console.print_json(failure_document(error.problems))
    return UNUSABLE
