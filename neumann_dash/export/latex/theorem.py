"""What was proved, as a LaTeX theorem, with the command that checks it again."""

import textwrap
from collections.abc import Iterable, Iterator
from fractions import Fraction

from ...expressions.operations import JUMPS
from ...expressions.printing import to_latex
from ...expressions.tree import COMPARISONS
from ...options.request import Options
from ...problems.statement import Regular
from ...results.proofs import Proof, Proofs
from ...version import __version__
from ..command import prove_command
from .problem import NORMS, statement_parts, without_packages
from .text import prose

_OPENING = r"""% Compile this file as it is, or put it into a document. It needs no package.
\ifdefined\section\def\endofproofs{}\else
  \documentclass{article}\begin{document}\def\endofproofs{\end{document}}\fi
\ifdefined\theorem\else\newtheorem{theorem}{Theorem}\fi
"""
_CONVENTIONS = (
    (COMPARISONS, "A condition in square brackets is $1$ where it holds, and else $0$."),
    (JUMPS, "A solution has a Lipschitz derivative, and solves the equation almost everywhere."),
)
_REGULAR = "``Regular'' means that $u'$ is Lipschitz up to that end, and vanishes there."
_LINE = 55  # characters of a number, in an article's line


def theorem(options: Options, proofs: Proofs) -> str:
    proved = [proof for proof in proofs.proofs if proof.proved]
    paragraphs = [_statement(options, proved), _proof(options)] if proved else []
    return "\n".join([_OPENING, *paragraphs, *_remarks(proofs), "\\endofproofs\n"])


def _statement(options: Options, proved: list[Proof]) -> str:
    parts = statement_parts(options.problem)
    lines = [
        r"$,\quad $".join(formulas)
        for formulas in (parts["equation"] + parts["interval"], parts["conditions"])
    ]
    defined = ", ".join(f"${formula}$" for formula in parts["H"] + parts["parameters"])
    by_given: dict[float, list[Proof]] = {}
    for proof in proved:
        given = proof.eigenvalue if options.scope.at_lambda else proof.rho
        by_given.setdefault(given, []).append(proof)
    statement = options.problem.statement
    used = {node.op for node in statement.nodes()}
    text = [
        r"\begin{theorem}",
        "Consider the problem",
        r"\begin{center}",
        f"$\\displaystyle {lines[0]}$,\\\\[1ex]",
        f"${lines[1]}${',' if defined else '.'}",
        r"\end{center}",
        *([f"where {defined}."] if defined else []),
        *(sentence for ops, sentence in _CONVENTIONS if used & ops),
        *(_REGULAR for condition in statement.conditions if isinstance(condition, Regular)),
        *(_assertion(options, value, group) for value, group in by_given.items()),
        r"\end{theorem}",
    ]
    return without_packages("\n".join(text)) + "\n"


def _enclosure(proof: Proof) -> tuple[str, str]:
    """Of whichever was not given: λ, or the norm."""
    return str(proof.rho_low or proof.lambda_low), str(proof.rho_high or proof.lambda_high)


def _disjoint(proofs: Iterable[Proof]) -> list[Proof]:
    """As many as can be, in order. Two that overlap may be of one and the same eigenpair."""
    kept: list[Proof] = []
    for proof in sorted(proofs, key=lambda each: Fraction(_enclosure(each)[1])):
        if not kept or Fraction(_enclosure(proof)[0]) > Fraction(_enclosure(kept[-1])[1]):
            kept.append(proof)
    return kept


def _assertion(options: Options, value: float, group: list[Proof]) -> str:
    given, enclosed = NORMS[options.problem.norm], r"\lambda"
    noun, symbol = "eigenpair", r"$(\lambda, u)$"
    if options.scope.at_lambda:
        given, enclosed, noun, symbol = enclosed, given, "solution", "$u$"
    listed = _disjoint(group)
    all_isolated = all(proof.unique for proof in listed)
    if len(listed) == 1:
        found = f"at least one {noun} {symbol}{', isolated' * all_isolated}, with ${enclosed}$ in"
    else:
        found = f"at least {len(listed)} {noun}s {symbol}{', all isolated' * all_isolated}, "
        found += f"one with ${enclosed}$ in each of"
    items = [
        r"\item[] $[{},$ ${}]$".format(*map(_number, _enclosure(proof)))
        + "~(isolated)" * (proof.unique and not all_isolated)
        for proof in listed
    ]
    return "\n".join(
        [
            rf"\par For ${given} = {to_latex(options.exact_value(value))}$ it has {found}",
            r"\begin{itemize}\raggedright\small\itemsep=0pt",
            ",\n".join(items) + ".",
            r"\end{itemize}",
        ]
    )


def _number(decimal: str) -> str:
    mantissa, _, exponent = decimal.partition("e")
    lines = textwrap.wrap(mantissa, _LINE, break_on_hyphens=False)
    return r"\allowbreak".join(lines) + (rf"\cdot 10^{{{int(exponent)}}}" if exponent else "")


def _proof(options: Options) -> str:
    return "\n".join(
        [
            r"\noindent\emph{Proof.} By computer: multiple shooting with Taylor models and",
            "Krawczyk's test, in ball arithmetic. ``Isolated'' means that no other solution with",
            r"the same given value lies near it, in $\lambda$ and in the norm of $W^{2,\infty}$.",
            f"With neumann-dash {__version__}, this command checks it again:",
            r"{\small\begin{verbatim}",
            prove_command(options),
            r"\end{verbatim}}",
            "",
        ]
    )


def _remarks(proofs: Proofs) -> Iterator[str]:
    others = [proof for proof in proofs.proofs if not proof.proved]
    if not proofs.proofs:
        yield "No eigenpair was found, so there was nothing to prove.\n"
    if others:
        reasons = "; ".join(dict.fromkeys(str(proof.reason) for proof in others))
        which = f"{len(others)} of the {len(proofs.proofs)} computed eigenpairs"
        yield prose(f"Not proved: {which} ({reasons}). That is no evidence against them.") + "\n"
    if not proofs.complete:
        yield "The computation was cut short, so this list is partial.\n"
