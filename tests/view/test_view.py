import numpy as np
import pandas as pd
import pytest
from formulas import close

import mafilters as maf
from mafilters import view
from mafilters.view.browser import Packer
from mafilters.view.figures import figure
from mafilters.view.trend_panels import fit_panels, table_panel


def ramp(slope, label="ramp"):
    return [view.Panel([view.line([0, 1, 2], slope * np.arange(3), label=label)]), f"slope {slope}"]


def test_a_fit_draws_its_provisional_points_apart(sales, figures):
    fit = maf.smooth(sales.rename("cost in $ and $_"), length=13)
    figure = fit.plot(last=20)
    figure.canvas.draw()  # a name read as mathematics would fail here
    _, settled, provisional = (curve.get_ydata() for curve in figure.axes[0].lines)
    close(settled[:14], fit.trend[-20:-6])
    close(provisional[13:], fit.trend[-7:])
    assert np.isnan(settled[14:]).all()


def test_a_fit_draws_its_shocks_and_its_band(sales, figures):
    sales["2012-06"] += 40
    shocks = {"outliers": ["2014-03"], "level_shifts": ["2013-02"], "breaks": ["2011-04"]}
    fit = maf.smooth(sales, length=9, robust=True, **shocks)
    for panel in (fit_panels(fit, None)[0], table_panel(fit, 60)):
        layers = {layer.label: layer for layer in panel.layers}
        close(layers["outlier"].y, [sales["2014-03"]])
        assert sales["2012-06"] in layers["down-weighted"].y
        marks = {str(date): label for date, label in panel.marks.items()}
        assert marks == {"2013-02": "level shift", "2011-04": "break"}
        close(layers["95% revision band"].other[-4:], fit.revision_band()[1][-4:])
    assert [text.get_text() for text in fit.plot(last=24).axes[0].texts] == [" level shift"]


@pytest.mark.parametrize("thing", [maf.henderson(13), maf.musgrave(13), maf.musgrave(1)])
def test_filters_draw_gain_delay_and_weights(thing, figures):
    titles = [axes.get_title("left") for axes in thing.plot().axes]
    assert titles == ["Gain", "Delay in periods", "Weights"]


def test_arrays_and_frames_plot(sales, figures):
    assert len(maf.smooth(sales.to_numpy()).plot().axes) == 1
    assert len(maf.smooth(pd.DataFrame({"a": sales, "b": sales[9:]})).plot().axes) == 2


def test_packing_keeps_values_finer_than_a_pixel_and_stores_them_once():
    y, packer = 137_000 + np.random.default_rng(0).normal(size=50), Packer()
    for _ in range(2):
        packer.picture([view.Panel([view.line(np.arange(50), y)])])
    (stored,) = (item for item in packer.pool if len(item) == 50 and item[0] > 1)
    close(stored, y, np.ptp(y) / 1000)


def test_the_live_widget_calls_the_function():
    slider, picture = view.Explorer(ramp, slope=view.Slider("Slope", [1, 2, 5]))._widget().children
    slider.index = 2
    assert picture.picture["state"]["note"] == "slope 5"
    assert [0, 5, 10] in picture.picture["pool"]


@pytest.mark.browser
def test_the_page_shows_the_state_chosen_and_text_stays_text(browser):
    labels = ["ramp", "</script><b>x"]
    controls = {"slope": view.Slider("Slope", [1, 2, 5]), "label": view.Choice("Name", labels)}
    page = browser.new_page()
    page.set_content(view.Explorer(ramp, **controls).to_html())
    page.get_by_role("slider").press("End")
    page.get_by_role("combobox").select_option("1")
    for _ in range(3):
        page.locator(".maf-plot").press("ArrowRight")
    assert page.locator(".maf-readout").inner_text() == "2\n</script><b>x: 10"


def test_matplotlib_draws_every_kind_of_layer(figures):
    layers = [
        view.path([0, 1, 0], [0, 0, 1], arrow=True),
        view.stems([2], [3], base=1),
        view.points([1, 0], [1, 2], sizes=[4, 1], hollow=True),
        view.text(1, 1, "$5 and $6", side="left"),
    ]
    plain = view.Panel(layers, spans={(0, 1): "here"}, x_ticks={0: "a", 2: "b"}, wide=True)
    drawn = figure([plain, view.Panel(layers, diagram=True), view.Panel(layers)])
    drawn.canvas.draw()
    first, diagram, _ = drawn.axes
    assert first.lines[0].get_xdata().tolist() == [0, 1, 0]
    assert first.collections[0].get_segments()[0].tolist() == [[2, 1], [2, 3]]
    small, large = first.collections[1].get_sizes()  # in the order of x
    assert large == 4 * small
    assert {"$5 and $6", "here"} <= {words.get_text() for words in first.texts}
    assert [tick.get_text() for tick in first.get_xticklabels()] == ["a", "b"]
    assert first.get_position().width > 1.5 * diagram.get_position().width
    assert not diagram.axison


def test_tables_show_no_negative_zero():
    assert view.table({"a": [-1e-17, np.nan]})["a"].to_list() == ["0.000", ""]


def test_refuses_bad_controls():
    with pytest.raises(ValueError, match="start=7"):
        view.Slider("x", [1, 2], start=7)
    with pytest.raises(ValueError, match="states"):
        view.Explorer(ramp, slope=view.Slider("x", range(9999))).to_html()
