"""Rewrite a quiz as folded text.

As a code cell it would give its answers away in the viewers that cannot hide code.
"""

import re
from html import unescape

_QUESTION = re.compile(r'<div class="maf-question">\n<p>(.*?)</p>\n(.*?)\n</div>', re.DOTALL)
_ANSWER = re.compile(r"<summary>(.*?)</summary><p>(.*?)</p>", re.DOTALL)
_MATH = re.compile(r'<span class="math">\\\((.*?)\\\)</span>')
# Markdown must not read these as emphasis, as a link or as mathematics.
_LITERALS = {ord(sign): f"&#{ord(sign)};" for sign in "*_[\\"} | {ord("$"): "<span>$</span>"}


def plain_quiz(html: str) -> str:
    questions = [_question(*found) for found in _QUESTION.findall(html)]
    if not questions:
        raise ValueError("the quiz has no stored questions; run and save the notebook")
    return "\n\n<br>\n\n".join(questions)


def _question(question: str, answers: str) -> str:
    folds = [
        f"<details>\n<summary>{_text(answer)}</summary>\n\n> {_text(verdict)}\n\n</details>"
        for answer, verdict in _ANSWER.findall(answers)
    ]
    return "\n\n".join([_text(question), *folds])


def _text(html: str) -> str:
    pieces = _MATH.split(html)  # text and mathematics, in turn
    pieces[::2] = [text.translate(_LITERALS) for text in pieces[::2]]
    pieces[1::2] = [_math(escaped) for escaped in pieces[1::2]]
    return "".join(pieces)


def _math(escaped: str) -> str:
    # A bare < would open a tag.
    latex = unescape(escaped).replace("<", r"\lt ").replace(">", r"\gt ")
    return f"${latex.strip()}$"
