"""One recording, from trace to verdict."""

import warnings
from dataclasses import dataclass
from typing import Any

import numpy as np

from .. import __version__
from .._extras import need
from ..assessment import Assessment, assess
from ..breathing import Breaths, detect_breaths, is_apnea
from ..estimators import normal_scores
from ..heartbeats import flag_beats
from ..recordings import Recording
from ..recordings._common import Doubt
from ..series import Floats, Kind, Mask, Seed, choice

RAW = (
    "These values look like a raw trace, and its H would describe the waveform, not the "
    "rhythm. If this is breathing, set signal to volume or flow."
)


@dataclass(frozen=True, eq=False, repr=False)
class Analysis:
    """What :func:`analyse` made of a recording.

    Attributes:
        recording: What was given.
        breaths: What the detector found, or None if the values were the series itself.
        series: What was assessed. Gaps are NaN.
        excluded: True for each value of ``series`` that ``exclude`` left out.
        assessment: The recommended H, its interval and the verdict.
        warning: Words if the values look like a raw trace or the reader had a doubt, or "".
        notes: What the reader, the detector and the assessment have to add.
        methods: All that was done to this recording, as a paragraph for a paper.
    """

    recording: Recording
    breaths: Breaths | None
    series: Floats
    excluded: Mask
    assessment: Assessment
    warning: str
    notes: tuple[str, ...]
    methods: str

    def __repr__(self) -> str:
        return "\n".join(filter(None, [self.warning, self.assessment.verdict, *self.notes]))

    def plot(self) -> Any:
        """Draw the whole recording above a close-up of it; return the figure."""
        figure, (top, near) = need("matplotlib.pyplot", "plot").subplots(
            2, figsize=(8, 4.4), layout="constrained"
        )
        b = self.breaths
        x = b.trace if b else self.series
        if b:  # the longest cycle is where a detector is most likely to be wrong
            i, side = b.intervals.argmax(), 10 * np.median(b.intervals)
            b.plot(near, start=b.starts[i] - side, end=b.starts[i] + b.intervals[i] + side)
        else:
            at = np.arange(len(x))[np.isnan(x).argmin() :][:300]
            near.plot(at, x[at], ".-", color="0.45", lw=0.6, ms=3)
            near.set(xlabel="sample", ylabel="value (data units)")
            for ax, shown in (near, at), (top, np.arange(len(x))):
                out = shown[self.excluded[shown]]
                if out.size:
                    ax.plot(out, x[out], "x", color="#882255", ms=4)
        # The least and the greatest of each run draw the same picture as every sample.
        starts = np.arange(0, len(x), max(len(x) // 4000, 1))
        extremes = np.c_[np.fmin.reduceat(x, starts), np.fmax.reduceat(x, starts)].ravel()
        top.plot(starts.repeat(2) / (b.rate if b else 1), extremes, color="0.45", lw=0.5)
        top.axvspan(*near.get_xlim(), color="#DDCC77", alpha=0.6, zorder=0)
        top.set(xlabel=near.get_xlabel(), ylabel=near.get_ylabel())
        return figure


def analyse(
    recording: Recording,
    *,
    signal: str | None = None,
    invert: bool = False,
    kind: Kind = "noise",
    exclude: str | None = None,
    rng: Seed = 0,
) -> Analysis:
    """Take a recording to a verdict: find its breaths if it is a trace, mask gaps, assess.

    With ``signal="volume"`` or ``"flow"`` the series is the intervals between breaths, and a
    gap holds a NaN for each mean cycle that would fit in it. Without, the values are the
    series. Apneas stay in unless ``assess`` finds them to be spikes; ``exclude="apneas"``
    masks them all, and ``exclude="ectopic"`` masks what ``flag_beats`` marks. ``invert``
    turns over a trace in which inspiration is falling volume or negative flow.

    >>> from hurstlib import datasets
    >>> analyse(datasets.nile()).assessment.hurst > 0.8
    True
    """
    check(signal, invert, kind, exclude)
    if not isinstance(recording, Recording):
        raise ValueError("Pass what hurstlib.read returns, or Recording(values, rate).")
    breaths, series = None, np.asarray(recording.values, dtype=float)
    if signal:
        if recording.rate is None:
            raise ValueError("Found no sampling rate, which a trace needs. Set rate (Hz).")
        breaths = detect_breaths(
            -series if invert else series, recording.rate, signal=signal
        )
        series = _with_gaps(breaths)
    raw = not signal and _looks_raw(series, recording.rate, kind)
    if raw and len(series) > 200_000:  # say so before the wait
        warnings.warn(f"{recording.name}: This will take a while. {RAW}", stacklevel=2)
    gaps = np.isnan(series)
    excluded, apneas = np.zeros((2, len(series)), dtype=bool)
    if breaths or exclude == "apneas":
        apneas[~gaps] = is_apnea(series[~gaps])
    if exclude:
        excluded = apneas if exclude == "apneas" else flag_beats(series) & ~gaps
    try:
        found = assess(series, kind=kind, rng=rng, mask=gaps | excluded)
    except ValueError as error:
        if breaths:  # the samples that it speaks of are not the trace's
            about = f"The series is the trace's {len(breaths.intervals):,} cycles."
            raise ValueError(f"{about} {error}") from None
        raise

    steps = _origin(recording, breaths, gaps, invert)
    doubts = [note for note in recording.notes if isinstance(note, Doubt)]
    notes = [note for note in recording.notes if note not in doubts]
    if exclude or signal:
        steps.append(_left_out(exclude, excluded, apneas, found.spikes))
    if exclude or apneas.any():
        notes.append(steps[-1])
    warning = " ".join([RAW, *doubts] if raw else doubts)
    methods = " ".join([*steps, found.methods, f"The version was hurstlib {__version__}."])
    notes += found.notes
    return Analysis(
        recording, breaths, series, excluded, found, warning, (*notes,), methods
    )


def check(signal: str | None, invert: bool, kind: str, exclude: str | None) -> None:
    choice("kind", kind, ("noise", "path"))
    if signal is not None:
        choice("signal", signal, ("volume", "flow"))
    if exclude is not None:
        choice("exclude", exclude, ("ectopic", "apneas"))
    if signal and exclude == "ectopic":
        raise ValueError("Ectopic beats belong to heartbeat intervals. Leave signal out.")
    if invert and not signal:
        raise ValueError("Only a breathing trace can be inverted. Set signal too.")


def _with_gaps(breaths: Breaths) -> Floats:
    """The intervals, with at least one NaN wherever a cycle does not follow the last."""
    lost = breaths._lost
    cycles = np.maximum(np.round(lost / breaths.intervals.mean()), 1)
    counts = np.where(lost > 0, cycles, 0)
    places = np.repeat(np.arange(1, len(breaths.starts)), counts.astype(int))
    return np.insert(breaths.intervals, places, np.nan)


def _origin(
    recording: Recording, breaths: Breaths | None, gaps: Mask, invert: bool
) -> list[str]:
    """How the series came from the recording, in sentences."""
    words = []
    if len(recording.blocks) > 1:
        words.append(
            f"The recording's {len(recording.blocks)} blocks were put in order, with a short "
            "gap in place of each pause between them."
        )
    if not breaths:
        missing = f"; its missing values ({gaps.sum():,}) were masked" if gaps.any() else ""
        return [*words, f"The recorded values were the series{missing}."]
    if invert:
        words.append("The sign of the trace was reversed, to make inspiration positive.")
    words.append(
        f"Breaths were found in {len(breaths.trace) / breaths.rate / 60:,.1f} min of "
        f"respiratory {breaths.signal}, sampled at {breaths.rate:g} Hz, by hurstlib's "
        f"adaptive detector. The series was the durations of the {len(breaths.intervals):,} "
        "complete cycles, from one start of inspiration to the next."
    )
    if breaths.gaps:
        reasons = " or ".join(sorted({gap.reason for gap in breaths.gaps}))
        seconds = sum(gap.end - gap.start for gap in breaths.gaps)
        words.append(
            f"Stretches where the trace was {reasons} ({len(breaths.gaps):,}, lasting "
            f"{seconds:,.1f} s in all) were left out, with the cycles that touched them."
        )
    if gaps.any():
        words.append(
            "Each break between cycles was kept as masked samples, one for each mean cycle "
            "that would fit in it and at least one."
        )
    return words


def _left_out(exclude: str | None, excluded: Mask, apneas: Mask, spikes: Mask) -> str:
    """What became of ectopic beats or apneas, in words."""
    if exclude == "ectopic":
        return (
            "Intervals around premature and missed beats, found by hurstlib's flag_beats "
            f"from their ratio to the local median, were masked ({excluded.sum():,})."
        )
    rule = "An apnea was a cycle of at least three times the mean"
    if not apneas.any():
        return f"{rule}, and there was none."
    if exclude:
        return f"{rule}, and all were masked ({apneas.sum():,})."
    return (
        f"{rule}: {(apneas & ~spikes).sum():,} stayed in the series, and "
        f"{(apneas & spikes).sum():,} were masked as spikes."
    )


def _looks_raw(x: Floats, rate: float | None, kind: Kind) -> bool:
    """Whether the values oscillate strongly; or are smooth, and oscillate or come fast."""
    x = x[np.isfinite(x)][: 2**17]
    if len(x) < 32 or np.allclose(x, x[0], rtol=1e-12, atol=0):
        return False
    z = normal_scores(x)
    lags = np.unique(np.geomspace(1, len(z) / 8, 60).astype(int))
    apart = np.array([np.mean((z[k:] - z[:-k]) ** 2) for k in lags])  # 2 (1 - rho)
    swing = (np.maximum.accumulate(apart) / apart.clip(1e-12)).max()
    if swing > 2 and apart.argmax() > 0:  # a peak at lag 1 is only H < 0.5
        return True
    if apart[0] < 0.05 and swing > 1.2:  # a smooth wave, whose swing a drift or pauses blur
        return True
    return bool(apart[0] < 0.8 and (swing > 1.5 or (kind == "noise" and (rate or 0) > 1)))
