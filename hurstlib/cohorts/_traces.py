"""What both cohorts share: the record, bursts of breaths, and a sensor."""

from dataclasses import dataclass, field

import numpy as np
import scipy

from ..series import Floats, between, require_memory

PHASE = np.linspace(0, 1, 16, endpoint=False)  # the points that draw half a breath


@dataclass(frozen=True, eq=False)
class SimulatedRecord:
    """A simulated trace, and the truth about it.

    Attributes:
        name: Such as "erratic-3".
        group: Its breathing pattern.
        values: The trace.
        rate: Its samples a second.
        hurst: The H built into the cycles before any pause is added.
        onsets: The true start of each inspiration, in seconds.
        pauses: The seconds of pause added to each cycle: ``diff(onsets) - pauses`` is fLn.
    """

    name: str
    group: str
    values: Floats = field(repr=False)
    rate: float
    hurst: float
    onsets: Floats = field(repr=False)
    pauses: Floats = field(repr=False)


def clock(minutes: float, rate: float, records: int) -> Floats:
    """The times of the samples of one record."""
    samples = between("minutes", minutes, 0.5) * 60 * rate
    require_memory(8 * samples * (records + 6), f"A cohort of {minutes:g}-minute records")
    return np.arange(round(samples)) / rate


def spread(size: int, random: np.random.Generator) -> Floats:
    """Normal quantiles in random order: people differ, and a small group stays typical."""
    return random.permutation(scipy.special.ndtri((np.arange(size) + 0.5) / size))


def bursts(lengths: np.ndarray, n: int) -> tuple[Floats, np.ndarray]:
    """For n breaths in bursts: an arch from 0 to 1 and back, and which breaths end a burst."""
    burst = np.searchsorted(lengths.cumsum(), np.arange(n), side="right")
    left = lengths.cumsum()[burst] - np.arange(n)
    return np.sin(np.pi * (left - 0.5) / lengths[burst]), left == 1


def sense(
    time: Floats, corners: Floats, levels: Floats, drift: float, random: np.random.Generator
) -> Floats:
    """Join the points that draw the breaths, on a baseline that wanders with SD ``drift``."""
    periods, phases = random.uniform(90, 600, (8, 1)), random.random((8, 1))
    wander = np.sin(2 * np.pi * (corners.ravel() / periods + phases)).sum(axis=0) / 2
    return np.interp(time, corners.ravel(), levels.ravel() + drift * wander)


def schedule(
    cycles: Floats, pauses: Floats, inhaling: Floats, exhaling: Floats, end: float
) -> tuple[Floats, Floats]:
    """The onsets before ``end``, and for each breath the times of the points that draw it."""
    onsets = np.r_[0, (cycles + pauses).cumsum()[:-1]] - inhaling[0]  # start at a peak
    offsets = np.c_[
        np.outer(inhaling, PHASE), inhaling[:, None] + np.outer(exhaling, PHASE)
    ]
    corners = onsets[:, None] + np.c_[offsets, inhaling + exhaling]
    return onsets[1:][onsets[1:] < end], corners
