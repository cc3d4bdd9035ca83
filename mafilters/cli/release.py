"""``mafilters specify``, ``release`` and ``verify``: the work of each month."""

import argparse
import sys
from pathlib import Path
from typing import Any

from mafilters._atomic import check_targets, write_whole
from mafilters.cli import files, options
from mafilters.cli.messages import say
from mafilters.office.releases.draft import draft_from
from mafilters.office.releases.release import ReleaseExists, release
from mafilters.office.releases.saved import REPORT
from mafilters.office.releases.verify import verify_release


def add_commands(commands: Any) -> None:
    summary = "write a first specification for the series in a file"
    parser = options.add_command(commands, "specify", summary, _specify)
    add = parser.add_argument
    add("-o", "--output", type=Path, metavar="SPEC", help="a new file; by default, standard output")
    add("--log", action="store_true", help="smooth the logarithms of the positive series")
    files.add_options(parser)

    summary = "smooth the series of a specification, and save them as a release"
    add = options.add_command(commands, "release", summary, _release).add_argument
    add("specification", type=Path, metavar="SPEC", help="a TOML file; 'specify' writes one")
    add("file", metavar="DATA", help="this month's download; - for standard input")
    add("--into", type=Path, metavar="DIR", required=True, help="the folder of the releases")
    add("--replace", action="store_true", help="replace a release of the same name")

    summary = "compute a release again from its own folder, and compare"
    add = options.add_command(commands, "verify", summary, _verify).add_argument
    add("folder", type=Path, metavar="RELEASE", help="such as releases/2025-10")


def _specify(arguments: argparse.Namespace) -> int:
    target: Path | None = arguments.output
    if target:
        check_targets([target], source=files.path_of(arguments))
        if target.is_file():
            raise ValueError(f"{target} exists, and may hold your decisions; choose another name")
    reading = files.read(arguments)
    files.account_for(reading)
    text, failures = draft_from(reading, files.reading_options(arguments), log=arguments.log)
    for failure in failures:
        say(f"warning: left out: {failure}", respell=False)
    content = text.encode(errors="replace")
    if target:
        write_whole({target: content})
        say(f"Wrote {target}. Read it before the first release.", respell=False)
    else:
        sys.stdout.buffer.write(content)
    return 0


def _release(arguments: argparse.Namespace) -> int:
    data = files.source_of(arguments)
    try:
        saved = release(
            arguments.specification, data, into=arguments.into, replace=arguments.replace
        )
    except ValueError as error:
        message = str(error)
        if isinstance(error, ReleaseExists):
            message = message.removesuffix("replace=True") + "--replace"
        for line in [*message.splitlines(), "no release was saved"]:
            say(f"mafilters: {line}", respell=False)
        return 1
    for alert in saved.alerts:
        say(f"attention: {alert}", respell=False)
    count = len(saved._records)
    standing = f"compared with {saved.previous}" if saved.previous else "the first release there"
    say(f"Saved {count} series in {saved.folder}, {standing}. Read its {REPORT}.", respell=False)
    return 0


def _verify(arguments: argparse.Namespace) -> int:
    differences = verify_release(arguments.folder)
    for line in differences:
        say(f"mafilters: {line}", respell=False)
    if not differences:
        say(f"{arguments.folder} is as it was saved, and follows from its data.", respell=False)
    return 1 if differences else 0
