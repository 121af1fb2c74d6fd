"""Ids that several modules, or the scripts in assets/, use. A control's id is its key's name."""

NOTICES = "notices"

# Stores that the browser writes; protocol.py describes what they hold.
LOAD = "load"
REQUEST = "request"
BAND_REQUEST = "band-request"
PREVIEW_REQUEST = "preview-request"
EXPORT = "export"
PROVED = "proved"

# Stores in which the server answers.
LOADED = "loaded"
OPENED = "opened"
ANSWER = "answer"
BAND = "band"
PREVIEW = "preview"
DOWNLOAD = "download"


def tab_request(tab: str) -> str:
    """The store that asks for a tab's content, once the tab is open and the controls are still."""
    return f"{tab}-request"
