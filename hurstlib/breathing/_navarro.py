"""The detector of Navarro et al. 2013, sections 3.1 and 3.2."""

import numpy as np
import scipy

from ..series import Floats
from ._swings import Indices, rises, swings

CUTOFF = 20  # Hz
SHARE = 0.2  # of the interquartile range


def navarro(x: Floats, rate: float, stretches: Indices) -> tuple[Floats, Floats]:
    """Low-pass at 20 Hz, subsample towards 40 Hz, keep the swings above 0.2 x IQR.

    The paper names no filter: this is a Butterworth of order 4, run forward and backward.
    Each unbroken stretch is filtered alone, and all share one threshold.
    """
    step = max(1, int(rate / (2 * CUTOFF)))  # 10 at the paper's 400 Hz
    low, high = np.nanmin(x), np.nanmax(x)
    pieces = [(x[a:b] - low) / (high - low) for a, b in stretches]
    if rate > 2 * CUTOFF:
        sos = scipy.signal.butter(4, CUTOFF, fs=rate, output="sos")
        pieces = [
            scipy.signal.sosfiltfilt(sos, p, padlen=min(len(p) - 1, 15 * step))[::step]
            for p in pieces
        ]
    threshold = SHARE * np.ptp(np.percentile(np.concatenate(pieces), [25, 75]))
    if threshold < 1e-12:
        raise ValueError("The trace is flat more than half of the time: its IQR is zero.")
    marks = []
    for first, piece in zip(stretches[:, 0], pieces, strict=True):
        turns = rises(piece, swings(piece, threshold)[1:-1])
        marks.append((first + turns * step) / rate)
    onsets, peaks = np.concatenate(marks).T
    return onsets, peaks
