"""How to read the page."""

from mafilters.office.report import markup, words
from mafilters.office.report.contents import Contents


def guide(contents: Contents, *, revised: bool) -> str:
    share = words.coverage(contents.level)
    terms = {
        "Trend": (
            "A moving average of the observations. Its newest estimates are provisional, because "
            "they lack later observations. The others are called final, but they still move when "
            "the data are revised or the settings change."
        ),
        "Band": (
            f"The range in which the final value is expected to lie, {share} "
            f"of the time, judged by the series' past revisions. {band_scope(contents)} "
            "It cannot foresee a new shock."
        ),
        "Growth": (
            "The trend's change from the date before. It is in percent, except for a rate or a "
            "series that reaches zero. Across a level shift or a break it is a step, not growth."
        ),
        "Direction": (
            "It rests on the probability that the final trend is higher than at the date before. "
            f"A rise or a fall is <i>very likely</i> from {words.VERY_LIKELY}%, and "
            f"<i>probable</i> from {words.PROBABLE}%. Otherwise, or if the estimate moved the "
            "other way, it is <i>unclear</i>. The probability always leaves out revisions of the "
            "data, and cannot foresee a new shock."
        ),
        "Revision": (
            "How far the previous release's newest estimate has moved, and the main cause: "
            "revised data, new observations or changed settings."
            if revised
            else ""
        ),
        "Shocks": (
            "The trend ignores an outlier, jumps at a level shift, and starts afresh at a break. "
            "An extreme value was found by the program, and is down-weighted."
        ),
    }
    return f'<section id="guide"><h2>How to read this</h2>{markup.definitions(terms)}</section>'


def band_scope(contents: Contents) -> str:
    widened = sum(entry.data_releases > 0 for entry in contents.entries)
    if not widened:
        return "The bands leave out revisions of the data."
    if widened == len(contents.entries):
        return "The bands take in revisions of the data, as seen in earlier releases."
    return (
        f"The bands take in revisions of the data for {widened:,} of the "
        f"{len(contents.entries):,} series, and leave them out for the others; each figure says "
        "which."
    )
