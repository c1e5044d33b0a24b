"""Estimators of H, one file a method. Each takes a series or a batch and gives an Estimate.

``kind="noise"`` says that the series is stationary, like fGn; ``kind="path"`` that it is the
running sum of such a series, like fBm. ``hurst`` is H in both cases.
"""

from ._dfa import dfa
from ._estimate import Estimate
from ._lssd import lssd
from ._rank_whittle import rank_whittle
from ._ranks import normal_scores
from ._rescaled_range import rescaled_range
from ._variations import discrete_variations
from ._wavelet import wavelet
from ._whittle import whittle

__all__ = [
    "Estimate",
    "dfa",
    "discrete_variations",
    "lssd",
    "normal_scores",
    "rank_whittle",
    "rescaled_range",
    "wavelet",
    "whittle",
]
