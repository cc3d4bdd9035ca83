"""The upload widget, with this file in the browser's part."""

import numpy as np
import pytest
from formulas import close

import mafilters as maf
from mafilters import view
from mafilters.smoothing.catalogue import METHODS
from mafilters.view import live_widgets


class Page:
    def __init__(self):
        self.upload = view.Upload()
        self.button, self.message, self.result = self.upload._widget().children
        self.requests = []
        self.button.send = self.requests.append

    def tell(self, message, *pieces):
        self.button._handle_custom_msg(message, [memoryview(piece) for piece in pieces])

    def choose(self, content, name="first"):
        self.tell({"id": name, "size": len(content)})
        self.answer(content, name)

    def answer(self, content, name):
        while not (request := self.requests[-1]).get("done"):
            self.tell({"id": name}, content[request["start"] : request["stop"]])

    def shows_nothing(self):
        return self.upload.data is None and self.upload.fit is None and not self.result.children


@pytest.fixture
def page(sales, monkeypatch):
    """A page that already shows the trend of a file, which came in many pieces."""
    monkeypatch.setattr(live_widgets, "PIECE_BYTES", 100)
    made = Page()
    made.choose(sales.to_csv().encode())
    assert len(made.requests) > 10 and not made.shows_nothing()
    return made


def test_a_file_is_smoothed(page, sales):
    page.result.children[0].children[2].index = 3
    close(page.upload.fit.trend, maf.smooth(sales, length=9).trend)


def test_a_fault_is_shown_as_text(page):
    page.choose(b"d,x\n2020-01,1\n2020-02,<b>\n2020-03,3\n")
    assert "&lt;b&gt;" in page.message.value
    assert page.upload.fit is None


def test_an_empty_file_is_refused(page):
    page.choose(b"")
    assert "found no dates" in page.message.value
    assert page.shows_nothing()


def test_a_file_over_the_limit_is_refused_before_it_is_sent(page):
    page.requests.clear()
    page.tell({"id": "large", "size": 200_000_001})
    assert page.requests == [{"id": "large", "done": True}]
    assert "more than 200,000,000 bytes" in page.message.value
    assert page.button.limit == "up to 200 MB"
    assert page.shows_nothing()


def test_the_old_trend_goes_at_once_and_a_late_piece_is_not_mixed_in(page, sales):
    content = (2 * sales).to_csv().encode()
    page.tell({"id": "given up", "size": 5000})
    assert page.shows_nothing()
    page.tell({"id": "next", "size": len(content)})
    page.tell({"id": "given up"}, b"9" * 100)
    page.answer(content, "next")
    close(page.upload.data["sales"], 2 * sales)


def test_a_refusal_names_the_controls_and_leaves_the_series_name_alone(page, sales):
    page.choose((sales - 1000).rename("log=True").to_csv().encode())
    _, scale, _, picture = page.result.children[0].children
    scale.value = "logs"
    note = picture.picture["state"]["note"]
    assert note.endswith("the scale “logs” needs positive values; use the scale “levels”")
    assert "`log=True`" in note


def test_a_new_method_with_one_length_is_offered(page, sales, spencer):
    page.choose(sales.to_csv().encode())
    method, _, length, picture = page.result.children[0].children
    assert set(METHODS) - set(method.options) == {"arima"}  # too slow for a control
    method.value = "spencer"
    close(page.upload.fit.trend[7:-7], np.convolve(sales, spencer, "valid"))
    length.value = "13"
    assert "exists for 15 terms only" in picture.picture["state"]["note"]


def test_an_undeclared_jump_gets_the_warning_of_a_release(page, sales, tmp_path):
    sales.iloc[-2:] += 40
    page.choose(sales.to_csv().encode())
    (tmp_path / "spec.toml").write_text("format = 1")
    saved = maf.release(tmp_path / "spec.toml", sales, into=tmp_path)
    warning = saved.alerts[0].removeprefix("`sales`: ")
    assert "looks like" in warning
    assert warning in page.result.children[0].children[-1].picture["state"]["note"]
    close(page.upload.fit.table()["final_upper"][-4:], saved.table["final_upper"][-4:])


def test_seasonal_data_are_pointed_to_the_adjustment(page):
    page.choose(maf.load_data("euro_electrical")["turnover"].to_csv().encode())
    note = page.result.children[0].children[-1].picture["state"]["note"]
    assert "adjust the data first (with maf.adjust, or the command 'mafilters adjust')" in note
