"""How long a typical cycle lasts, as it changes along a trace."""

from typing import NamedTuple

import numpy as np
import scipy

from ..series import Floats, Mask, row_chunks

WINDOW, HOP = 32, 8  # seconds: three of the slowest breaths
SLOWEST, FASTEST = 5 / 60, 130 / 60  # Hz
LONGEST_APNEA = 100  # seconds; after that the sensor is taken to be off


class Rhythm(NamedTuple):
    """For windows centred on ``time``: the period, and whether there is more than noise."""

    time: Floats
    period: Floats
    alive: Mask


def thin(x: Floats, rate: float, target: float) -> tuple[Floats, int]:
    """Means of blocks of samples, at a rate not below the target; and the block length."""
    step = max(1, int(rate / target))
    blocks = x[: len(x) // step * step].reshape(-1, step)
    return (x if step == 1 else blocks @ np.full(step, 1 / step)), step


def _spectra(windows: np.ndarray, rate: float) -> tuple[np.ndarray, np.ndarray]:
    """Frequencies, and the trace's power in each window of its steps, less steady drift."""
    size = windows.shape[1]
    padded = scipy.fft.next_fast_len(round(1.2 * WINDOW * rate), real=True)
    f = scipy.fft.rfftfreq(padded, 1 / rate)[1:].astype(np.float32)
    taper, undo = np.hanning(size).astype(np.float32), 1 / np.sin(np.pi * f / rate) ** 2
    power = np.empty((len(windows), len(f)), dtype=np.float32)
    for rows in row_chunks(len(windows), padded):
        tapered = windows[rows] - np.einsum("ij->i", windows[rows])[:, None] / size
        tapered *= taper
        np.square(np.abs(scipy.fft.rfft(tapered, padded))[:, 1:], out=power[rows])
    return f, np.multiply(power, undo, out=power)


def _strongest_bands(
    f: np.ndarray, power: np.ndarray, rate: float, signal: str
) -> tuple[Floats, Floats, Mask]:
    """In each window: the strongest band's period, its power, and whether it beats noise."""
    centres = np.geomspace(SLOWEST, min(FASTEST, rate / 2), 60, dtype=np.float32)
    bands = np.exp(-0.5 * (np.log(f[:, None] / centres) / 0.2) ** 2)
    bands[bands < 1e-9] = 0  # tiny numbers are slow to multiply
    # Against drift, and the envelope of periodic breathing:
    weight = f**4 / (f**4 + 0.12**4)
    if signal == "flow":  # whose harmonics are stronger than those of volume
        weight /= f
    energy = power @ (weight[:, None] * bands)
    # Where heart ripple or a movement rivals the breathing, the usual rate wins.
    strongest = energy[np.arange(len(energy)), energy.argmax(axis=1)]
    votes = 1 / (strongest + 1e-30) @ energy
    usual = np.exp(-0.5 * (np.log(centres / centres[votes.argmax()]) / 0.4) ** 2)
    best = (energy * (1 + 2 * usual)).argmax(axis=1)
    strength = np.vecdot(power, bands.T[best])
    as_noise = np.sort(power[:, ::3], axis=1)[:, len(f) // 6] * bands.sum(axis=0)[best]
    return 1 / centres.astype(float)[best], strength, strength > 5 * as_noise + 1e-12


def find_rhythm(x: Floats, rate: float, signal: str) -> Rhythm:
    """Follow the strongest band of the spectrum, and hold it through apneas."""
    x, step = thin(x, rate, 8)
    rate /= step
    size, hop = min(len(x), round(WINDOW * rate)), round(HOP * rate)
    # Without unit or offset, single precision is enough, and twice as fast.
    steps = (np.diff(x) / (np.ptp(x) or 1)).astype(np.float32)
    windows = np.lib.stride_tricks.sliding_window_view(steps, size - 1)[::hop]
    f, power = _spectra(windows, rate)
    period, strength, alive = _strongest_bands(f, power, rate, signal)
    time = (np.arange(len(power)) * hop + size / 2) / rate
    around = scipy.ndimage.median_filter(strength, 5, mode="mirror")
    around = np.pad(around, 1, "median")  # the trace may start or end in an apnea
    around = scipy.ndimage.grey_closing(around, LONGEST_APNEA // HOP)[1:-1]
    clear = alive & (strength >= 0.15 * around)
    if not clear.any():
        clear = strength == strength.max()
    # Too long a period would smooth breaths away; too short a one does little harm.
    period = scipy.ndimage.rank_filter(period[clear], 1, 7, mode="mirror")
    period = np.minimum(period, 3 * np.median(period))
    return Rhythm(time, np.interp(time, time[clear], period), alive)
