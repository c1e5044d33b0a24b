"""The periodogram, pooled into bands, and what a model expects of it, with gaps or without."""

from collections.abc import Callable
from functools import lru_cache

import numpy as np
import scipy

from ..processes import fgn_autocorrelation, fgn_spectrum
from ..series import ROUNDING, Floats, Mask, refuse, row_chunks
from ._fitting import TRIALS


def transform(z: np.ndarray, n: int | None = None) -> np.ndarray:
    """``sum_t z_t exp(-2 pi i j t / n)`` for 0 < j < n/2, along the last axis."""
    return scipy.fft.rfft(z, n)[..., 1 : ((n or z.shape[-1]) + 1) // 2]


def periodogram(z: Floats) -> Floats:
    """``I(j/n) = |transform|^2 / n``."""
    waves = transform(z)
    return (waves.real**2 + waves.imag**2) / z.shape[-1]


def require_power(x: Floats, power: Floats) -> None:
    """Refuse a series whose only frequency is 1/2, which the periodogram leaves out."""
    silent = power.mean(axis=1) <= ROUNDING**2
    refuse(silent.reshape(x.shape[:-1]), "only alternates between two values")


@lru_cache(maxsize=16)
def bands(n: int) -> tuple[np.ndarray, np.ndarray, Floats]:
    """First index, width and middle frequency of the bands for a series of n samples.

    The lowest 1,024 frequencies stand alone. Above them, neighbours within 1 part in 512
    share a value of the spectrum, so that a long series needs only a few thousand.
    """
    count, starts = (n - 1) // 2, [0]
    while (following := starts[-1] + max(1, starts[-1] // 512)) < count:
        starts.append(following)
    widths = np.diff([*starts, count])
    return np.array(starts), widths, (starts + (widths + 1) / 2) / n


def pool(values: Floats, n: int) -> Floats:
    """The mean in each band."""
    starts, widths, _ = bands(n)
    if len(starts) == values.shape[-1]:
        return values
    return np.add.reduceat(values, starts, axis=-1) / widths


def fgn_spectra(seen: Mask) -> Floats:
    """What fGn gives in each band if only these samples are seen, a row for each trial H."""
    return _unbroken(len(seen)) if seen.all() else expected(fgn_autocorrelation, seen)


@lru_cache(maxsize=16)
def _unbroken(n: int) -> Floats:
    return fgn_spectrum(bands(n)[2], TRIALS[:, None])


def pairs(seen: Mask) -> Floats:
    """For each lag, how many pairs of samples that far apart were both seen."""
    size = 2 * scipy.fft.next_fast_len(len(seen), real=True)
    return scipy.fft.irfft(np.abs(scipy.fft.rfft(seen, size)) ** 2)[: len(seen)].round()


def expected(covariance: Callable[[np.ndarray, float], Floats], seen: Mask) -> Floats:
    """The mean periodogram, by trial H and band, of a series centred and zeroed in its gaps.

    With g = 1 where seen, G its transform, and c(t) the covariance of x(t) with the mean:
    ``n E(I) = FT(covariance * pairs) - 2 Re(conj(G) FT(g c)) + |G|^2 var(mean)``.
    """
    fft, n, count = scipy.fft, len(seen), seen.sum()
    half, spectra = fft.next_fast_len(n, real=True), []
    g, padded, counts = transform(seen), fft.rfft(seen, 2 * half), pairs(seen)
    for chunk in row_chunks(len(TRIALS), 2 * half):
        cov = np.array([covariance(np.arange(half + 1), h) for h in TRIALS[chunk]])
        power = 2 * transform(cov[:, :n] * counts).real - count * cov[:, :1]
        if count < n:  # the mean of what was seen leaks through the gaps
            c = fft.irfft(fft.dct(cov, type=1) * padded)[:, :n] * seen / count
            power -= 2 * (g.conj() * transform(c)).real
            power += np.abs(g) ** 2 * c.sum(axis=1, keepdims=True) / count
        spectra.append(pool(power, n) / n)
    return np.concatenate(spectra)
