import numpy as np
import pandas as pd
import pytest

import mafilters as maf
from mafilters.office.report import sentence

EXACT = {"ic": 0}


def draft_sentence(section, level=0.95):
    return sentence.draft_sentence(section.facts, section.revisions, level)


def test_a_draft_in_full(section, ramp, changes):
    newest = {"probability_rising": 0.8, "final_lower": 157.5, "final_upper": 160.5}
    made = section(ramp, smooth=EXACT, newest=newest, units="tonnes", changes=changes)
    # 159 / 158 = 1.0063, and 159 / 147 = 1.082.
    assert draft_sentence(made, level=0.9) == (
        "The trend of sales stood at 159.0 (tonnes) in December 2014. It is probably rising: the "
        "estimate is 0.63% higher than in November 2014, and the probability that the final "
        "figures will show a rise is 80%. The estimate is 8.2% higher than a year earlier. The "
        "figure is provisional: its final value is expected to lie between 157.5 and 160.5 (90% "
        "band). Neither the band nor the probability allows for revisions of the data or a new "
        "shock. The estimate for November 2014 is revised up from 157.0 to 158.0, mainly because "
        "of revised data."
    )


@pytest.mark.parametrize(
    ("slope", "probability", "verdict", "figure"),
    [
        (1, 1.0, "It is very likely rising", "rise is over 99%"),
        (1, 0.896, "It is very likely rising", "rise is 90%"),
        (1, 0.894, "It is probably rising", "rise is 89%"),
        (1, 0.69, "not yet clear", "rise is only 69%"),
        (1, 0.0, "not yet clear", "rise is under 1%"),
        (-1, 0.0, "It is very likely falling", "fall is over 99%"),
        (-1, 0.3, "It is probably falling", "fall is 70%"),
        (-1, 0.95, "not yet clear", "fall is only 5%"),
        (-1, np.nan, "cannot be judged", "no probability can be given"),
    ],
)
def test_the_wording_follows_the_probability(section, ramp, slope, probability, verdict, figure):
    newest = {"probability_rising": probability}
    text = draft_sentence(section(300 + slope * ramp, smooth=EXACT, newest=newest, data_releases=4))
    assert verdict in text
    assert figure in text
    assert ("rising" in text or "falling" in text) == verdict.startswith("It is")


@pytest.mark.parametrize(
    ("probability", "figure"),
    [(0.999, "over 90%"), (0.91, "over 90%"), (0.9, "90%"), (0.1, "only 10%"), (0.01, "under 10%")],
)
@pytest.mark.parametrize("releases", [0, 3])
def test_no_near_certainty_until_revisions_are_known(section, ramp, probability, figure, releases):
    newest = {"probability_rising": probability}
    made = section(ramp, smooth=EXACT, newest=newest, data_releases=releases)
    assert f"rise is {figure}." in draft_sentence(made)


@pytest.mark.parametrize(
    ("low", "high", "written"),
    [
        (158.99, 159.01, "158.9 and 159.1"),
        (159.0, 159.01, "159.0 and 159.1"),
        (158.96, 158.99, "158.9 and 159.0"),
        (158.94, 159.01, "158.9 and 159.0"),
    ],
)
def test_rounding_leaves_a_band_its_width(section, ramp, low, high, written):
    made = section(ramp, smooth=EXACT, newest={"final_lower": low, "final_upper": high})
    assert f"lie between {written} (" in draft_sentence(made)


def test_a_step_is_not_called_growth(section, ramp):
    ramp["2014-12":] += 50
    shifted = EXACT | {"level_shifts": ["2014-12"]}
    text = draft_sentence(section(ramp, smooth=shifted, newest={"probability_rising": 1.0}))
    assert "32.3% higher than in November 2014, but a level shift is declared" in text
    assert "a year earlier, including the level shift of December 2014" in text
    assert "rising" not in text
    assert "probability" not in text


@pytest.mark.parametrize(("date", "within"), [("2014-01", True), ("2013-12", False)])
def test_the_year_includes_only_the_steps_after_its_base(section, ramp, date, within):
    text = draft_sentence(section(ramp, smooth={"level_shifts": [date]}))
    assert ("including the level shift" in text) == within


def test_a_yearly_change_is_qualified_if_its_own_band_holds_zero(section, sales):
    verdicts = []
    for over_the_year in np.linspace(-3, 3, 13):
        y = sales + (over_the_year - sales.diff(12).iloc[-1]) * np.arange(60) / 12
        lower, upper = maf.smooth(y, length=13).change_band(over=12, level=0.8)
        verdicts.append("revision could reverse" in draft_sentence(section(y), level=0.8))
        assert verdicts[-1] == (lower.iloc[-1] <= 0 <= upper.iloc[-1])
    assert any(verdicts) and not all(verdicts)


def test_a_draft_says_when_revised_data_are_taken_in(section, sales):
    text = draft_sentence(section(sales, data_releases=24))
    assert "The band and the probability allow for revisions of the data, but not for a" in text


@pytest.mark.parametrize(
    ("scale", "shift", "units", "level", "move"),
    [
        (1, -130, None, "29.0", "1.0 higher"),  # it crosses zero
        (-1, 0, None, "-159.0", "1.0 lower"),
        (0.1, 0, "%", "15.90%", "0.10 percentage points higher"),
        (1e3, 0.4, None, "159,000", "0.63% higher"),
        (1e9, 12345, None, "159,000,000,000", "0.63% higher"),
        (1e-12, 0, None, "1.590e-10", "0.63% higher"),
        (1e-3, 5000, None, "5,000.1590", "less than 0.01% higher"),
        (0, 7, None, "7.00", "the same as"),
    ],
)
def test_digits_and_moves_suit_the_series(section, ramp, scale, shift, units, level, move):
    text = draft_sentence(section(scale * ramp + shift, smooth=EXACT, units=units))
    assert f"stood at {level} in" in text
    assert f"is {move}" in text


@pytest.mark.parametrize(
    ("dates", "words", "yearly"),
    [
        (pd.period_range(end="2024Q3", periods=60, freq="Q"), "in the third quarter of 2024", True),
        (pd.period_range(end="2024Q3", periods=60, freq="Q-MAR"), "in 2024Q3", True),
        (pd.period_range(end="2024", periods=60, freq="Y"), "in 2024", False),
        (
            pd.period_range(end="2024-03-01", periods=60, freq="W"),
            "in the week ending 3 March 2024",
            False,
        ),
        (pd.period_range(end="2024-03-01", periods=60, freq="D"), "on 1 March 2024", False),
    ],
)
def test_dates_are_in_words(section, ramp, dates, words, yearly):
    text = draft_sentence(section(ramp.set_axis(dates), smooth=EXACT))
    assert f"stood at 159.0 {words}." in text
    assert ("a year earlier" in text) == yearly


def test_an_absent_date_is_still_the_date_before(section, ramp):
    text = draft_sentence(section(ramp.drop(ramp.index[-2]), smooth=EXACT))
    assert "0.63% higher than in November 2014" in text


def test_what_is_missing_is_said(section, ramp, sales):
    short = "no range can be given for its final value (the series is too short to show how it"
    assert short in draft_sentence(section(sales[:9], smooth={"length": 9}))
    lost = section(ramp, smooth=EXACT | {"length": 5, "outliers": ["2014-12"]})
    assert draft_sentence(lost) == (
        "The trend of sales cannot be estimated for December 2014. "
        "The last estimate, for November 2014, is 158.0, and is provisional."
    )
