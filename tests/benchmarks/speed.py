"""Time beside the fastest peer: the best of 7 alternating runs, after one to warm up."""

import subprocess
import sys
import time

import antropy
import neurokit2
import numpy as np
import whittlehurst
from MFDFA import MFDFA
from stochastic.processes.noise import FractionalGaussianNoise

import hurstlib as hl


def race(*contestants, rounds=7):
    times = np.empty((rounds + 1, len(contestants)))
    for row in times:
        for i, contestant in enumerate(contestants):
            start = time.perf_counter()
            contestant()
            row[i] = time.perf_counter() - start
    return times[1:].min(axis=0)


def each(function, rows):
    return lambda: [function(row) for row in rows]


def detecting(per_minute):
    """Both detectors, on 8 h of simulated breaths at 50 Hz."""
    periods = hl.fln(480 * per_minute, 0.7, mean=60 / per_minute, cv=0.2, rng=0)
    phase = np.interp(np.arange(8 * 3600 * 50) / 50, periods.cumsum(), range(len(periods)))
    trace = -np.cos(2 * np.pi * phase) + 0.05 * hl.fgn(len(phase), 0.5, rng=1)
    return (
        lambda: hl.detect_breaths(trace, 50),
        lambda: neurokit2.rsp_peaks(neurokit2.rsp_clean(trace, 50), 50),
    )


def importing(modules):
    return lambda: subprocess.run([sys.executable, "-c", f"import {modules}"], check=True)


batch, long = hl.fgn(1024, 0.7, size=1000, rng=0), hl.fgn(2**20, 0.7, rng=0)
short_scales, long_scales = (
    np.geomspace(6, n // 8, 20).round().astype(int) for n in (1024, 2**20)
)
noise = FractionalGaussianNoise(0.7, rng=np.random.default_rng(0))

WORK = {
    ("DFA-1, 1,000 series of 1,024, 20 scales", "antropy, in a loop", 5): (
        lambda: hl.dfa(batch, scales=short_scales),
        each(antropy.detrended_fluctuation, batch),
    ),
    ("DFA-1, 1,000 calls on one series of 1,024", "antropy", 1): (
        each(hl.dfa, batch),
        each(antropy.detrended_fluctuation, batch),
    ),
    ("DFA-1, one series of 2^20, 20 scales", "MFDFA, forward boxes", 5): (
        lambda: hl.dfa(long, scales=long_scales),
        lambda: MFDFA(long, long_scales, order=1, q=2, extensions={"window": 2**20}),
    ),
    ("Whittle, 1,000 series of 1,024", "whittlehurst", 20): (
        lambda: hl.whittle(batch),
        each(whittlehurst.whittle, batch),
    ),
    ("fGn, 1,000 series of 1,024", "stochastic, cache warm", 2): (
        lambda: hl.fgn(1024, 0.7, size=1000, rng=0),
        each(noise.sample, [1024] * 1000),
    ),
    ("Breath detection, 8 h at 50 Hz, 15 a minute", "NeuroKit2", 2): detecting(15),
    ("Breath detection, 8 h at 50 Hz, 50 a minute", "NeuroKit2", 2): detecting(50),
    ("Breath detection, 8 h at 50 Hz, 100 a minute", "NeuroKit2", 2): detecting(100),
}

print(
    "| Work | hurstlib (ms) | Peer | Peer (ms) | Ratio | Aim |\n|---|--:|---|--:|--:|--:|"
)
for (work, peer, aim), contestants in WORK.items():
    ours, theirs = 1000 * race(*contestants)
    print(
        f"| {work} | {ours:.1f} | {peer} | {theirs:.0f} | {theirs / ours:.1f}× | {aim}× |"
    )
ours, theirs = race(importing("hurstlib"), importing("scipy.fft, scipy.special, pywt"))
print(
    f"\nStart and import: hurstlib {ours:.2f} s; scipy.fft, .special and pywt {theirs:.2f} s"
)
