"""Find a Chromium-like browser for Playwright to drive."""

import os
import shutil
from pathlib import Path

_NAMES = ("google-chrome", "chromium", "chromium-browser", "chrome", "msedge", "microsoft-edge")
_MAC_FOLDERS = ("/Applications", "~/Applications")
_MAC_APPS = ("Google Chrome", "Chromium", "Microsoft Edge")
# Someone without an administrator's rights installs into the last of these.
_WINDOWS_FOLDER_VARIABLES = ("PROGRAMFILES", "PROGRAMFILES(X86)", "LOCALAPPDATA")
_WINDOWS_PROGRAMS = (
    "Google/Chrome/Application/chrome.exe",
    "Chromium/Application/chrome.exe",
    "Microsoft/Edge/Application/msedge.exe",
)
MISSING = "no Chromium, Chrome or Edge was found; install one, or set MAFILTERS_BROWSER to its path"


def find_browser() -> str | None:
    chosen = os.environ.get("MAFILTERS_BROWSER")
    candidates = [chosen, *map(shutil.which, _NAMES), *_on_a_mac(), *_on_windows()]
    return next((str(path) for path in candidates if path and os.path.isfile(path)), None)


def _on_a_mac() -> list[Path]:
    folders = [Path(os.path.expanduser(folder)) for folder in _MAC_FOLDERS]
    return [folder / f"{app}.app/Contents/MacOS/{app}" for app in _MAC_APPS for folder in folders]


def _on_windows() -> list[Path]:
    folders = [Path(os.environ[name]) for name in _WINDOWS_FOLDER_VARIABLES if name in os.environ]
    return [folder / program for program in _WINDOWS_PROGRAMS for folder in folders]
