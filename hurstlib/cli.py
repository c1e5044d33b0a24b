"""The command: ``hurstlib assess`` and ``hurstlib copy``."""

import argparse
import io
import os
import sys
import warnings
from collections.abc import Iterable, Iterator
from concurrent.futures import BrokenExecutor
from typing import Any, TextIO

from . import __version__
from ._course import copy_course
from .recordings._common import Request
from .report._files import run
from .report._output import NOTICE, Row, printable

__all__ = ["main"]


def main(arguments: list[str] | None = None) -> int:
    """Exit with 0 if all went well, 1 if a file failed, 2 if the command itself did."""
    options = vars(_parser().parse_args(arguments))
    if isinstance(sys.stdout, io.TextIOWrapper):  # a name that the terminal cannot spell
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        with warnings.catch_warnings():
            warnings.showwarning = lambda text, *_: _say(f"Warning: {text}", sys.stderr)
            return options.pop("run")(**options)
    except (ValueError, ImportError, OSError, BrokenExecutor) as error:
        _say(f"hurstlib: {error}", sys.stderr)
        return 2
    except KeyboardInterrupt:
        _say("hurstlib: interrupted.", sys.stderr)
        return 130


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser("hurstlib", description="Long memory, measured.")
    parser.add_argument("--version", action="version", version=f"hurstlib {__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    about = "estimate H for each file, and test whether it means long memory"
    assess = commands.add_parser("assess", help=about, description=about, epilog=NOTICE)
    assess.set_defaults(run=_assess)
    add = assess.add_argument
    add("paths", nargs="+", metavar="FILE", help="a recording, or a folder of them")
    add("--column", help="the channel's name, or its number from 1")
    add("--rate", type=float, metavar="HZ", help="if the file states no sampling rate")
    add("--block", type=int, metavar="N", help="one block of a LabChart export, from 1")
    add("--sheet", help="a workbook's sheet, by name or number")
    add("--decimal", choices=[".", ","], metavar="MARK", help=". or , if 1,234 is unclear")
    add("--blank", choices=["gap", "skip"], help="an empty row in a table of one column")
    about = "the file is a trace: assess its breaths (default: the values are the series)"
    add("--signal", choices=["volume", "flow"], help=about)
    add("--invert", action="store_true", help="inspiration points down in the trace")
    add("--kind", choices=["noise", "path"], default="noise", help="default: noise")
    add("--exclude", choices=["ectopic", "apneas"], help="mask such beats or breaths")
    add("--csv", metavar="OUT", help="write a table with a row for each file")
    add("--html", metavar="OUT", help="write a report with plots and methods")
    add("--seed", type=int, default=0, metavar="N", help="of the surrogates (default: 0)")
    add("--jobs", type=int, metavar="N", help="files at a time; -1 uses every core")

    about = "copy the notebooks and the book's sources into a folder"
    copy = commands.add_parser("copy", help=about, description=about)
    copy.set_defaults(run=_copy)
    copy.add_argument("folder", metavar="DIR", help="nothing in it is overwritten")
    copy.add_argument("--student", action="store_true", help="leave the solutions out")
    return parser


def _assess(jobs: int | None, **options: Any) -> int:
    if jobs == 0:
        raise ValueError("--jobs must be at least 1, or -1 for every core.")
    os.environ["MPLBACKEND"] = "Agg"  # draw without a screen
    asked = Request(**{name: options.pop(name) for name in vars(Request())})
    rows = run(asked=asked, show=_show, n_jobs=jobs, **options)
    failed = sum(bool(row["error"]) for row in rows)
    for name in filter(None, [options["csv"], options["html"]]):
        _say(f"Wrote {name}")
    _say(f"{len(rows) - failed} assessed, {failed} failed. {NOTICE}")
    return int(failed > 0)


def _show(rows: Iterable[Row], total: int) -> Iterator[Row]:
    for done, row in enumerate(rows, 1):
        channel = f" ({row['channel']})" if row.get("channel") else ""
        _say(f"[{done}/{total}] {row['file']}{channel}")
        for label in filter(
            row.get, ["error", "warning"]
        ):  # stderr may go elsewhere: name it
            text = row[label].removeprefix(f"{os.path.basename(row['file'])}: ")
            _say(f"  {label.capitalize()} in {row['file']}: {text}", sys.stderr)
        for text in filter(None, [row.get("verdict"), row.get("notes")]):
            _say(f"  {text}")
        yield row


def _copy(folder: str, student: bool) -> int:
    folder = os.path.expanduser(folder)
    files = copy_course(folder, student=student)
    _say(f"Copied {len(files)} files{' without solutions' if student else ''} to {folder}.")
    _say("In that folder, with hurstlib[book] installed, run:")
    _say("  jupyter lab notebooks    to work through the chapters")
    _say("  python book/build.py     to build the book in _build/html")
    return 0


def _say(line: str, stream: TextIO | None = None) -> None:
    stream = stream or sys.stdout
    try:
        print(printable(line), file=stream, flush=True)
    except BrokenPipeError:  # as under `| head`: the reports are still wanted
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
