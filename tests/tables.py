"""Make small files for the reader's tests, and take the options out of a refusal."""

import ast
import io
import re
import zipfile

import pandas as pd
from openpyxl import Workbook

from mafilters import read_series


def read(text, **options):
    return read_series(text.encode() if isinstance(text, str) else text, **options)


def lines(*rows, delimiter=","):
    return "".join(delimiter.join(map(str, row)) + "\n" for row in rows)


def months(first, count):
    return pd.period_range(first, periods=count, freq="M")


def saved(book):
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()


def book_of(**pages):
    book = Workbook()
    book.remove(book.active)
    for title, rows in pages.items():
        page = book.create_sheet(title)
        for row in rows:
            page.append(row)
    return book


def workbook(**pages):
    return saved(book_of(**pages))


def zipped(files):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def edited(content, changes):
    """Replace bytes inside every part of a workbook."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    for old, new in changes.items():
        assert any(old in part for part in parts.values()), old
        parts = {name: part.replace(old, new) for name, part in parts.items()}
    return zipped(parts)


def offers(message):
    """Return each set of options that a refusal ends with."""
    ending = str(message).rpartition("give ")[2]
    calls = (ast.parse(f"f({text})", mode="eval").body for text in re.split(r";? or ", ending))
    return [{k.arg: ast.literal_eval(k.value) for k in call.keywords} for call in calls]
