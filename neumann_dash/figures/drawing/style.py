"""Colours, and the light and dark themes. A trace's colour works in both."""

import colorsys
from typing import Any

# After Okabe and Ito's palette for colour-blind readers, adjusted to show on white and on black.
PALETTE = ("#d95f02", "#2b87d1", "#0f9d76", "#c465a4", "#b8900a", "#8a7be0", "#3aa6b9", "#a9795a")
NEUTRAL = "#7d8694"
PINNED = "#a3aab5"
BAND = "#4fb59b"
ALERT = "#e0356f"
PROVED = "#1a9e55"
SHADES = ((0.05, 0.1), (-0.07, -0.02), (-0.12, 0.2), (0.11, -0.07))  # changes of hue and lightness
_MUTED = 0.62  # the saturation of a shade


def _template(dark: bool) -> dict[str, Any]:
    ink, grid, line, paper = (
        ("#dfe4ec", "#2a323f", "#566173", "#171c25")
        if dark
        else ("#1c2430", "#edf0f4", "#a9b2bf", "#ffffff")
    )
    axis = {
        "gridcolor": grid,
        "zerolinecolor": line,
        "linecolor": line,
        "showline": True,
        "automargin": True,
        "exponentformat": "power",
        "minexponent": 5,  # −20,000 rather than −2×10⁴, and so −2000 rather than −0.2×10⁴
        "title": {"standoff": 4, "font": {"size": 13}},
    }
    layout = {
        "paper_bgcolor": paper,
        "plot_bgcolor": paper,
        "font": {
            "color": ink,
            "size": 12,
            "family": "Inter, 'Segoe UI', Helvetica, Arial, sans-serif",
        },
        "xaxis": axis,
        "yaxis": axis,
        "margin": {"l": 58, "r": 14, "t": 32, "b": 42},
        "legend": {
            "orientation": "h",
            "x": 0,
            "y": 1.01,
            "yanchor": "bottom",
            "font": {"size": 11},
            "maxheight": 0.22,
            "itemwidth": 30,
            "tracegroupgap": 0,
        },
        "hovermode": "closest",
        "hoverdistance": 40,
    }
    return {"layout": layout}


def themed(figure: dict[str, Any], dark: bool) -> dict[str, Any]:
    return {**figure, "layout": {**figure["layout"], "template": _template(dark)}}


def shade(colour: str, number: int) -> str:
    """One of the colour's near relations."""
    turn, lighter = SHADES[number]
    hue, lightness, _ = colorsys.rgb_to_hls(*(c / 255 for c in bytes.fromhex(colour[1:])))
    changed = colorsys.hls_to_rgb((hue + turn) % 1, lightness + lighter, _MUTED)
    return "#" + bytes(round(255 * c) for c in changed).hex()
