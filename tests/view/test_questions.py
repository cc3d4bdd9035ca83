import numpy as np
import pandas as pd
import pytest

import mafilters as maf
from mafilters import view

WEIGHTS = [0.2, 0.3, 0.5]


@pytest.mark.parametrize(
    ("expected", "answer", "verdict"),
    [
        (WEIGHTS, np.array(WEIGHTS) + 1e-9, "Correct."),
        (WEIGHTS, pd.Series(WEIGHTS), "Correct."),
        (maf.MovingAverage(WEIGHTS), tuple(WEIGHTS), "Correct."),
        (["2007-12", 3], [pd.Period("2007-12"), np.int64(3)], "Correct."),
        ("QL", "ql", "Correct."),
        ([np.nan, 1], [np.nan, 1], "Correct."),
        (WEIGHTS, [0.2, 0.3, 0.501], "Not yet. Hint."),
        (WEIGHTS, [0.2, 0.3, np.nan], "Not yet. Hint."),
        (WEIGHTS, [0.2, 0.3, "half"], "Not yet. Hint."),
        (1, print, "Not yet. Hint."),
        (WEIGHTS, [2, 3, 5], "Not yet. Rescale."),
        (WEIGHTS, WEIGHTS[::-1], "order is reversed"),
        ([1, 1, 1], 1, "has 3 value(s), and yours has 1"),
        (WEIGHTS, [], "yours has 0"),
        (WEIGHTS, [0.2, ..., 0.5], "No answer yet"),
        (WEIGHTS, None, "No answer yet"),
    ],
)
def test_a_check_gives_its_verdict(capsys, expected, answer, verdict):
    view.Check(expected, hint="Hint.", mistakes={"Rescale.": [2, 3, 5]})(answer)
    assert verdict in capsys.readouterr().out


def test_a_check_must_tell_its_mistakes_from_the_answer():
    with pytest.raises(ValueError, match="would be marked right"):
        view.Check(1, hint="Hint.", tolerance=0.1, mistakes={"Close.": 1.05})


@pytest.mark.parametrize(
    ("right", "wrong"),
    [({}, {"a": "b"}), ({"a": "b"}, {}), ({"a": "b"}, {"a": "c"}), ({"a": "b"}, {"c": " "})],
)
def test_a_question_needs_one_right_answer_and_explained_wrong_ones(right, wrong):
    with pytest.raises(ValueError, match="Why"):
        view.Question("Why?", right=right, wrong=wrong)


def test_the_right_answer_takes_every_place():
    answers = {"right": {"yes": "."}, "wrong": {"no": ".", "maybe": "."}}
    places = [list(view.Question(f"Q{n}", **answers).answers).index("yes") for n in range(300)]
    assert np.bincount(places, minlength=3).min() > 70


@pytest.mark.browser
def test_a_quiz_marks_only_what_is_chosen_and_text_stays_text(browser):
    question = view.Question(
        "Is <b>$5 less than $6?", right={"`a<b`": "Because."}, wrong={"Never": "<i>Think."}
    )
    page = browser.new_context(java_script_enabled=False, has_touch=True).new_page()
    page.set_content(view.Quiz(question)._repr_html_())
    assert "Is <b>$5 less than $6?" in page.inner_text("body")
    for _ in range(2):
        page.keyboard.press("Tab")  # passing over an answer does not choose it
    assert "Because" not in page.inner_text("body")
    page.locator("summary", has_text="Never").tap()
    assert "✗ No. <i>Think." in page.inner_text("body")
    assert "Because" not in page.inner_text("body")
    page.locator("summary code", has_text="a<b").click()
    assert "✓ Right. Because." in page.inner_text("body")
