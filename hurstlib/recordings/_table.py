"""Tables of any format: which column is the signal, and which is time."""

import re
from collections.abc import Sequence

import numpy as np

from ..series import Floats
from ._common import find, fold

SECONDS = {
    "s|secs?|seconds?|sek|sekunden": 1.0,
    "ms|msecs?|millis|milliseconds?": 1e-3,
    "[uμ]s|[uμ]sec|micros|microseconds?": 1e-6,
    "ns|nanoseconds?": 1e-9,
    "mins?|minutes?": 60.0,
    "h|hrs?|hours?": 3600.0,
    "days": 86400.0,
}
# Names of columns. Those that only may be time, or a count, must also rise.
TIME = r"(elapsed |date ?)?time( ?stamp)?s?|date|zeit|temps|tiempo|tijd|время|时间|時間"
MAYBE_TIME = rf"{TIME}|.*(time|elapsed).*|t|ts|tempo|clock|{'|'.join(SECONDS)}"
COUNT = r"|#|n|no|nr|i|id|idx|index|row|year|(sample|beat|breath|frame)s?( ?(no|#|n\w*r))?"


def unit_of(name: str) -> str:
    """The unit in a name like 'Flow (L/s)'."""
    bracket = re.search(r"[(\[]([^()\[\]]*)[)\]]$", name)
    return bracket[1].strip() if bracket else ""


def _words(name: str) -> list[str]:
    return re.findall(r"[\w#]+", fold(re.sub(r"_|(?<=[a-z])(?=[A-Z])", " ", name)))


def seconds_in(name: str) -> float | None:
    """Seconds in the last unit of time that a name holds."""
    for word in reversed(_words(name)):
        for spellings, seconds in SECONDS.items():
            if re.fullmatch(spellings, word):
                return seconds
    return None


def _role(name: str, start: Floats, first: bool, alone: bool) -> str:
    """'time', 'count' or 'signal', from a column's name and its first values."""
    words = _words(re.sub(r"^\w+\.(?=\w)", "", name))  # a field of a MATLAB struct
    if len(words) > 1 and seconds_in(words[-1]):
        words = words[: -2 if words[-2] == "in" else -1]
    bare = " ".join(words)
    steps = np.diff(start[np.isfinite(start)])
    rises = len(steps) > 0 and np.mean(steps >= 0) > 0.9 and steps.sum() > 0
    if rises and not alone and (steps == 1).all() and re.fullmatch(COUNT, bare):
        return "count" if name or first else "signal"
    if rises and re.fullmatch(MAYBE_TIME, bare):
        return "time"
    if not alone and re.fullmatch(TIME, bare):
        return "time"
    if name or alone or not (first and rises) or len(steps) < 2:
        return "signal"
    even = np.ptp(steps) < 1e-3 * steps.mean()  # a first column with no name, which rises
    return "time" if even or (len(steps) > 9 and steps.min() > 0) else "signal"


def choose(
    names: Sequence[str],
    starts: dict[int, Floats],
    wanted: str | int | None,
    clocks: Sequence[int] = (),
) -> tuple[int, list[int]]:
    """The signal, and the time columns, best first. ``starts``: the columns of numbers."""
    alone = len(starts) + len(clocks) == 1
    roles = {i: _role(names[i], x, i == 0 and not clocks, alone) for i, x in starts.items()}
    signals = [i for i in roles if roles[i] == "signal"]
    times = [i for i in roles if roles[i] == "time"]
    times = sorted([*clocks, *times], key=lambda i: not seconds_in(names[i]))
    if wanted is None and times and not signals:
        wanted = times[0] + 1
    signal = find(wanted, names, signals or times)
    if signal in clocks or (signal in times and names[signal]):
        advice = "Choose another" if signals else "No other column holds plain numbers"
        raise ValueError(
            f"Column {signal + 1} holds times, not a signal. {advice}. If these are the "
            "times of beats or breaths, save the intervals between them."
        )
    return signal, [i for i in times if i != signal]
