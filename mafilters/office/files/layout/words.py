"""The words of headings that say what a column is for. Match them against ``plain`` text."""

import re

from mafilters.office.files.dates import DAY, HALF, MONTH, NUMBERED, QUARTER, WEEK

TIME = re.compile(
    r"(.*[ _])?(sas)?(date|time|period|periode|perioden|periodo|month|quarter|year|week|day|mois|"
    r"annee|trimestre|datum|monat|jahr|zeit|fecha|ano|anno|jaar|yyyy)s?([ _].*)?"
)
WEEKS = re.compile(r"(year|iso|epi)?[ _-]*(week|semaine|woche|semana)")
QUARTERS = re.compile(r"(year)?[ _-]*(quarter|trimestre|quartal|kwartaal)")
FISCAL = re.compile(
    r"(fiscal|financial|budget|crop|marketing|school|tax|water)[ _]?(year|yr|quarter|month|period)"
    r"|^fiscal$|(?<![a-z])fy(?![a-z])|年度|exercice|wirtschaftsjahr"
)
# Dates under these headings describe a series; they are not the dates of its values.
ABOUT_THE_SERIES = re.compile(
    r"releas|publi|updat|vintage|realtime|mise a jour|^series( start| end)?$"
)
VALUE = {"value", "obs_value", "obs value", "obsvalue", "valeur", "wert", "valor"}
FLAG = re.compile(
    r"(.*[ _])?(flags?|status|symbols?|q|terminated|(foot)?notes?|comments?)([ _].*)?"
    r"|codes|last update|provisional|redesigned"
)
CODE = re.compile(r"(.*[ _])?(code|id|key|vector|coordinate|idbank)")
GROUP = re.compile(r"series|region|geo|country|state|area|sector|group|sex|age|item|type|class")
COUNTER = {"", "index", "id", "no", "#", "unnamed: 0"}
YEARLY_SUMMARY = re.compile(r"ann|year|jahr|total|av[eg]|mean|moy|sum|half|^[hs][12]$|^$")

_PERIOD_WORDS = {
    MONTH: "month months mon mo m mm mois monat mes",
    QUARTER: "quarter qtr q trimestre quartal",
    HALF: "half half-year halfyear semester semestre halbjahr",
    WEEK: "week wk semaine woche",
    DAY: "day jour tag dia",
    NUMBERED: "period periode per",
}
_PERIODS = {word: kind for kind, words in _PERIOD_WORDS.items() for word in words.split()}


def period_kind(headings: list[str]) -> int | None:
    """Return what the plain numbers under these headings count, if they count parts of a year."""
    for heading in headings:
        word = re.sub(r"^(fiscal|calendar)[ _]", "", heading)
        if word in _PERIODS:
            return _PERIODS[word]
    return None
