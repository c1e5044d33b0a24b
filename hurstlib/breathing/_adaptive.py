"""The adaptive detector. Every length here is a share of the local breathing cycle."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ..series import Floats
from ._cycles import CYCLE, HALF, blur, resample, without_drift
from ._gaps import runs
from ._rhythm import Rhythm
from ._swings import Indices, rises, swings
from ._threshold import least_swing

# SD of the Gaussian filter, in cycles. It keeps 90% of a breath and 20% of a ripple four
# times as fast. Flow comes in sharper pulses than volume, and is smoothed less.
SMOOTH = {"volume": 0.07, "flow": 0.06}


def adaptive(x: Floats, rate: float, signal: str, rhythm: Rhythm) -> tuple[Floats, Floats]:
    """The start and the end of each inspiration, in seconds."""
    x, time = resample(x, rate, rhythm)
    x, sd = without_drift(x, signal), SMOOTH[signal]
    smooth, finer = blur(x, sd), blur(x, sd / 2)
    # What half the smoothing lets through: little of a breath, much of ripple and noise.
    # Scaled, it is a third of a breath's own swing, and more than a fast ripple's.
    rest = (finer - smooth).reshape(-1, HALF)
    ripple = 0.85 / sd * np.sqrt(np.einsum("ij,ij->i", rest, rest) / HALF)
    least = least_swing(smooth, ripple, time[:-1], rhythm).repeat(HALF)
    spans = (_lobes if signal == "flow" else _swells)(smooth, least)
    if not len(spans):
        return np.empty(0), np.empty(0)
    sharp_sd = _least_smoothing(x, spans[:, 0], signal)
    sharp = smooth if sharp_sd == sd else finer if sharp_sd == sd / 2 else blur(x, sharp_sd)
    marks = _inspirations(smooth, sharp, spans, least, signal) + 0.5  # the middles of bins
    onsets, peaks = np.interp(marks, HALF * np.arange(len(time)), time)
    return onsets, peaks


def _swells(volume: Floats, threshold: Floats) -> Indices:
    """From each trough to the next top, where both stand out by more than the threshold."""
    return rises(volume, swings(volume, threshold))


def _lobes(flow: Floats, threshold: Floats) -> Indices:
    """From the end of one clear outflow to the start of the next, around a clear inflow."""
    inflow, outflow = flow > 0.55 * threshold, flow < -0.25 * threshold
    outflow[[0, -1]] = True
    calm, clear = runs(~outflow), runs(inflow)[:, 0]
    return calm[np.diff(clear.searchsorted(calm))[:, 0] > 0] - np.array([1, 0])


def _flow(x: Floats, signal: str) -> Floats:
    return x if signal == "flow" else np.diff(x, append=x[-1])


def _least_smoothing(x: Floats, starts: Indices, signal: str) -> float:
    """The narrowest filter after which the flow rises and falls about once a breath."""
    starts = starts[max(0, len(starts) // 2 - 500) :][:1000]  # enough breaths to judge by
    first, last = starts[[0, -1]] // HALF * HALF
    part, starts = x[first : last + CYCLE], starts - first
    for sd in SMOOTH[signal] / np.array([8, 4, 2]):
        flow = _flow(blur(part, sd), signal)
        travel = np.add.reduceat(np.abs(np.diff(flow, prepend=flow[0])), starts)
        span = np.maximum.reduceat(flow, starts) - np.minimum.reduceat(flow, starts)
        if 2 * np.count_nonzero(travel < 2.5 * span) > len(starts):  # 2 spans if no ripple
            return sd
    return SMOOTH[signal]


def _inspirations(
    smooth: Floats, sharp: Floats, spans: Indices, least: Floats, signal: str
) -> Floats:
    """Within each span of rising volume, the part that is the inspiration."""
    n, flow = len(sharp), _flow(sharp, signal)
    smooth_flow = smooth if signal == "flow" else np.gradient(smooth)
    fastest, early, late = _fast_parts(smooth_flow, spans)
    early = _highest(flow, early, np.minimum(early + CYCLE // 8, late))
    onsets = _foot(flow, early, fastest)
    if signal == "flow":  # inspiration ends as it began, seen backward
        late = _highest(flow, np.maximum(late - CYCLE // 4, early), late)
        peaks = n - 1 - _foot(flow[::-1], n - 1 - late, fastest)
    else:
        onsets += 0.5  # a difference lies between its two samples
        reach = np.minimum(spans[:, 1] + CYCLE // 8, late + 2 * CYCLE // 3)
        peaks = _summit(sharp, np.maximum(reach - CYCLE, early), reach.clip(max=n - 1))
    marks, duration, limit = np.array([onsets, peaks]), peaks - onsets, least[late]
    if signal == "flow":  # an expiration may overshoot as the threshold falls for an apnea
        real, slight = fastest > 0.45 * least[spans[:, 0]], fastest < limit
    else:  # volume that creeps up, or that hardly rises between its marks, is drift
        start, end = smooth.take(np.rint(marks).astype(int), mode="clip")
        real = (fastest * CYCLE > 2 * limit) & (end - start > 0.75 * limit)
        slight = 0.4 * fastest * duration < limit
    real &= ~(slight & (duration > 0.75 * CYCLE))  # a shallow breath is a short one
    in_order = (duration > 0) & (onsets > np.r_[-np.inf, peaks[:-1]])
    return marks.compress(real & in_order, axis=1)


def _fast_parts(flow: Floats, spans: Indices) -> tuple[Floats, Indices, Indices]:
    """Each span's peak flow, and the ends of its last stretch at half that flow or more.

    The last, because a span may hold a whole apnea. A brief notch does not split a stretch.
    """
    troughs, tops = spans.T
    fastest = np.maximum.reduceat(flow, spans.ravel())[::2]
    half = np.repeat(fastest / 2, np.diff(np.r_[0, troughs[1:], len(flow)]))
    starts, stops = runs(flow >= half).T
    fresh = starts[starts - np.r_[-CYCLE, stops[:-1]] >= CYCLE // 3]
    late = np.minimum(stops[starts.searchsorted(tops, "right") - 1] - 1, tops)
    first = np.maximum(starts[stops.searchsorted(troughs, "right")], troughs)
    return fastest, np.maximum(fresh[fresh.searchsorted(late, "right") - 1], first), late


def _highest(x: Floats, first: Indices, last: Indices) -> Indices:
    """Where x is highest, from each first to each last position."""
    ahead = first[:, None] + np.arange((last - first).max() + 1)
    return first + x.take(np.minimum(ahead, last[:, None], out=ahead)).argmax(axis=1)


def _summit(x: Floats, first: Indices, last: Indices) -> Floats:
    """The top of the parabola through the highest sample and its neighbours."""
    top = _highest(x, first, last)
    up, down = x[top] - x.take([top - 1, top + 1], mode="clip")
    rounded = (up > 0) & (down > 0)
    return top + np.divide(up - down, 2 * (up + down), out=0.0 * top, where=rounded)


def _foot(flow: Floats, inside: Indices, fastest: Floats) -> Floats:
    """Go back from inside an inspiration to where its flow leaves zero.

    That is the last zero crossing. After a pause, where noise or a small offset decides the
    crossing, it is later: where the line through 40% and 15% of peak flow meets zero.
    """
    back = sliding_window_view(np.pad(flow, (CYCLE - 1, 0), "edge"), CYCLE)[inside, ::-1]
    rows = np.arange(len(inside))

    def crossing(share: float) -> Floats:
        level = share * fastest
        under = back <= level[:, None]
        under[:, -1] = True  # look no further
        k = under.argmax(axis=1)
        below, above = -np.abs(back[rows, k] - level), back[rows, k - 1] - level
        return inside - k + np.divide(below, below - above, out=0.0 * k, where=k > 0)

    low, high = crossing(0.15), crossing(0.4)
    return np.maximum(crossing(0), low - 0.6 * (high - low))
