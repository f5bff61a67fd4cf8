"""Finding a Chromium, Chrome or Edge on this machine."""

import os
import shutil
from pathlib import Path

_NAMES = ("chromium", "chromium-browser", "google-chrome", "chrome", "microsoft-edge", "msedge")
_PLACES = (
    "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
    "/Applications/Microsoft Edge.app/Contents/MacOS/Microsoft Edge",
    r"%ProgramFiles%\Google\Chrome\Application\chrome.exe",
    r"%ProgramFiles(x86)%\Microsoft\Edge\Application\msedge.exe",
)


def find_browser() -> str | None:
    places = (os.path.expandvars(place) for place in _PLACES)
    found = [*map(shutil.which, _NAMES), *(place for place in places if Path(place).exists())]
    return os.environ.get("VODOHIN_TEST_BROWSER") or next(filter(None, found), None)
