"""From a column of times to a sampling rate, and to gaps where time jumps."""

import re
from dataclasses import replace

import numpy as np

from ..series import Floats, require_memory
from ._common import agree, fold, limit
from ._recording import Recording, noted
from ._table import SECONDS, seconds_in


def timed(found: Recording, times: Floats, name: str) -> Recording:
    """Give a recording the rate of its time column, and NaN where time jumps."""
    given, values = found.rate, found.values
    require_memory(80 * len(times), "Checking this time column")
    keep = np.isfinite(times) | ~np.isnan(values)  # a row with neither is an empty row
    if not keep.all():
        values, times = values[keep], times[keep]
        found = replace(found, values=values)
    rows = _stamped_rows(times)
    if len(rows) < 2:
        return noted(found, "The time column is too short or coarse to give a rate.")
    counts, steps = np.diff(rows), np.diff(times[rows])
    grid = None if _are_intervals(values[rows], steps) else _grid(steps, counts)
    # A column that was only guessed to be time must fit closely before it may add gaps.
    if grid is None or (not name and grid[1] > 1e-3 and grid[2].any()):
        mean_rate = counts.sum() / steps.sum() / (seconds_in(name) or 1)
        if given is not None and abs(given / mean_rate - 1) > 0.01:
            raise ValueError(
                f"rate={given:g} contradicts the time column, which is uneven and averages "
                f"{mean_rate:.4g} rows a second. Leave rate out."
            )
        return noted(found, "The times are uneven, like those of beats: they give no rate.")
    step, error, missing = grid
    unit = seconds_in(name)
    if unit is None:
        unit = _guess_unit(times[rows[0]], step, name, given)
        found = noted(found, f"Time states no unit; it was read in units of {unit:g} s.")
    rate = _simplest(1 / (step * unit), error)
    if given is not None and abs(given / rate - 1) <= error:
        rate = given
    if missing.any():
        limit(samples=len(values) + missing.sum())
        values = np.insert(values, np.repeat(rows[1:], missing.astype(int)), np.nan)
        jumps = f"{np.count_nonzero(missing):,} place(s), {missing.sum():,.0f} samples"
        found = noted(found, f"Time jumps in {jumps} in all: these are NaN.")
    return replace(found, values=values, rate=agree(rate, given))


def _stamped_rows(times: Floats) -> np.ndarray:
    """The rows whose times can be trusted."""
    rows = np.flatnonzero(np.isfinite(times))
    steps = np.diff(times[rows])
    if (steps < 0).any():
        raise ValueError(
            f"Time runs backwards at sample {rows[np.argmax(steps < 0) + 1] + 1:,}. "
            "Sort the rows by time, or save each recording to a file of its own."
        )
    # Rounded stamps repeat: trust the first row of each new stamp.
    return rows if steps.all() else rows[1:][steps > 0]


def _are_intervals(values: Floats, steps: Floats) -> bool:
    """Whether the values are the steps between their own times, in seconds or ms."""
    steps = steps[:1000]
    return np.ptp(steps) > 1e-3 * steps.mean() and any(
        np.mean(np.abs(values[shift : shift + len(steps)] * unit / steps - 1) < 0.01) > 0.8
        for shift in (0, 1)
        for unit in (1, 1e-3, 1e3)
    )


def _grid(steps: Floats, counts: np.ndarray) -> tuple[float, float, Floats] | None:
    """Fit even sampling: the step, its relative error, and the samples lost at jumps.

    A long step may be a jump, or only rounding or jitter. Under the right reading, the
    other steps stay close to a straight line when they are added up.
    """
    typical = np.median(steps / counts)
    ratios = steps / counts / typical
    rounded = abs(np.log10(typical) - np.round(np.log10(typical))) < 1e-3  # one last digit
    few = np.count_nonzero(ratios > 1.5) <= max(3, 0.05 * len(ratios))
    plain = ratios.min() > 0.55 and (few or not rounded)
    for threshold in (1.5, np.inf, 2.5) if plain else (np.inf, 2.5, 1.5):
        even = ratios <= threshold
        step = steps[even].sum() / counts[even].sum()
        errors = steps[even] - step * counts[even]
        drift = np.ptp(np.append(0, errors.cumsum()))
        if drift <= min(2.5 * step, 2 * np.ptp(errors)) or errors.std() < 0.01 * step:
            missing = np.where(even, 0, np.round(steps / step) - counts)
            return step, drift / steps[even].sum() + 1e-9, missing
    return None


def _guess_unit(start: float, step: float, name: str, given: float | None) -> float:
    """Seconds in one unit of a time column that states none."""
    if 2e4 < start < 8e4 and (step < 1e-4 or re.search("date|stamp", fold(name))):
        return 86400.0  # a spreadsheet's days since 1900
    for unit in (1, 1e-3, 1e-6, 1e-9):
        if 9e8 < start * unit < 3e9:  # counted from 1970
            return unit
    if given is not None:
        fitting = (unit for unit in SECONDS.values() if abs(step * unit * given - 1) < 0.01)
        return next(fitting, 1 / given if step == 1 else 1)  # steps of 1 may count samples
    if step > 1.001:
        raise ValueError(
            f"Time has no unit, and steps by {step:.4g}: the rate is {1 / step:.4g} Hz if "
            f"that is seconds, {1000 / step:.4g} Hz if ms. Give the rate, or name the "
            "column 'time (s)' or 'time (ms)'."
        )
    return 1


def _simplest(rate: float, error: float) -> float:
    """The rate with the fewest digits, in itself or in its step, within the error."""
    for digits in range(10):
        for short in (float(f"{rate:.{digits}e}"), 1 / float(f"{1 / rate:.{digits}e}")):
            if abs(short / rate - 1) <= error:
                return short
    return rate
