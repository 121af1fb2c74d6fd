"""Ids that several modules, or assets/page.js, use. A control's id is the name of its option."""

NOTICES = "notices"

# Stores. The browser writes the first five, and the server answers in the others.
LOAD = "load"  # a query to put into the controls
REQUEST = "request"  # the controls as a query, at most one under way
BAND_REQUEST = "band-request"
TAB = "tab"
EXPORT = "export"
LOADED = "loaded"
ANSWER = "answer"
BAND = "band"
DOWNLOAD = "download"


def tab_request(tab: str) -> str:
    """The store that asks for a tab's content, once the tab is open and the controls are still."""
    return f"{tab}-request"
