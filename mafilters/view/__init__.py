"""Figures and widgets. Describe a picture as panels; ``show`` it, or hand it to an ``Explorer``."""

from mafilters.view.controls import Choice, Drag, Pick, Play, Slider
from mafilters.view.explorer import Explorer
from mafilters.view.figures import show
from mafilters.view.filter_panels import (
    delay_panel,
    gain_panel,
    turn_panel,
    weights_panel,
    window_panels,
)
from mafilters.view.layers import band, line, path, points, stems, text
from mafilters.view.panels import Number, Panel
from mafilters.view.questions import Check, Question, Quiz
from mafilters.view.stable_output import table
from mafilters.view.trend_panels import show_delays, vintages_panel
from mafilters.view.upload import Upload

__all__ = [
    "Check",
    "Choice",
    "Drag",
    "Explorer",
    "Number",
    "Panel",
    "Pick",
    "Play",
    "Question",
    "Quiz",
    "Slider",
    "Upload",
    "band",
    "delay_panel",
    "gain_panel",
    "line",
    "path",
    "points",
    "show",
    "show_delays",
    "stems",
    "table",
    "text",
    "turn_panel",
    "vintages_panel",
    "weights_panel",
    "window_panels",
]
