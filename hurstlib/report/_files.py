"""Many files, one row each. A file that fails gets its message and stops nothing."""

import os
import threading
from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from .._extras import need
from ..recordings._common import Request
from ..recordings._folders import find_records
from ..recordings._read import read_file
from ..series import Kind, whole
from ._analysis import analyse, check
from ._output import COLUMNS, NOTICE, Row, as_csv, as_html, as_png, writable, write

if TYPE_CHECKING:
    import pandas

Name = str | os.PathLike[str]
_DRAWING = threading.Lock()  # pyplot cannot serve two of a Dask worker's threads at once


def analyse_files(
    paths: Name | Iterable[Name],
    *,
    signal: str | None = None,
    invert: bool = False,
    kind: Kind = "noise",
    exclude: str | None = None,
    seed: int = 0,
    csv: Name | None = None,
    html: Name | None = None,
    n_jobs: int | None = None,
    progress: bool = True,
    **reading: Any,
) -> "pandas.DataFrame":
    """``read`` and :func:`analyse` files or folders, and return a table with a row for each.

    This is ``hurstlib assess``. A file that fails has its message under ``error``. ``csv`` and
    ``html`` name reports to write. The files run through joblib, each with the same ``seed``,
    so a row depends neither on ``n_jobs`` nor on the other files. Other arguments, such as
    ``column`` and ``rate``, are those of ``read``.

    >>> analyse_files(["lost.csv"]).error[0][:13]
    'Found no file'
    """
    import pandas
    from tqdm import tqdm

    options = {"signal": signal, "invert": invert, "kind": kind, "exclude": exclude}
    show = partial(tqdm, delay=1 if progress else np.inf, leave=False)
    rows = run(paths, Request(**reading), show, seed, csv, html, n_jobs, **options)
    return pandas.DataFrame(rows, columns=COLUMNS)


def run(
    paths: Name | Iterable[Name],
    asked: Request,
    show: Callable[..., Iterable[Row]],
    seed: int,
    csv: Name | None,
    html: Name | None,
    n_jobs: int | None,
    **options: Any,
) -> list[Row]:
    """Assess the files and write the reports. Rows pass through ``show`` as they arrive."""
    import joblib

    check(**options)
    options["rng"] = whole("seed", seed, 0)
    given = [paths] if isinstance(paths, str | os.PathLike) else list(paths)
    files = find_records(given)
    if not files:
        raise ValueError("Found no files to assess. Give at least one path.")
    if html is not None:
        need("jinja2", "plot"), need("matplotlib", "plot")
    taken = [*map(Path, given), *files]
    table = None if csv is None else writable(csv, taken)
    page = None if html is None else writable(html, [*taken, table] if table else taken)

    tasks = (
        joblib.delayed(row_of)(file.absolute(), str(file), asked, options, bool(page))
        for file in files
    )
    arriving = joblib.Parallel(n_jobs, return_as="generator")(tasks)
    rows = list(show(arriving, total=len(files)))
    if table:
        write(table, as_csv(rows))
    if page:
        write(page, as_html(rows, vars(asked) | options))
    return rows


def row_of(path: Path, name: str, asked: Request, options: dict, pictures: bool) -> Row:
    """What the table and the page say of one file. The trace itself stays with the worker."""
    row: Row = {"file": name, "error": "", "warning": "", "notice": NOTICE}
    try:
        if path.is_dir():
            raise ValueError("Found no recordings to read in this folder. Name the files.")
        done = analyse(read_file(path, asked), **options)
        found = done.assessment
        if pictures:
            with _DRAWING:
                row["pictures"] = as_png(done.plot()), as_png(found.plot())
    except (ValueError, ImportError, OSError) as error:
        return row | {"error": str(error)}
    except Exception as error:  # out of memory, say
        return row | {"error": f"Could not be assessed: {error!r}"}
    return row | {
        **(done.breaths.summary() if done.breaths else {}),
        "channel": done.recording.channel,
        "rate": done.recording.rate,
        "hurst": found.hurst,
        "low": found.interval[0],
        "high": found.interval[1],
        "long_memory": found.long_memory,
        "verdict": found.verdict,
        "warning": done.warning,
        "length": len(done.series),
        "gaps": int(np.isnan(done.series).sum()),
        "excluded": int(done.excluded.sum()),
        "spikes": int(found.spikes.sum()),
        "hurst_with_spikes": found.hurst_with_spikes,
        "notes": " ".join(done.notes),
        "methods": done.methods,
        "estimates": found.estimates.to_dict("index"),
        "rivals": found.rivals.to_dict("index"),
    }
