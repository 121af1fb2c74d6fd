"""The Prove button and its menu. assets/page/proofs.js asks for the proofs, and fills the menu."""

from dataclasses import replace

from dash import dcc, html
from dash.development.base_component import Component

from ..options.defaults import DEFAULTS
from ..options.limits import FEWEST_PROOF_DIGITS, Limits, proof_limits
from ..options.request import Options
from ..problems.values import Range
from .state import read_state
from .widgets import attributes


def layout() -> Component:
    allowed = proof_limits()
    about = (
        "A proof in ball arithmetic that a true solution exists, with exactly the selected norm "
        f"or λ. This server proves up to {allowed.digits} digits, for {allowed.seconds:g} s at a "
        f"time, and for {allowed.at_once} users at once."
    )
    digits = dcc.Input(id="proof-digits", type="text", value=str(DEFAULTS["digits"]), maxLength=3)
    save = html.Button("Theorem (LaTeX)", id="proof-theorem", disabled=True)
    body = [
        html.Div(id="proof-list"),
        html.Div([html.Label("Digits", htmlFor="proof-digits"), digits, save], className="tools"),
        html.P(about),
    ]
    status = html.Span("Proofs", id="proof-status", **attributes(aria_live="polite"))
    menu = html.Details(
        [html.Summary(status), html.Div(body, className="menu-body")],
        id="proof-menu",
        className="menu",
    )
    prove = html.Button("Prove", id="prove", title="Prove that these solutions exist")
    return html.Div([menu, prove], className="proving", hidden=not allowed.at_once)


def selected_options(query: str, digits: str, limits: Limits) -> Options:
    """What the page asks to have proved: the solutions at its selected norm, or λ."""
    options, allowed = read_state(query, limits).options, proof_limits()
    if not options.scope.at_lambda:
        options = replace(options, norms=(options.selected_rho,), span=None)
    count = Range(FEWEST_PROOF_DIGITS, allowed.digits, whole=True).read("digits", digits)
    return replace(options, method="accurate", digits=int(count), seconds=allowed.seconds)
