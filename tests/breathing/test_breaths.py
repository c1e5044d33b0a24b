"""The result, Navarro's rule, and the errors."""

import numpy as np
import pytest
import scipy
from matplotlib.figure import Figure

import hurstlib as hl
from hurstlib.breathing import is_apnea, summarise
from hurstlib.breathing._gaps import centre_clipped


def zigzag(levels, rate):
    """Straight lines through the levels, one level a second."""
    return np.interp(np.arange(0, len(levels) - 1, 1 / rate), range(len(levels)), levels)


def test_summary_by_hand():
    intervals = [1.0] * 16 + [6.0, 14.0]
    table = summarise(intervals)
    shape, _, scale = scipy.stats.lognorm.fit(intervals, floc=0)
    assert table == pytest.approx(
        {
            "breaths": 18,
            "breaths_per_minute": 30,
            "mean_interval": 2,
            "sd_interval": np.sqrt(176 / 17),
            "apneas": 2,  # exactly three times the mean counts
            "apneas_per_hour": 200,
            "mean_apnea": 10,
            "log_mean": np.log(scale),
            "log_sd": shape * np.sqrt(18 / 17),
        }
    )


def test_what_is_undefined_is_nan():
    assert np.isnan(summarise([1, 2])["mean_apnea"])
    assert np.isnan(summarise([1])["sd_interval"])
    assert np.isnan(summarise([])["apneas_per_hour"])


@pytest.mark.parametrize("bad", [0, -1, np.nan, np.inf])
def test_intervals_must_be_durations(bad):
    with pytest.raises(ValueError, match="position 1"):
        is_apnea([1, bad, 1])


@pytest.mark.parametrize("rate", [10, 40, 125, 400, 1000])
@pytest.mark.parametrize(("share", "counted"), [(0.19, False), (0.21, True)])
def test_navarro_threshold_is_a_fifth_of_the_iqr(rate, share, counted):
    levels = [1, 0] * 100 + [1, 0.5, 0.5, 0] + [1, 0] * 100
    levels[202] += share * scipy.stats.iqr(zigzag(levels, rate))
    breaths = hl.detect_breaths(zigzag(levels, rate), rate, method="navarro")
    expected = [t for t in range(1, 403, 2) if counted or t != 201]
    np.testing.assert_allclose(breaths.onsets, expected, atol=0.05)
    np.testing.assert_allclose(breaths.peaks, np.add(expected, 1), atol=0.05)


def test_navarro_filters_at_20_hz_and_keeps_every_tenth_sample():
    time = np.arange(0, 60, 1 / 400)
    breathing = np.sin(2 * np.pi * time / 1.234)
    hum, tremor = (0.5 * np.sin(2 * np.pi * f * time) for f in (50, 10))
    onsets = hl.detect_breaths(breathing + hum, 400, method="navarro").onsets
    np.testing.assert_allclose(onsets, 1.234 * (0.75 + np.arange(48)), atol=0.026)
    np.testing.assert_allclose(onsets * 40, np.round(onsets * 40), atol=1e-9)
    assert len(hl.detect_breaths(breathing + tremor, 400, method="navarro").onsets) > 400


@pytest.fixture
def breaths():
    trace = zigzag([1, 0] * 20 + [0] * 10 + [1, 0] * 20, 25)
    trace[500:600] = np.nan
    return hl.detect_breaths(trace, 25)


def test_repr(breaths):
    assert "apneas    1," in repr(breaths) and "1 missing, 4.0 s" in repr(breaths)


def test_plot(breaths):
    ax = breaths.plot(Figure().subplots(), start=10, end=60)
    shown = breaths.onsets[(breaths.onsets > 10) & (breaths.onsets < 60)]
    np.testing.assert_array_equal(ax.lines[1].get_xdata(), shown)
    assert [bars.get_label() for bars in ax.collections] == ["apnea", "missing"]
    with pytest.raises(ValueError, match="within the trace"):
        breaths.plot(ax, start=1000)


WAVE = np.sin(np.arange(1500) / 10)


@pytest.mark.parametrize(
    ("trace", "rate", "options", "message"),
    [
        ([], 25, {}, "too short"),
        (WAVE[:50], 25, {}, "too short: found 2 s"),
        (WAVE * np.nan, 25, {}, "1500 missing"),
        (WAVE[:60], 10, {}, "no complete breathing cycle"),
        (np.ones(1500), 25, {}, "flat"),
        (np.arange(1500), 25, {}, "no breathing"),
        (np.arange(1500) > 700, 25, {}, "flat"),
        (np.arange(1500) == 700, 25, {"method": "navarro"}, "flat"),
        (np.random.default_rng(0).normal(size=5000), 25, {}, "noise"),
        (np.r_[WAVE, np.inf], 25, {}, "infinity at position 1500"),
        (np.c_[WAVE, WAVE], 25, {}, "one series at a time"),
        (["a", "b"], 25, {}, "text"),
        (WAVE, 0, {}, "rate"),
        (WAVE, None, {}, "rate"),
        (WAVE, 0.04, {}, "samples per second"),
        (WAVE, 25, {"signal": "pressure"}, "'volume' or 'flow'"),
        (WAVE, 25, {"method": "best"}, "'adaptive' or 'navarro'"),
        (WAVE, 25, {"signal": "flow", "method": "navarro"}, "is for volume"),
    ],
)
def test_errors_name_their_cause(trace, rate, options, message):
    with pytest.raises(ValueError, match=message):
        hl.detect_breaths(trace, rate, **options)


def test_a_clipped_peak_is_centred_only_between_its_onsets():
    trace = np.array([0, 1, 1, 1, 1, 1, 0, 1, 1, 1, 1, 1, 0.0])
    centred = centre_clipped(np.array([0, 9.5]), np.array([2, 10.0]), trace, 1)
    assert centred.tolist() == [3, 10]
