"""The search for swings, against the plain rule applied to every sample."""

import numpy as np

from hurstlib.breathing._swings import swings


def plain_swings(x, threshold):
    """The levels of the extremes that the trace leaves by more than the threshold."""
    found, since = [], 0
    for i in range(len(x)):
        seen = x[since : i + 1]
        for sign in (-found[-1][1],) if found else (-1, 1):  # -1: a minimum is due
            extreme = since + np.argmax(sign * seen)
            if sign * (x[extreme] - x[i]) > threshold:
                found.append((x[extreme], sign))
                since = i
                break
    last = [x[since:][np.argmax(-found[-1][1] * x[since:])]] if found else []
    return [level for level, _ in found] + last


def test_swings_equal_the_plain_rule_also_with_ties():
    rng, counts = np.random.default_rng(0), []
    for _ in range(1000):
        x = np.round(3 * rng.standard_normal(rng.integers(1, 60)), rng.integers(2))
        threshold = rng.integers(8)
        found = swings(x, threshold)
        assert x[found].tolist() == plain_swings(x, threshold)
        assert (np.diff(found) > 0).all()
        counts.append(len(found))
    assert min(counts) == 0 and max(counts) > 30
