import numpy as np
import pandas as pd
import pytest
from formulas import close

import mafilters as maf
from mafilters import view

Y = pd.Series([10.0, 15, 11, 16, 12])
MEAN = maf.MovingAverage.simple(3)
SET = maf.FilterSet(MEAN, ends=[maf.MovingAverage.simple(2, past=1)])


def layer(panel, label):
    return next(layer for layer in panel.layers if layer.label == label)


@pytest.mark.parametrize(
    ("filters", "options", "estimate", "weights"),
    [
        (MEAN, {"at": 2}, 14, {1: 1 / 3, 2: 1 / 3, 3: 1 / 3}),
        (SET, {"at": 4}, 14, {3: 0.5, 4: 0.5}),
        (SET, {"at": 4, "forecasts": [8]}, 12, {3: 1 / 3, 4: 1 / 3, 5: 1 / 3}),
    ],
)
def test_the_window_shows_the_weights_that_give_its_estimate(filters, options, estimate, weights):
    series, below = view.window_panels(Y, filters, **options)
    close(layer(series, "estimate").y, [estimate])
    stems = [layer for layer in below.layers if layer.kind == "stems"]
    close(np.concatenate([layer.x for layer in stems]), list(weights))
    close(np.concatenate([layer.y for layer in stems]), list(weights.values()))
    assert list(series.spans) == [(min(weights) - 0.5, max(weights) + 0.5)]
    assert series.x_limits() == below.x_limits()


def test_rivals_use_no_later_data_than_they_had():
    options = {"final": MEAN, "start": 1, "stop": 3}
    first_estimates = view.turn_panel(Y, {"set": SET}, **options)
    close(layer(first_estimates, "set").y, [12.5, 13, 13.5])
    vintage = view.turn_panel(Y, {"set": SET}, known=2, **options)
    close(layer(vintage, "set").y, [12, 13])
    close(layer(vintage, "observed").y, [15, 11])
    close(layer(vintage, "final trend").y, [12, 14, 13])


@pytest.mark.parametrize(
    ("y", "at", "message"),
    [
        (Y, 4, "runs off the data"),
        (Y, 0, "runs off the data"),
        (Y, 9, "not one date"),
        (Y.drop(1), 3, "skips a date"),
        (Y.set_axis(list("abcde")), "c", "periods or integers"),
        (Y.set_axis(pd.period_range("2020-01", periods=5, freq="M")), "2020", "not one date"),
    ],
)
def test_refuses_a_window_that_cannot_be_drawn(y, at, message):
    with pytest.raises(ValueError, match=message):
        view.window_panels(y, MEAN, at=at)
