"""Find the intervals of a heartbeat series that do not come from the normal rhythm."""

import numpy as np
import scipy
from numpy.typing import ArrayLike

from .series import Mask, as_single, between, refuse

__all__ = ["flag_beats"]

_WINDOW = 11  # intervals in the local median


def flag_beats(rr: ArrayLike, *, short: float = 0.8, long: float = 1.6) -> Mask:
    """True at the gaps and ectopic beats of a series of RR intervals, in any unit.

    Each interval is compared with the median of the 11 around it. Below ``short`` times that
    median it ends in a premature beat, and is flagged with the interval after it. Above
    ``long`` times the median it hides a missed beat or a gap. The limits are uneven because
    a healthy heart can slow sharply for a beat or two. NaN, infinity and 0 are gaps too.

    The rule sees timing only: it misses a beat that is barely early and a run of more than
    five fast beats, and it does not suit atrial fibrillation. The result serves as the
    ``mask`` of :func:`rank_whittle`; for other estimators, pass ``rr[~flags]``.

    >>> rr = [800, 810, 790, 500, 1100, 805, 795, 800, 9000, 810, 800]
    >>> flag_beats(rr).nonzero()[0].tolist()
    [3, 4, 8]
    """
    short, long = between("short", short, 0, 1), between("long", long, 1)
    rr = as_single(rr)
    if np.any(rr < 0):
        raise ValueError(
            f"Found a negative interval at position {np.argmax(rr < 0)}. Pass the "
            "intervals as recorded, not centred, with NaN for any that is missing."
        )
    known = np.isfinite(rr) & (rr > 0)
    beats = rr[known]
    if len(beats) < _WINDOW:
        raise ValueError(f"Too few intervals: found {len(beats)}, need at least {_WINDOW}.")
    only_rises = np.all(np.diff(beats) > 0) & (beats[-1] > 5 * beats[0])
    refuse(only_rises, "only rises, as beat times do. Pass the intervals, np.diff(times)")

    ratio = np.full(len(rr), np.inf)
    ratio[known] = beats / scipy.ndimage.median_filter(beats, _WINDOW, mode="mirror")
    early = ratio < short
    return early | np.r_[False, early[:-1]] | (ratio > long)
