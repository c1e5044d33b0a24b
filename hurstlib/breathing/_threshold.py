"""How large a swing must be to count as a breath, as it changes along a trace."""

import numpy as np
import scipy

from ..series import Floats
from ._cycles import QUARTER
from ._rhythm import LONGEST_APNEA, Rhythm

LEAST, SHARE, MOST = 0.12, 0.25, 0.3  # of the depth of breathing


def least_swing(smooth: Floats, ripple: Floats, time: Floats, rhythm: Rhythm) -> Floats:
    """The threshold in each half cycle; ``time`` and ``ripple`` have a value for each.

    It is 25% of the depth of the nearest breaths. So that it does not sink in an apnea, it
    stays above a floor: 12% of the depth on both sides, and up to 30% where there is noise
    or ripple, or where the trace is nearly still.
    """
    near = scipy.ndimage.median_filter(_spans(smooth), 9)  # a sigh does not move a median
    depth = _depth_on_both_sides(near, time, rhythm)
    lasting = scipy.ndimage.grey_closing(near, 9) / depth  # low if low for four cycles
    low, high = np.where(lasting < 0.15, MOST, LEAST), np.where(lasting < MOST, MOST, SHARE)
    floor = np.clip(scipy.ndimage.median_filter(ripple, 7), low * depth, high * depth)
    return np.maximum(SHARE * near, floor, dtype=smooth.dtype)


def _spans(x: Floats) -> Floats:
    """The range of x over the five quarters around the start of each half cycle."""
    quarters = np.pad(x, 2 * QUARTER, mode="edge").reshape(-1, QUARTER).T.copy()
    around = [slice(i, i + len(x) // QUARTER, 2) for i in range(5)]
    high, low = quarters.max(axis=0), quarters.min(axis=0)
    return np.max([high[i] for i in around], 0) - np.min([low[i] for i in around], 0)


def _depth_on_both_sides(near: Floats, time: Floats, rhythm: Rhythm) -> Floats:
    """The depth of breathing, with every valley filled that is short enough to be an apnea."""
    tick = max(1, round(time[-1] / len(time)))  # seconds: no finer than the half cycles
    clock = np.arange(0, time[-1] + tick, tick)
    alive = np.interp(clock, rhythm.time, rhythm.alive) >= 0.5
    depth = np.interp(clock, time, near)
    deep = np.sort(depth[alive])[int(0.85 * alive.sum())]
    deep = max(deep, 1e-5)  # of the trace's range: less is rounding
    depth[[0, -1]] = deep  # the trace may start or end in an apnea
    depth = scipy.ndimage.grey_closing(depth, LONGEST_APNEA // tick)
    # Movements must not hide the breaths between them, nor a loose sensor pass for breathing.
    return np.interp(time, clock[alive], depth[alive]).clip(0.3 * deep, 2 * deep)
