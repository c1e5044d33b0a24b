"""The adaptive detector. Every length here is a share of the local breathing cycle."""

import numpy as np
import scipy
from numpy.lib.stride_tricks import sliding_window_view

from ..series import Floats
from ._gaps import runs
from ._rhythm import LONGEST_APNEA, Rhythm, thin
from ._swings import Indices, rises, swings

CYCLE = 32  # samples a cycle, after resampling
BLOCK = CYCLE // 4  # what changes slowly is computed once in so many samples
# SD of the Gaussian filter, in cycles. It keeps 90% of a breath and 20% of a ripple four
# times as fast. Flow comes in sharper pulses than volume, and is smoothed less.
SMOOTH = {"volume": 0.07, "flow": 0.06}
LEAST, SHARE, MOST = 0.12, 0.25, 0.3  # of the depth of breathing


def adaptive(x: Floats, rate: float, signal: str, rhythm: Rhythm) -> tuple[Floats, Floats]:
    """The start and the end of each inspiration, in seconds."""
    x, step = thin(x, rate, 1.25 * CYCLE / np.percentile(rhythm.period, 10))
    edges, x = _resample(x, rate / step, rhythm)
    edges *= step / rate  # in seconds, from half a sample before the first
    x = _without_drift(x, signal)
    smooth = _blur(x, SMOOTH[signal])
    threshold = _threshold(edges[: -1 : 2 * BLOCK], x, smooth, SMOOTH[signal], rhythm)
    if signal == "flow":
        spans = _lobes(smooth, threshold)
    else:
        spans = rises(smooth, swings(smooth, threshold))
    if not len(spans):
        return np.empty(0), np.empty(0)
    marks = _inspirations(x, smooth, spans, threshold, signal)
    k = marks.astype(int).clip(0, len(x) - 1)  # a whole mark is the middle of a bin
    onsets, peaks = edges[k] + (marks - k + 0.5) * (edges[k + 1] - edges[k]) - 0.5 / rate
    return onsets, peaks


def _blur(x: Floats, cycles: float) -> Floats:
    """A Gaussian filter, as one product of overlapping windows with shifted kernels."""
    sd = cycles * CYCLE
    reach = int(4 * sd + 0.5)
    lag = np.arange(-reach, CYCLE + reach)[:, None] - np.arange(CYCLE)
    kernels = np.exp(-0.5 * (lag / sd) ** 2) * (np.abs(lag) <= reach)
    padded = np.pad(x, (reach, reach + CYCLE), mode="edge")
    windows = sliding_window_view(padded, len(lag))[::CYCLE].copy()
    return (windows @ (kernels / kernels.sum(axis=0)).astype(x.dtype)).ravel()[: len(x)]


def _blocks(x: Floats) -> Floats:
    return np.pad(x, (0, -len(x) % BLOCK), mode="edge").reshape(-1, BLOCK)


def _means(x: Floats) -> Floats:
    return _blocks(x) @ np.full(BLOCK, 1 / BLOCK, dtype=x.dtype)


def _resample(x: Floats, rate: float, rhythm: Rhythm) -> tuple[Floats, Floats]:
    """Edges and means of bins that are short where breathing is fast: CYCLE to a cycle."""
    knots = np.linspace(0, len(x), 2 + int(len(x) / rate / 2))  # one every two seconds
    period = np.interp(knots / rate, rhythm.time, rhythm.period) * rate
    phase = np.r_[0, np.cumsum(np.diff(knots) / period[1:])] * CYCLE
    edges = np.interp(np.linspace(0, phase[-1], round(phase[-1]) + 1), phase, knots)
    x = np.pad(x, 20, mode="edge")
    x -= x[0]
    if period.mean() > CYCLE:  # with many samples a cycle, a parabola is good enough
        whole = edges.astype(int)
        part, here = edges - whole, x[20:].take(whole)
        area = part * ((here - x[19:].take(whole)) * (part - 1) * 0.5 + here)
        area += np.cumsum(x, out=x)[19:].take(whole)
    else:
        area = scipy.ndimage.map_coordinates(x.cumsum(), [edges + 19], mode="mirror")
    return edges, np.diff(area) / np.diff(edges)


def _without_drift(x: Floats, signal: str) -> Floats:
    """The trace less its drift, without unit, and in single precision: twice as fast."""
    level = _means(x)
    if signal == "flow":  # as much air leaves as enters: the mean flow is the sensor's zero
        x -= _baseline(level).repeat(BLOCK)[: len(x)]
    else:  # likewise for the slope. Unlike a high-pass filter, this leaves an apnea level.
        rise = _baseline(np.gradient(level))  # over each block
        shapes = [np.ones(BLOCK), np.arange(1 - BLOCK, 1) / BLOCK]
        x -= (np.c_[rise.cumsum(), rise] @ shapes).ravel()[: len(x)]
    return np.multiply(x, 1 / np.ptp(x), out=np.empty(len(x), dtype=np.float32))


def _baseline(blocks: Floats) -> Floats:
    """The running median, over four cycles, of the mean of about one cycle."""
    means = scipy.ndimage.gaussian_filter1d(blocks, 2, mode="reflect")
    return scipy.ndimage.median_filter(means, 17, mode="reflect")


def _threshold(
    time: Floats, x: Floats, smooth: Floats, sd: float, rhythm: Rhythm
) -> Floats:
    """The least swing that is a breath, at each sample.

    It is 25% of the depth of the nearest breaths. So that it does not sink in an apnea, it
    stays above a floor: 12% of the depth on both sides, and up to 30% where there is noise
    or ripple, or where the trace is nearly still.
    """
    filters, blocks = scipy.ndimage, _blocks(smooth).T.copy()
    span = filters.maximum_filter1d(blocks.max(axis=0), 5)
    span -= filters.minimum_filter1d(blocks.min(axis=0), 5)
    # From here on, twice a cycle is often enough. A single sigh does not move a median.
    near = filters.median_filter(span[::2], 9, mode="reflect")
    seconds = np.arange(time[-1] + 1)
    alive = np.interp(seconds, rhythm.time, rhythm.alive) >= 0.5
    depth = np.interp(seconds, time, near)
    deep = np.sort(depth[alive])[int(0.85 * alive.sum())]
    depth[[0, -1]] = deep  # the trace may start or end in an apnea
    depth = filters.grey_closing(depth, LONGEST_APNEA)  # fills every shorter valley
    # Movements must not hide the breaths between them, nor a loose sensor pass for breathing.
    depth = np.interp(time, seconds[alive], depth[alive]).clip(0.3 * deep, 2 * deep)
    # What half the smoothing lets through: little of a breath, much of ripple and noise.
    # Scaled, it is a third of a breath's own swing, and more than a fast ripple's.
    ripple = _means((_blur(x, sd / 2) - smooth) ** 2)
    ripple = 0.85 / sd * np.sqrt(filters.median_filter(ripple, 13, mode="reflect")[::2])
    lasting = filters.grey_closing(near, 9) / depth  # low only if low for four cycles
    low, high = np.where(lasting < 0.15, MOST, LEAST), np.where(lasting < MOST, MOST, SHARE)
    floor = np.clip(ripple, low * depth, high * depth)
    return np.maximum(SHARE * near, floor, dtype=x.dtype).repeat(2 * BLOCK)[: len(x)]


def _lobes(flow: Floats, threshold: Floats) -> Indices:
    """From the end of one clear outflow to the start of the next, around a clear inflow."""
    inflow, outflow = flow > 0.55 * threshold, flow < -0.25 * threshold
    outflow[[0, -1]] = True
    clear = np.flatnonzero(inflow | outflow)
    edges = runs(~outflow[clear])
    return np.c_[clear[edges[:, 0] - 1], clear[edges[:, 1]]]


def _highest(x: Floats, first: Indices, last: Indices) -> Indices:
    """Where x is highest, from each first to each last position."""
    ahead = first[:, None] + np.arange((last - first).max() + 1)
    return first + x.take(np.minimum(ahead, last[:, None], out=ahead)).argmax(axis=1)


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


def _sharp(x: Floats, starts: Indices, signal: str) -> tuple[Floats, Floats]:
    """The least smoothed trace whose flow rises and falls about once a breath; that flow."""

    def smoothed(part: Floats, cycles: float) -> tuple[Floats, Floats]:
        sharp = _blur(part, cycles)
        return sharp, sharp if signal == "flow" else np.diff(sharp, append=sharp[-1])

    middle = starts[max(0, len(starts) // 2 - 500) :][:1000]  # enough breaths to judge by
    part, middle = x[middle[0] : middle[-1] + CYCLE], middle - middle[0]
    for cycles in SMOOTH[signal] / np.array([8, 4, 2, 1]):
        flow = smoothed(part, cycles)[1]
        travel = np.add.reduceat(np.abs(np.diff(flow, prepend=flow[0])), middle)
        span = np.maximum.reduceat(flow, middle) - np.minimum.reduceat(flow, middle)
        if np.median(travel - 2.5 * span) < 0:  # without any ripple it travels two spans
            break
    return smoothed(x, cycles)


def _inspirations(
    x: Floats, smooth: Floats, spans: Indices, least: Floats, signal: str
) -> Floats:
    """Within each span of rising volume, the part that is the inspiration."""
    n, (troughs, tops) = len(x), spans.T
    flow = smooth if signal == "flow" else np.gradient(smooth)
    fastest = np.maximum.reduceat(flow, spans.ravel())[::2]
    half = np.repeat(fastest / 2, np.diff(np.r_[0, troughs[1:], n]))
    # A rise may hold a whole apnea: take its last fast part. A brief notch does not split it.
    starts, stops = runs(flow >= half).T
    fresh = starts[starts - np.r_[-CYCLE, stops[:-1]] >= CYCLE // 3]
    late = np.minimum(stops[starts.searchsorted(tops, "right") - 1] - 1, tops)
    first = np.maximum(starts[stops.searchsorted(troughs, "right")], troughs)
    early = np.maximum(fresh[fresh.searchsorted(late, "right") - 1], first)
    sharp, flow = _sharp(x, troughs, signal)
    early = _highest(flow, early, np.minimum(early + CYCLE // 8, late))
    onsets = _foot(flow, early, fastest)
    if signal == "flow":  # inspiration ends as it began, seen backward
        late = _highest(flow, np.maximum(late - CYCLE // 4, early), late)
        peaks = n - 1 - _foot(flow[::-1], n - 1 - late, fastest)
    else:  # the top of the parabola through the highest sample and its neighbours
        onsets += 0.5  # a difference lies between its two samples
        reach = np.minimum(tops + CYCLE // 8, late + 2 * CYCLE // 3)
        top = _highest(sharp, np.maximum(reach - CYCLE, early), reach.clip(max=n - 1))
        up, down = sharp[top] - sharp.take([top - 1, top + 1], mode="clip")
        summit = (up > 0) & (down > 0)
        peaks = top + np.divide(up - down, 2 * (up + down), out=0.0 * top, where=summit)
    brisk = fastest * CYCLE > 2 * least[late]  # volume that creeps up is drift
    # So is what is both slight and slow: a shallow breath is a short one.
    slight = fastest * (1 if signal == "flow" else 0.4 * (peaks - onsets)) < least[late]
    brisk &= ~(slight & (peaks - onsets > 0.75 * CYCLE))
    in_order = (onsets < peaks) & (onsets > np.r_[-np.inf, peaks[:-1]])
    return np.array([onsets, peaks])[:, brisk & in_order]
