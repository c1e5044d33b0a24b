"""A trace on a clock of its own, with the same number of samples in every breathing cycle."""

import numpy as np
import scipy
from numpy.lib.stride_tricks import sliding_window_view

from ..series import Floats, row_chunks
from ._rhythm import Rhythm, thin

CYCLE = 32  # samples a cycle
HALF, QUARTER = CYCLE // 2, CYCLE // 4  # what changes slowly is computed once in so many
MARGIN = 20  # samples that a spline needs beyond its last point


def resample(x: Floats, rate: float, rhythm: Rhythm) -> tuple[Floats, Floats]:
    """Means over bins that are short where breathing is fast; and when each half cycle starts.

    Those times are in seconds, and the last is the end of the trace.
    """
    x, step = thin(x, rate, 1.25 * CYCLE / np.sort(rhythm.period)[len(rhythm.period) // 10])
    end = len(x) * step / rate
    time = np.linspace(0, end, 2 + int(end / 2))
    period = np.interp(time[1:], rhythm.time, rhythm.period)
    halves = np.r_[0, np.cumsum(2 * time[1] / period)]  # half cycles gone by
    starts = np.interp(np.linspace(0, halves[-1], round(halves[-1]) + 2), halves, time)
    return _bin_means(x, starts * rate / step), starts - 0.5 / rate


def _bin_means(x: Floats, starts: Floats) -> Floats:
    """HALF bins from each start to the next. A mean is the slope of the running sum."""
    sums = np.pad(x, MARGIN, mode="edge")
    sums -= x[0]
    np.cumsum(sums, out=sums)
    starts = starts + MARGIN - 1
    means = _between(starts, HALF)  # each bin's first edge, until its mean replaces it
    for rows in row_chunks(len(starts) - 1, 4 * HALF):
        part = means[rows.start * HALF : rows.stop * HALF]
        edges = np.append(part, starts[rows.stop])
        np.divide(np.diff(_at(sums, edges)), np.diff(edges), out=part)
    return means


def _between(values: Floats, count: int) -> Floats:
    """``count`` even steps from each value towards the next."""
    shapes = [np.ones(count), np.arange(count) / count]
    return (np.c_[values[:-1], np.diff(values)] @ shapes).ravel()


def _at(y: Floats, places: Floats) -> Floats:
    """y between its samples: on a parabola, or on a spline if they are sparser than the places."""
    first, last = int(places[0]) - MARGIN + 1, int(places[-1]) + MARGIN
    if len(places) > places[-1] - places[0]:
        return scipy.ndimage.map_coordinates(y[first:last], [places - first], mode="mirror")
    whole = places.astype(int)
    t, here = places - whole, y.take(whole)
    before, after = here - y.take(whole - 1), y[1:].take(whole) - here
    return here + t * (after + (t - 1) / 2 * (after - before))


def without_drift(x: Floats, signal: str) -> Floats:
    """The trace less its drift, without unit, and in single precision: twice as fast."""
    level = x.reshape(-1, QUARTER) @ np.full(QUARTER, 1 / QUARTER)
    if signal == "flow":  # as much air leaves as enters: the mean flow is the sensor's zero
        x -= _baseline(level).repeat(QUARTER)
    else:  # likewise for the slope. Unlike a high-pass filter, this leaves an apnea level.
        x -= _between(np.r_[0, _baseline(np.gradient(level)).cumsum()], QUARTER)
    return np.multiply(x, 1 / (np.ptp(x) or 1), out=np.empty(len(x), dtype=np.float32))


def _baseline(quarters: Floats) -> Floats:
    """The running median, over four cycles, of the mean of about one cycle."""
    means = scipy.ndimage.gaussian_filter1d(quarters, 2, mode="reflect")
    return scipy.ndimage.median_filter(means, 17, mode="reflect")


def blur(x: Floats, cycles: float) -> Floats:
    """A Gaussian filter, as one product of overlapping windows with shifted kernels."""
    sd = cycles * CYCLE
    reach = int(4 * sd + 0.5)
    lag = np.arange(-reach, HALF + reach)[:, None] - np.arange(HALF)
    kernels = np.exp(-0.5 * (lag / sd) ** 2) * (np.abs(lag) <= reach)
    windows = sliding_window_view(np.pad(x, reach, mode="edge"), len(lag))[::HALF].copy()
    return (windows @ (kernels / kernels.sum(axis=0)).astype(x.dtype)).ravel()
