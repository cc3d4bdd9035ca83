"""``mafilters specify``, ``release`` and ``verify``: the work of each month."""

import argparse
import sys
from pathlib import Path

from mafilters._atomic import check_targets, write_whole
from mafilters._messages import InputError, message_of
from mafilters.cli import input_file
from mafilters.cli.arguments import in_flags
from mafilters.cli.streams import say
from mafilters.office.releases.draft import draft_from
from mafilters.office.releases.release import release
from mafilters.office.releases.saved import REPORT, SavedRelease
from mafilters.office.releases.verify import verify_release


def run_specify(arguments: argparse.Namespace) -> int:
    target: Path | None = arguments.output
    if target:
        check_targets([target], sources=input_file.paths_of(arguments))
        if target.is_file():
            raise InputError(
                f"{target} exists, and may hold your decisions", hint="choose another name"
            )
    reading = input_file.read(arguments)
    input_file.say_layout(reading)
    text, failures = draft_from(reading, input_file.reading_options(arguments), log=arguments.log)
    for failure in failures:
        say(f"warning: left out: {failure}")
    content = text.encode(errors="replace")
    if target:
        write_whole({target: content})
        say(f"Wrote {target}. Read it before the first release.")
    else:
        sys.stdout.buffer.write(content)
    return 0


def run_release(arguments: argparse.Namespace) -> int:
    data = input_file.source_of(arguments)
    try:
        saved = release(
            arguments.specification, data, into=arguments.into, replace=arguments.replace
        )
    except ValueError as error:
        faults = in_flags(message_of(error)).splitlines()
        for line in [*faults, "no release was saved"]:
            say(f"mafilters: {line}")
        return 1
    for alert in saved.alerts:
        say(f"attention: {alert}")
    count = len(saved._records)
    standing = f"compared with {saved.previous}" if saved.previous else "the first release there"
    say(f"Saved {count} series in {saved.folder}, {standing}. Read its {REPORT}.")
    return 0


def run_verify(arguments: argparse.Namespace) -> int:
    differences = verify_release(arguments.folder)
    for line in differences:
        say(f"mafilters: {line}")
    superseded = SavedRelease(arguments.folder).superseded_columns
    if superseded:
        say(
            f"note: {', '.join(superseded)} were made by an earlier method than this version's, "
            "so they were not computed again"
        )
    if not differences:
        follows = "the other columns follow" if superseded else "follows"
        say(f"{arguments.folder} is as it was saved, and {follows} from its data.")
    return 1 if differences else 0
