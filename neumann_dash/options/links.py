"""The options in a link's query."""

import re
from collections.abc import Iterable
from typing import Any
from urllib.parse import parse_qsl, unquote

from .keys import gather

# What mail programs, social sites and advertisers add to a link, to count who follows it.
_TRACKER = (
    r"(?:(?:utm|mc|mtm|pk|hsa|vero|oly|ml|gad|ns|sc|ga)_\w{1,30}|\w{1,6}clid|[gw]braid|igsh(?:id)?"
    r"|_{1,2}(?:hs\w{1,10}|ga|gl|ke|kx|s)|hsctatracking|mkt_tok|li_fat_id|s_cid|srsltid|mibextid"
    r"|ref(?:_src|_url|errer)?|si|trk|ck_subscriber_id|cmpid|ved|usg|xsdata|sdata|authuser)"
)
_BARE_PLUS = "A + in the URL was read as a space, and so as a product. Write %2B for a sum."
_SPACED = ("interval", "bc", "preset", "envelope_rho")  # a space in these is no product
_PLUS_BETWEEN_OPERANDS = re.compile(r"[\w.)\]}|'′″] *\+[ +]{0,4}[\w.(\[{|\\√∫]")


def _parts(query: str) -> list[str]:
    """Each key=value, still encoded. Some programs add with a second ?, or escape the &."""
    parts = re.split(rf"&(?:amp;)?|\?(?={_TRACKER}=)", query.removeprefix("?"), flags=re.IGNORECASE)
    return [p for p in parts if not re.fullmatch(_TRACKER, p.partition("=")[0], re.IGNORECASE)]


def query_pairs(query: str) -> list[tuple[str, str]]:
    """The keys and values of a query, less those that only track its reader."""
    return parse_qsl("&".join(_parts(query)), keep_blank_values=True)


def read_query(query: str, extra: Iterable[str] = ()) -> tuple[dict[str, Any], list[str]]:
    """The raw options, and a notice for each reading that is right by the rules of links, and
    likely not what was meant. `extra` are further keys to allow."""
    given = gather(query_pairs(query), extra)
    notices: list[str] = []
    for key, _, value in (part.partition("=") for part in _parts(query)):
        is_encoded = "%2b" in value.lower()  # then its writer knew, and a + is meant as a space
        is_sum = _PLUS_BETWEEN_OPERANDS.search(re.sub(" +", " ", unquote(value)))
        if is_sum and not is_encoded and key not in (*_SPACED, *extra):
            notices.append(_BARE_PLUS)
        if key in ("rho", "at_lambda") and re.fullmatch(r"-?\d+,\d+", unquote(value)):
            notices.append(
                f"The comma in {key} was read as a decimal mark. For several, repeat {key}=."
            )
    return given, list(dict.fromkeys(notices))
