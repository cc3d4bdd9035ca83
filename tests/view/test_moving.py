"""Play and drag, in a real browser: by mouse, by touch and by keyboard."""

import numpy as np
import pandas as pd
import pytest
from formulas import close
from playwright.sync_api import expect

import mafilters as maf
from mafilters import view

SERIES = pd.Series(
    np.random.default_rng(0).uniform(3, 7, 16), pd.period_range("2020-01", periods=16, freq="M")
)
PLACES = {(x, y): (x, y) for x in range(3) for y in range(3)}
WRITTEN = """() => {
  window.written = {};
  const write = CanvasRenderingContext2D.prototype.fillText;
  CanvasRenderingContext2D.prototype.fillText = function (words, x, y) {
    written[words] = [x, y, this.measureText(words).width];
    write.call(this, words, x, y);
  };
}"""


def smoothed(y, method="musgrave"):
    trend = maf.smooth(y, method=method, length=9).trend
    layers = [view.points(y, drag=True), view.line(trend, label="trend")]
    return [view.Panel(layers, y_range=(0, 10)), view.Number("Last", trend.iloc[-1], decimals=8)]


def picked(spot):
    dot = view.points([spot[0]], [spot[1]], drag=True)
    return [view.Panel([dot], x_range=(-1, 3), y_range=(-1, 3), diagram=True), str(spot)]


@pytest.fixture
def show(browser):
    context, faults = (
        browser.new_context(has_touch=True, viewport={"width": 400, "height": 500}),
        [],
    )

    def open_page(explorer, before="0"):
        page = context.new_page()
        page.on("pageerror", lambda error: faults.append(error))
        page.evaluate(before)
        page.set_content(explorer.to_html() + '<div style="height: 2000px"></div>')
        return page

    yield open_page
    context.close()
    assert not faults


def middle(handle):
    box = handle.bounding_box()
    return np.array([box["x"] + box["width"] / 2, box["y"] + box["height"] / 2])


def by_mouse(page, start, shift):
    page.mouse.move(*start)
    page.mouse.down()
    page.mouse.move(*(start + shift), steps=3)
    page.mouse.up()


def by_touch(page, start, shift):
    session = page.context.new_cdp_session(page)
    for kind, share in [("touchStart", 0), ("touchMove", 0.5), ("touchMove", 1)]:
        x, y = start + share * np.array(shift)
        session.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": [{"x": x, "y": y}]})
    session.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})


def observations(page):
    values = page.locator(".maf-handle").evaluate_all("all => all.map(h => Number(h.ariaValueNow))")
    return pd.Series(values, SERIES.index)


def trend_on_the_page(page):
    values = []
    for _ in SERIES:
        page.locator(".maf-plot").press("ArrowRight")
        values.append(float(page.locator(".maf-readout").inner_text().split("trend: ")[1]))
    return values


@pytest.mark.browser
@pytest.mark.parametrize("pull", [by_mouse, by_touch])
def test_a_dragged_trend_equals_the_librarys(show, pull):
    methods = view.Choice("Method", ["musgrave", "daf"])
    page = show(view.Explorer(smoothed, y=view.Drag(SERIES), method=methods))
    handles = page.locator(".maf-handle")
    for at, shift in [(15, (0, 40)), (3, (25, -40))]:  # sideways, the same dot stays in hand
        start = middle(handles.nth(at))
        pull(page, start, shift)
        close(middle(handles.nth(at)), start + (0, shift[1]), 1)
    moved = observations(page)
    assert np.flatnonzero((moved - SERIES).abs() > 1e-6).tolist() == [3, 15]
    assert page.evaluate("scrollY") == 0

    for position, method in enumerate(methods.values):  # the changes outlast another control
        page.get_by_role("combobox").select_option(str(position))
        expected = maf.smooth(moved, method=method, length=9).trend
        close(float(page.locator(".maf-number b").inner_text()), expected.iloc[-1], 1e-8)
        close(trend_on_the_page(page), expected, 1e-5)  # the read-out has six digits

    page.get_by_role("button", name="Reset").click()
    close(observations(page), SERIES, 1e-9)


@pytest.mark.browser
def test_the_keyboard_moves_an_observation_as_far_as_the_axis(show):
    page = show(view.Explorer(smoothed, y=view.Drag(SERIES)))
    for key in ["Tab", "Tab", "ArrowUp", "ArrowUp", "ArrowLeft", *["ArrowDown"] * 50]:
        page.keyboard.press(key)
    close(observations(page), [*SERIES[:-2], 0, SERIES.iloc[-1] + 0.5], 1e-9)


@pytest.mark.browser
def test_a_finger_beside_the_dots_scrolls_the_page(show):
    page = show(view.Explorer(smoothed, y=view.Drag(SERIES)))
    box = page.locator(".maf-plot").bounding_box()
    by_touch(page, np.array([200, box["y"] + box["height"] - 30]), (0, -120))
    page.wait_for_function("scrollY > 0")
    close(observations(page), SERIES, 1e-9)


@pytest.mark.browser
@pytest.mark.parametrize("pull", [by_mouse, by_touch])
def test_a_picked_dot_stops_at_the_nearest_place(show, pull):
    page = show(view.Explorer(picked, spot=view.Pick("Spot", PLACES, start=(1, 1))))
    handle, note = page.locator(".maf-handle"), page.locator(".maf-note")
    start = middle(handle)
    handle.press("ArrowRight")
    expect(note).to_have_text("(2, 1)")
    handle.press("ArrowUp")
    expect(note).to_have_text("(2, 2)")
    across, down = middle(handle) - start
    close(across, -down, 0.1)  # a diagram has one scale
    pull(page, middle(handle), (-2.3 * across, 0.7 * across))
    expect(note).to_have_text("(0, 1)")


@pytest.mark.browser
def test_play_steps_pauses_stops_at_the_end_and_starts_again(show):
    def draw(step):
        return [view.Panel([view.points([0], [step])]), f"step {step}"]

    page = show(view.Explorer(draw, step=view.Play("Step", range(5), seconds=1)))
    page.clock.install(time=0)
    page.clock.pause_at(3600)
    button, note = page.locator(".maf-play"), page.locator(".maf-note")

    def after(seconds):
        page.clock.run_for(1000 * seconds)
        return note.inner_text(), button.inner_text()

    assert after(3) == ("step 0", "Play")
    button.press("Enter")
    assert after(1) == ("step 2", "Pause")
    button.tap()
    assert after(3) == ("step 2", "Play")
    button.click()
    assert after(9) == ("step 4", "Play")
    button.click()
    assert after(1) == ("step 1", "Pause")
    page.get_by_role("slider").press("Home")  # taking the slider stops it
    assert after(3) == ("step 0", "Play")


@pytest.mark.browser
def test_labels_lie_beside_their_own_curves_and_apart(show):
    heights = {"top": 9, "upper twin": 5.1, "lower twin": 4.9}
    layers = [view.line([0, 9], [y, y], label=name) for name, y in heights.items()]
    layers.append(view.points([1], [1], label="a dot", drag=True))
    panel = view.Panel(layers, y_range=(0, 10))
    page = show(view.Explorer(lambda spot: [panel], spot=view.Pick("Spot", PLACES)), WRITTEN)
    written = page.evaluate("written")
    ticks = {10: written["10"][1], 0: written["0"][1]}  # "0" is written last on the vertical axis
    for name, height in {**heights, "a dot": 1}.items():
        expected = np.interp(height, [0, 10], [ticks[0], ticks[10]])
        assert abs(written[name][1] - expected) < 20
    (x1, y1, width1), (x2, y2, width2) = written["upper twin"], written["lower twin"]
    assert abs(y1 - y2) >= 14 or x1 + width1 < x2 or x2 + width2 < x1


@pytest.mark.browser
@pytest.mark.parametrize(
    ("first", "last", "ticks"),
    [
        ("2016Q2", "2017Q3", ["2016 Q3", "2017 Q1", "2017 Q3"]),
        ("2000-11", "2001-09", ["Jan 2001", "Apr 2001", "Jul 2001"]),
        ("1959-02", "2019-12", ["1960", "1980", "2000", "2020"]),
    ],
)
def test_ticks_fall_on_whole_periods(show, first, last, ticks):
    dates = pd.period_range(pd.Period(first), pd.Period(last))
    panel = view.Panel([view.line(dates, np.zeros(len(dates)))])
    page = show(view.Explorer(lambda _: [panel], _=view.Slider("x", [0, 1])), WRITTEN)
    assert sorted(
        words
        for words in page.evaluate("written")
        if len(words.strip("-")) > 3 and "." not in words
    ) == sorted(ticks)


def test_with_a_kernel_the_page_steps_the_control_and_holds_every_place():
    def draw(step, spot):
        return [*picked(spot), f"step {step}"]

    controls = {"step": view.Play("Step", range(3)), "spot": view.Pick("Spot", PLACES)}
    slider, picture = view.Explorer(draw, **controls)._widget().children
    picture._handle_custom_msg({"control": 0, "position": 2}, [])
    assert slider.index == 2
    notes = [state["note"] for state in picture.picture["state"]["states"]]
    assert notes == [f"{spot} step 2" for spot in PLACES]


def in_logs(y):
    return [view.Panel([view.points(y, drag=True), view.line(np.log(y.abs() + 1))])]


@pytest.mark.parametrize(
    ("draw", "message"),
    [
        (in_logs, "not linear"),
        (lambda y: [*smoothed(y), f"Mean {y.mean()}"], "as a Number"),
        (lambda y: [view.Panel([view.points(y, drag=True)], marks={y.idxmax(): ""})], "mark"),
        (lambda y: [view.Panel([view.points(y)])], "nothing to hold"),
        (lambda y: [view.Panel([view.points(2 * y, drag=True)])], "observations themselves"),
    ],
)
def test_refuses_a_picture_that_the_page_would_move_wrongly(draw, message):
    with pytest.raises(ValueError, match=message):
        view.Explorer(draw, y=view.Drag(SERIES)).to_html()


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: view.Drag(np.zeros(500)), "1 to 120"),
        (lambda: view.Drag([1, np.nan]), "values"),
        (lambda: view.Play("x", [1, 2], seconds=0), "duration"),
        (lambda: view.Pick("x", {"a": 1, "b": 2}), "not pairs"),
        (lambda: view.Explorer(picked, a=view.Drag([1]), b=view.Drag([1])), "one Drag"),
        (lambda: view.points([0], [0], sizes=-1), "areas"),
        (lambda: view.text([0, 1], [0, 1], ["a"]), "one for each"),
    ],
)
def test_refuses_bad_controls_and_layers(make, message):
    with pytest.raises(ValueError, match=message):
        make()
