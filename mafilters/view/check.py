"""Tell a student whether the answer to an exercise is right."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from mafilters.filters import MovingAverage


class Check:
    """Call it with an answer, and it prints a verdict.

    Parameters
    ----------
    expected
        The right answer: a number, a text, a date, a list or Series of them, or a filter,
        which stands for its weights.
    hint
        What to say after a wrong answer.
    tolerance
        How far a number may be from the right one.
    mistakes
        For each likely wrong answer, what to say instead of the hint: ``{message: answer}``.

    Examples
    --------
    >>> from mafilters import view
    >>> check = view.Check(0.2, hint="Square the weights.", mistakes={"That is their sum.": 1})
    >>> check(1)
    Not yet. That is their sum.
    >>> check(5 * 0.2**2)
    Correct.
    """

    def __init__(
        self,
        expected: Any,
        *,
        hint: str,
        tolerance: float = 1e-6,
        mistakes: Mapping[str, Any] | None = None,
    ) -> None:
        self._expected = _items(expected)
        self._hint = hint
        self._tolerance = tolerance
        self._mistakes = {message: _items(wrong) for message, wrong in (mistakes or {}).items()}
        for message, wrong in self._mistakes.items():
            if self._same(wrong, self._expected):
                raise ValueError(f"the mistake {message!r} would be marked right; lower tolerance")

    def __call__(self, answer: Any) -> None:
        """Print whether an answer is right.

        Parameters
        ----------
        answer
            The student's answer. If it holds ``...`` or None, it counts as not yet given.
        """
        print(self._verdict(_items(answer)))

    def _verdict(self, given: list[Any]) -> str:
        if any(item is ... or item is None for item in given):
            return "No answer yet. Replace each ... with your own code, and run the cell again."
        if self._same(given, self._expected):
            return "Correct."
        for message, wrong in self._mistakes.items():
            if self._same(given, wrong):
                return f"Not yet. {message}"
        if len(given) != len(self._expected):
            counts = f"The answer has {len(self._expected)} value(s), and yours has {len(given)}."
            return f"Not yet. {counts} {self._hint}"
        if self._same(given[::-1], self._expected):
            return "Not yet. The values are right, but their order is reversed."
        return f"Not yet. {self._hint}"

    def _same(self, given: list[Any], wanted: list[Any]) -> bool:
        return len(given) == len(wanted) and all(map(self._matches, given, wanted))

    def _matches(self, given: Any, wanted: Any) -> bool:
        if isinstance(given, int | float | complex) and isinstance(wanted, int | float | complex):
            return bool(np.isclose(given, wanted, rtol=0, atol=self._tolerance, equal_nan=True))
        return str(given).strip().casefold() == str(wanted).casefold()


def _items(answer: Any) -> list[Any]:
    """Flatten an answer to plain Python values."""
    if isinstance(answer, MovingAverage):
        answer = answer.weights
    if isinstance(answer, pd.Series | pd.DataFrame | pd.Index):
        answer = answer.to_numpy()
    if isinstance(answer, np.ndarray | np.generic):
        answer = answer.tolist()
    if isinstance(answer, list | tuple | range):
        return [item for part in answer for item in _items(part)]
    return [answer]
