"""Candidates from closed forms, and reading enclosures."""

from fractions import Fraction

import numpy as np
from flint import arb, fmpq

from neumann_dash import Problem
from neumann_dash.problems.values import constant, constant_tree
from neumann_dash.proofs.candidates import Candidate, certificate_for, prove_candidate
from neumann_dash.proofs.checker.system import Claim
from neumann_dash.proofs.effort import Effort

LINEAR = "-u'' = lambda*u"
DIRICHLET = "u(0) = 0; u(1) = 0"
NEUMANN = "u'(0) = 0; u'(1) = 0"


def sine(t):
    return np.sin(np.pi * t)


def claim(equation, conditions=DIRICHLET, rho="1", at_lambda=None, **more):
    problem = Problem(equation=equation, conditions=conditions, **more)
    return Claim(problem.statement, problem.norm, constant_tree(at_lambda or rho), bool(at_lambda))


def attempt(claimed, eigenvalue, u, rho="1", digits=20):
    return prove_candidate(claimed, Candidate(constant(rho), eigenvalue, u), digits)


def certificate(claimed, eigenvalue=np.pi**2, u=sine, rho=1.0):
    return certificate_for(claimed, Candidate(rho, eigenvalue, u), Effort(20, rho))


def between(low, high, value):
    """Whether a ball lies between two decimals or fractions."""
    low, high = (arb(fmpq(*Fraction(end).as_integer_ratio())) for end in (low, high))
    return low <= value <= high


def assert_encloses(proof, value, digits=20):
    """The enclosure of λ, or of the norm, holds the value and has the digits."""
    assert proof.proved and proof.reason is None, proof.reason
    low, high = proof.rho_low or proof.lambda_low, proof.rho_high or proof.lambda_high
    assert between(low, high, value)
    assert (Fraction(high) - Fraction(low)) * 10**digits <= abs(Fraction(high))


def assert_refused(proof, words):
    assert not proof.proved and not proof.unique
    assert proof.lambda_low is None and proof.lambda_high is None
    assert words in proof.reason


def root(function, near):
    """A ball around a zero, across which the function is seen to change sign."""
    x, step = arb(near), arb(10) ** -110
    for _ in range(10):
        x = (x - function(x) * step / (function(x + step) - function(x))).mid()
    assert function(x - step) * function(x + step) < 0
    return x + step * arb(0, 1)
