"""Questions that mark themselves."""

import re
import zlib
from collections.abc import Mapping
from html import escape

from mafilters.view.page import asset

_LETTERS = "abcdefgh"


class Question:
    """A question with one right answer.

    ``right`` and ``wrong`` give, for each answer, the explanation that the reader gets on choosing
    it. Any of the texts may hold ``$mathematics$`` and code between backticks.
    """

    def __init__(self, text: str, *, right: Mapping[str, str], wrong: Mapping[str, str]) -> None:
        explained = {**right, **wrong}
        if len(right) != 1 or not 1 <= len(wrong) == len(explained) - 1 < len(_LETTERS):
            raise ValueError(
                f"{text!r} needs one right answer, and 1 to {len(_LETTERS) - 1} other, wrong ones"
            )
        if not all(why.strip() for why in explained.values()):
            raise ValueError(f"an answer to {text!r} has no explanation; give one for each")
        self.text, self.right = text, next(iter(right))
        # The order must not give the answer away, nor change from one run to the next.
        order = sorted(explained, key=lambda answer: zlib.crc32(f"{answer}{text}".encode()))
        self.answers = {answer: explained[answer] for answer in order}


class Quiz:
    """Some questions. Make it the last line of a notebook cell.

    Each answer is a fold of plain HTML, so it needs neither a kernel nor a script. In print,
    the explanations follow the last question.
    """

    def __init__(self, *questions: Question) -> None:
        self._questions = questions

    def __repr__(self) -> str:
        return f"<Quiz: {len(self._questions)} questions>"

    def _repr_html_(self) -> str:
        asked, key = [], []
        for number, question in enumerate(self._questions, start=1):
            folds = []
            for letter, (answer, why) in zip(_LETTERS, question.answers.items(), strict=False):
                right = answer == question.right
                verdict = f"<b>{'✓ Right.' if right else '✗ No.'}</b> {_marked_up(why)}"
                folds.append(
                    f'<details class="maf-{"right" if right else "wrong"}">'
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
        if found[1] is not None:
            return f"<code>{found[1]}</code>"
        return rf'<span class="math">\({found[2]}\)</span>'

    return re.sub(r"`([^`]+)`|\$(?=\S)([^$]+)(?<=\S)\$", tagged, escape(text))
