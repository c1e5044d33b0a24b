"""A stand-in for the 24 preterm infants of Navarro et al. 2013."""

import numpy as np

from ..processes import fln
from ..series import Floats, Seed
from ._traces import PHASE, SimulatedRecord, bursts, clock, schedule, sense, spread

RATE, INFANTS = 400.0, 8
# Calibrated to the paper's Table 1. Cycles: mean and SD of the logarithm. Pauses: the share
# of breaths that one follows, its median in median cycles, and the SD of its logarithm.
PATTERNS = {
    "regular": (-0.13, 0.245, 0.004, 2.2, 0.15),
    "erratic": (0.09, 0.390, 0.035, 3.1, 0.45),
    "periodic": (-0.10, 0.335, 0.072, 4.6, 0.60),
}
# One SD between infants, in the logarithm: of the cycle, its variability, the share of pauses.
DIFFERENCES = {
    "regular": (0.17, 0.22, 0.6),
    "erratic": (0.17, 0.02, 0.2),
    "periodic": (0.12, 0.15, 0.2),
}


def preterm(
    *, hurst: float = 0.8, minutes: float = 20, rng: Seed = 0
) -> list[SimulatedRecord]:
    """Simulated abdominal traces at 400 Hz: 8 "regular", 8 "erratic" and 8 "periodic".

    Cycles last ``exp(mu + sigma * fGn)``, with the same ``hurst`` in every infant. That H is
    an assumption, not a finding. Pauses are added independently of the fGn: at random in
    regular and erratic breathing, and after each burst in periodic breathing. The traces have
    sighs, changing depth, drift, heart ripple and noise.

    The model is calibrated so that, for nearly every seed, the paper's detector gives group
    means within one SD of Table 1 in Navarro et al. 2013. That agreement is no evidence.

    >>> preterm(minutes=1)[8]
    SimulatedRecord(name='erratic-1', group='erratic', rate=400.0, hurst=0.8)
    """
    random, time = np.random.default_rng(rng), clock(minutes, RATE, 3 * INFANTS)
    n, records = int(4 * time[-1]) + 100, []  # more breaths than can fit
    for group, (mu, sigma, share, pause, scatter) in PATTERNS.items():
        factors = np.exp([sd * spread(INFANTS, random) for sd in DIFFERENCES[group]])
        for k, (slower, wilder, oftener) in enumerate(factors.T, start=1):
            cycles = slower * fln(n, hurst, mu=mu, sigma=sigma * wilder, rng=random)
            depths = random.lognormal(0, sigma / 2, n)
            if group == "periodic":
                chance = 4 / (1 + 1 / (share * oftener))
                arch, paused = bursts(3 + random.negative_binomial(4, chance, n), n)
                depths *= 0.5 + 0.6 * arch
            else:
                paused = random.random(n) < share * oftener
                depths[paused & (random.random(n) < 0.4)] *= 2.2  # a sigh, then a pause
            depths[random.random(n) < 0.002] *= 2.2  # and sighs on their own
            pauses = paused * slower * pause * random.lognormal(mu, scatter, n)
            values, onsets = _abdomen(time, cycles, pauses, depths, random)
            truth = float(hurst), onsets, pauses[1 : len(onsets)]
            records.append(SimulatedRecord(f"{group}-{k}", group, values, RATE, *truth))
    return records


def _abdomen(
    time: Floats,
    cycles: Floats,
    pauses: Floats,
    depths: Floats,
    random: np.random.Generator,
) -> tuple[Floats, Floats]:
    """Volume, in units of a usual breath. In a pause the lungs go on emptying a little."""
    inhaling = 0.42 * np.minimum(cycles, np.sqrt(cycles * np.median(cycles)))
    exhaling = 0.98 * cycles - inhaling
    onsets, corners = schedule(cycles, pauses, inhaling, exhaling, time[-1])
    rise = np.sin(np.pi / 2 * PHASE) ** 1.4
    fall = np.cos(np.pi / 2 * np.r_[PHASE, 1]) ** 1.4
    rest = np.where(pauses > 0, 0.15, 0)[:, None]
    levels = np.c_[np.outer(depths, rise), rest + (depths[:, None] - rest) * fall]
    values = sense(time, corners, levels, 0.15, random)
    beats = random.uniform(2.3, 2.8) * time
    values += 0.01 * np.sin(2 * np.pi * (beats - np.floor(beats)), dtype=np.float32)
    values += random.normal(0, 0.015, len(time))
    return values, onsets
