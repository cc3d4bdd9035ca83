"""Questions that mark themselves."""

import re
import zlib
from collections.abc import Mapping
from html import escape

from mafilters.view.page import asset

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
            raise ValueError(
                f"{text!r} needs one right answer, and 1 to {most_wrong} other, wrong ones"
            )
        if not all(why.strip() for why in explained.values()):
            raise ValueError(f"an answer to {text!r} has no explanation; give one for each")
        self.text = text
        self.right = next(iter(right))
        # The order must not give the answer away, nor change from one run to the next.
        order = sorted(explained, key=lambda answer: zlib.crc32(f"{answer}{text}".encode()))
        self.answers = {answer: explained[answer] for answer in order}


class Quiz:
    """Some questions. Make it the last line of a notebook cell.

    Each answer is a fold of plain HTML, so it needs neither a kernel nor a script. In print,
    the explanations follow the last question.

    Parameters
    ----------
    *questions
        Each a ``Question``. They are numbered in this order.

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
                verdict = f"<b>{mark}</b> {_marked_up(why)}"
                folds.append(
                    f'<details class="{style}">'
                    f"<summary>({letter}) {_marked_up(answer)}</summary><p>{verdict}</p></details>"
                )
                key.append(f"<p>{number}({letter}) {verdict}</p>")
            heading = f"<p><b>{number}.</b> {_marked_up(question.text)}</p>"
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


def _marked_up(text: str) -> str:
    def tagged(found: re.Match[str]) -> str:
        if found["code"] is not None:
            return f"<code>{found['code']}</code>"
        return rf'<span class="math">\({found["math"]}\)</span>'

    return _CODE_OR_MATH.sub(tagged, escape(text))
