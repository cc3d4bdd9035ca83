"""Split a chapter's MyST into text, code, equations and directives."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

_BLOCK = re.compile(
    r"^(?P<fence>`{3,}|:{3,})(?![`:])(?:\{(?P<name>[\w:-]+)\})?(?P<argument>[^\n]*)\n"
    r"(?P<body>.*?)^(?P=fence)[`:]*[ ]*$"
    r"|^\$\$(?P<math>.*?)\$\$(?:[ ]*\((?P<label>[^)\s]+)\))?[ ]*$",
    re.MULTILINE | re.DOTALL,
)
_OPTION = re.compile(r":([\w-]+):[ ]*(.*)\n")


@dataclass(frozen=True)
class Block:
    """``kind`` is "text", "code", "equation", or the name of a directive."""

    kind: str
    body: str
    argument: str = ""
    options: dict[str, str] = field(default_factory=dict)

    @property
    def label(self) -> str | None:
        return self.options.get("name") or self.options.get("label")


def blocks(source: str) -> Iterator[Block]:
    """Yield the outermost blocks. Those inside a directive stay in its body."""
    position = 0
    for found in _BLOCK.finditer(source):
        yield Block("text", source[position : found.start()])
        yield _block(found)
        position = found.end()
    yield Block("text", source[position:])


def all_blocks(source: str) -> Iterator[Block]:
    """Yield the blocks at every depth, in reading order."""
    for block in blocks(source):
        yield block
        if block.kind not in ("text", "code", "equation"):
            yield from all_blocks(block.body)


def _block(found: re.Match[str]) -> Block:
    if found["math"] is not None:
        options = {"label": found["label"]} if found["label"] else {}
        return Block("equation", found["math"].strip(), options=options)
    if found["name"] is None:
        return Block("code", found[0])
    body, options = found["body"], {}
    while option := _OPTION.match(body):
        options[option[1]] = option[2]
        body = body[option.end() :]
    return Block(found["name"], body, found["argument"].strip(), options)
