"""Open the pickles of version 0.1.0, which name modules that have since moved."""

import sys

from mafilters.inputs import calendar, data

sys.modules["mafilters.filters.calendar"] = calendar
sys.modules["mafilters.filters.data"] = data
