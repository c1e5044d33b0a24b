"""The record of a paper's claim, which the scorecard and the tests collect."""

from collections.abc import Mapping
from math import isfinite

from IPython.display import display

from ._prose import minus_signs


def claim(
    id: str,
    *,
    paper: str,
    criterion: str,
    figures: Mapping[str, float],
    met: bool,
    illustrated: bool = False,
    comment: str = "",
) -> None:
    """Show a claim of a paper beside what was computed, and leave a record in the output.

    The verdict is "reproduced" if the criterion is ``met`` and "differs" if not. A claim that
    rests on recordings which are not at hand is ``illustrated``, whichever way it comes out.
    """
    numbers = {name: float(value) for name, value in figures.items()}
    if not numbers or not all(map(isfinite, numbers.values())):
        raise ValueError(f"Claim {id} needs finite computed figures; found {numbers}.")
    verdict = "illustrated" if illustrated else "reproduced" if met else "differs"
    words = {"paper": paper, "criterion": criterion, "comment": comment}
    words = {key: " ".join(text.split()) for key, text in words.items()}
    found = "; ".join(f"{name}: {_rounded(value)}" for name, value in numbers.items())
    paragraphs = [
        f"**Claim {id}: {verdict}**",
        f"*The paper:* {words['paper']}",
        f"*Criterion ({'met' if met else 'not met'}):* {words['criterion']}",
        f"*Computed here:* {found}.",
        words["comment"],
    ]
    record = {"id": id, "verdict": verdict, "met": bool(met), **words, "figures": numbers}
    text = "\n>\n".join(f"> {paragraph}" for paragraph in paragraphs if paragraph)
    display(
        {"text/markdown": minus_signs(text)}, raw=True, metadata={"hurstlib_claim": record}
    )


def _rounded(value: float) -> str:
    """Three significant digits, with their zeros; counts and large values whole."""
    return f"{value:,.0f}" if value.is_integer() or abs(value) >= 99.95 else f"{value:#.3g}"
