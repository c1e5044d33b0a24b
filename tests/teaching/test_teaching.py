import matplotlib.pyplot as plt
import pandas as pd
import pytest
from markdown_it import MarkdownIt

from hurstlib import teaching


@pytest.fixture
def shown(monkeypatch):
    outputs = []
    for module in teaching._prose, teaching._claims, teaching._figures, teaching._slider:
        monkeypatch.setattr(
            module, "display", lambda data, **rest: outputs.append(data | rest)
        )
    return outputs


def test_a_table_keeps_users_text_as_text(shown):
    frame = pd.DataFrame(
        {"H": [-0.0001, None], "n": [3, 4]}, index=["<b>a|b</b>", "*c*_[d](e)"]
    )
    teaching.table(frame, "Two files.", digits=2)
    page = MarkdownIt().enable("table").render(shown[0]["text/markdown"])
    for text in ">&lt;b&gt;a|b&lt;/b&gt;<", ">*c*_[d](e)<", ">0.00<", ">–<", ">4<":
        assert text in page


@pytest.mark.parametrize(
    ("met", "illustrated", "verdict"),
    [(True, False, "reproduced"), (False, False, "differs"), (False, True, "illustrated")],
)
def test_verdicts(shown, met, illustrated, verdict):
    teaching.claim(
        "N1", paper="p", criterion="c", figures={"H": 1}, met=met, illustrated=illustrated
    )
    assert shown[0]["metadata"]["hurstlib_claim"]["verdict"] == verdict


def test_a_slider_draws_every_frame_and_lets_a_fault_through(shown):
    drawn = []

    def draw(a, b):
        drawn.append(a / b)
        return plt.figure(figsize=(1, 1))

    teaching.slider(draw, 'A "caption"', {"a": [1, 2], "b": [1, 4]})
    assert drawn == [1, 0.25, 2, 0.5] and not plt.get_fignums()
    assert 'alt="A &quot;caption&quot;"' in shown[0]["text/html"]
    with pytest.raises(ZeroDivisionError):
        teaching.slider(draw, "", {"a": [1], "b": [1, 2, 0]})


def test_a_claim_shows_three_digits_and_whole_counts(shown):
    figures = {"a": 1.6, "b": 0.1 + 0.2, "c": 6, "d": 99.97, "e": -1234.5678}
    teaching.claim("N1", paper="p", criterion="c", figures=figures, met=True)
    assert "a: 1.60; b: 0.300; c: 6; d: 100; e: −1,235." in shown[0]["text/markdown"]
