"""Errors, warnings and notes that keep their facts as fields.

A message is a row of parts: plain text, options and the user's names. Python, the command line, a
specification and the report each write an option or a name in their own way. They do so from the
parts, so no code has to read finished English.
"""

from __future__ import annotations

import numbers
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias


@dataclass(frozen=True)
class Option:
    """An option and its value, such as ``length=13``. Without a value it is the name alone."""

    name: str
    value: Any = ...

    def __str__(self) -> str:
        if self.value is ...:
            return self.name
        # numpy's repr would write 13 as np.int64(13).
        value = str(self.value) if isinstance(self.value, numbers.Number) else repr(self.value)
        return f"{self.name}={value}"


@dataclass(frozen=True)
class Name:
    """The user's name for something, such as a sheet or a column."""

    name: Any

    def __str__(self) -> str:
        return f"`{self.name}`"


class SeriesName(Name):
    """The name of one of the user's series."""


Part: TypeAlias = "str | Option | Name | Message"


class Message:
    """What is the matter, and a ``hint`` that says what to do about it.

    A message may be a part of another, which takes over its hint and its code if it has none.
    ``code`` names the reason, for code that must tell one from another.
    """

    def __init__(self, *parts: Part, hint: Part | Sequence[Part] = (), code: str = "") -> None:
        self._parts = parts
        self._hint = tuple(hint) if isinstance(hint, list | tuple) else (hint,)
        self._code = code

    @classmethod
    def join(cls, separator: str, items: Iterable[Part]) -> Message:
        parts = [part for item in items for part in (separator, item)]
        return cls(*parts[1:])

    @property
    def series(self) -> list[Any]:
        """The series that it names."""
        return [part.name for part in self if isinstance(part, SeriesName)]

    @property
    def option(self) -> str | None:
        """The option at fault, if the message starts with one."""
        first = next(iter(self), None)
        return first.name if isinstance(first, Option) else None

    @property
    def hint(self) -> Message | None:
        if self._hint:
            return Message(*self._hint)
        return next((inner.hint for inner in self._inner() if inner.hint), None)

    @property
    def code(self) -> str:
        return self._code or next((inner.code for inner in self._inner() if inner.code), "")

    def _inner(self) -> list[Message]:
        return [part for part in self._parts if isinstance(part, Message)]

    def written(self, write_option: Callable[[Option], str]) -> str:
        """Return the text, with each option as the reader would type it."""
        return "".join(
            write_option(part) if isinstance(part, Option) else str(part) for part in self
        )

    def __iter__(self) -> Iterator[str | Option | Name]:
        """Yield the parts in reading order, those of the hint and of inner messages included."""
        for part in (*self._parts, "; ", *self._hint) if self._hint else self._parts:
            if isinstance(part, Message):
                yield from part
            else:
                yield part

    def __str__(self) -> str:
        return self.written(str)

    def __repr__(self) -> str:
        return f"Message({str(self)!r})"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Message) and str(self) == str(other)

    def __hash__(self) -> int:
        return hash(str(self))


class _WithMessage(Exception):
    """Takes the arguments of ``Message``. Its text is the message as Python writes it."""

    def __init__(self, *parts: Part, hint: Part | Sequence[Part] = (), code: str = "") -> None:
        self.message = Message(*parts, hint=hint, code=code)
        super().__init__(str(self.message))


class InputError(_WithMessage, ValueError):
    """The data or an argument cannot be used. Users catch it as a ``ValueError``."""


class DataWarning(_WithMessage, UserWarning):
    """The result stands, but something in the data bears on it.

    Examples
    --------
    >>> import warnings
    >>> import mafilters as maf
    >>> with warnings.catch_warnings(action="ignore", category=maf.DataWarning):
    ...     print(maf.smooth([1, 2, 3, None, 5, 6, 7], length=5).trend[3].round(6))
    4.0
    """


def message_of(trouble: BaseException) -> Message:
    """Return the message of any error or warning. Another library's is plain text."""
    return trouble.message if isinstance(trouble, _WithMessage) else Message(str(trouble))


def first_few(items: Sequence[Part], count: int | None = None, *, most: int = 5) -> Message:
    """List the first items, and say how many are left. ``count`` is the number of them all."""
    shown = items[:most]
    left = (len(items) if count is None else count) - len(shown)
    return Message(Message.join(", ", shown), f" and {left} more" if left else "")
