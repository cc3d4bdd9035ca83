"""Questions that mark themselves: a ``Quiz`` of choices, and the ``Check`` of a coding exercise."""

import re
import zlib
from collections.abc import Mapping
from html import escape
from typing import Any

import numpy as np
import pandas as pd

from mafilters._messages import InputError
from mafilters.filters import MovingAverage
from mafilters.view.browser import asset

_LETTERS = "abcdefgh"
# Mathematics has no space just inside its dollar signs, so that "$5 or $6" stays plain text.
_CODE_OR_MATH = re.compile(r"`(?P<code>[^`]+)`|\$(?=\S)(?P<math>[^$]+)(?<=\S)\$")


class Question:
    """A question with one right answer, for a ``Quiz``.

    Any of the texts may hold ``$mathematics$`` and code between backticks. The answers are
    shuffled, in the same way on every run.

    Parameters
    ----------
    text
        The question.
    right
        The right answer, and the explanation that the reader gets on choosing it:
        ``{answer: explanation}``.
    wrong
        From one to seven wrong answers, each with its explanation, in the same form.

    Examples
    --------
    >>> from mafilters import view
    >>> question = view.Question(
    ...     "What must the weights sum to, to preserve a constant?",
    ...     right={"One": "The constant is multiplied by their sum."},
    ...     wrong={"Zero": "That would remove the constant."},
    ... )
    >>> question.answers["Zero"]
    'That would remove the constant.'
    """

    def __init__(self, text: str, *, right: Mapping[str, str], wrong: Mapping[str, str]) -> None:
        explained = {**right, **wrong}
        most_wrong = len(_LETTERS) - 1
        right_and_wrong = any(answer in wrong for answer in right)
        if len(right) != 1 or not 1 <= len(wrong) <= most_wrong or right_and_wrong:
            raise InputError(
                f"{text!r} needs one right answer, and 1 to {most_wrong} other, wrong ones"
            )
        if not all(why.strip() for why in explained.values()):
            raise InputError(f"an answer to {text!r} has no explanation", hint="give one for each")
        self.text = text
        self.right = next(iter(right))
        # The order must not give the answer away, nor change from one run to the next.
        order = sorted(explained, key=lambda answer: zlib.crc32(f"{answer}{text}".encode()))
        self.answers = {answer: explained[answer] for answer in order}


class Quiz:
    """Some questions. Make it the last line of a notebook cell.

    Each answer unfolds its explanation in plain HTML, with neither a kernel nor a script. In
    print, the explanations follow the last question.

    Parameters
    ----------
    *questions
        Each a ``Question``. They are numbered in this order.

    See Also
    --------
    Check : Mark an answer that the student computes.

    Examples
    --------
    >>> from mafilters import view
    >>> lost = view.Question(
    ...     "How many dates at each end does a centred 5-term filter miss?",
    ...     right={"2": "It needs two observations on each side."},
    ...     wrong={"4": "That counts both ends."},
    ... )
    >>> late = view.Question(
    ...     "How late is the mean of the last 3 months?",
    ...     right={"1 month": "That is the middle of its window."},
    ...     wrong={"2 months": "Only the oldest observation is so late."},
    ... )
    >>> view.Quiz(lost, late)
    <Quiz: 2 questions>
    """

    def __init__(self, *questions: Question) -> None:
        self._questions = questions

    def __repr__(self) -> str:
        return f"<Quiz: {len(self._questions)} questions>"

    def _repr_html_(self) -> str:
        asked = []
        key = []
        for number, question in enumerate(self._questions, start=1):
            folds = []
            for letter, (answer, why) in zip(_LETTERS, question.answers.items(), strict=False):
                if answer == question.right:
                    style, mark = "maf-right", "✓ Right."
                else:
                    style, mark = "maf-wrong", "✗ No."
                verdict = f"<b>{mark}</b> {_as_html(why)}"
                folds.append(
                    f'<details class="{style}">'
                    f"<summary>({letter}) {_as_html(answer)}</summary><p>{verdict}</p></details>"
                )
                key.append(f"<p>{number}({letter}) {verdict}</p>")
            heading = f"<p><b>{number}.</b> {_as_html(question.text)}</p>"
            asked.append("\n".join(['<div class="maf-question">', heading, *folds, "</div>"]))
        return "\n".join([
            # Without this attribute JupyterLab takes the Enter key for itself.
            '<div class="maf-quiz" data-lm-suppress-shortcuts="true">',
            f"<style>{asset('quiz.css')}</style>",
            *asked,
            '<details class="maf-answers"><summary>All the answers</summary>',
            *key,
            "</details></div>",
        ])  # fmt: skip


def _as_html(text: str) -> str:
    def tagged(found: re.Match[str]) -> str:
        if found["code"] is not None:
            return f"<code>{found['code']}</code>"
        return rf'<span class="math">\({found["math"]}\)</span>'

    return _CODE_OR_MATH.sub(tagged, escape(text))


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

    Raises
    ------
    ValueError
        One of the ``mistakes`` is within ``tolerance`` of the right answer.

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
        self._expected = _flattened(expected)
        self._hint = hint
        self._tolerance = tolerance
        self._mistakes = {message: _flattened(wrong) for message, wrong in (mistakes or {}).items()}
        for message, wrong in self._mistakes.items():
            if self._same(wrong, self._expected):
                raise InputError(
                    f"the mistake {message!r} would be marked right", hint="lower tolerance"
                )

    def __call__(self, answer: Any) -> None:
        """Print whether an answer is right.

        Parameters
        ----------
        answer
            The student's answer. If it holds ``...`` or None, it counts as not yet given.
        """
        print(self._verdict(_flattened(answer)))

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


def _flattened(answer: Any) -> list[Any]:
    """Flatten an answer to plain Python values."""
    if isinstance(answer, MovingAverage):
        answer = answer.weights
    if isinstance(answer, pd.Series | pd.DataFrame | pd.Index):
        answer = answer.to_numpy()
    if isinstance(answer, np.ndarray | np.generic):
        answer = answer.tolist()
    if isinstance(answer, list | tuple | range):
        return [item for part in answer for item in _flattened(part)]
    return [answer]
