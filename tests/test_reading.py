"""Text as people paste it: read as its writer meant, or with the doubt named."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from neumann_dash import InputError, Problem, solve
from neumann_dash.errors import UnsupportedError
from neumann_dash.expressions.program import Program
from neumann_dash.expressions.reading.parser import is_equation, parse
from neumann_dash.expressions.tree import DDU, DU, LAMBDA, U, functionals

from .support import eigenvalues, reference, refusal

PARAMS = {"a": 0.7, "p": 3.0}
RADIAL = "-u'' - u'/t = lambda*u"


def typed(equation, **more):
    return Problem(**{"equation": equation, "bc": "dirichlet", "params": PARAMS, **more})


def with_conditions(conditions, **more):
    return Problem(equation=RADIAL, conditions=conditions, params=PARAMS, **more)


def place(error):
    return error.text[slice(*error.span)]


@pytest.mark.parametrize("case", reference("readings.json"), ids=lambda case: case["typed"])
def test_reference_readings(case):
    pasted, plain = (
        Problem(**{case["option"]: case[key]}, params=case.get("param"))
        for key in ("typed", "means")
    )
    if case.get("ambiguous"):
        assert pasted.notices and not plain.notices
    else:
        found, wanted = (eigenvalues(solve(each, rho=0.5, modes=1)) for each in (pasted, plain))
        assert found and found == approx(wanted, rel=1e-8)
        assert not pasted.notices


@pytest.mark.parametrize("case", reference("equation_spellings.json"), ids=str)
def test_reference_equation_spellings(case):
    found, wanted = (eigenvalues(solve(Problem(**case[k]), rho=0.5)) for k in ("typed", "means"))
    assert found and found == approx(wanted, rel=1e-11)


@pytest.mark.parametrize(
    ("text", "meant"),
    [
        # LaTeX
        (r"\int_\Omega e^u\,dx", "int(exp(u))"),
        (r"\int_{\Omega} |\nabla u|^2 \,\mathrm{d}x", "int(abs(u')^2)"),
        (r"\int_0^1 \frac{dx}{1+u^2} + 1", "int(1/(1 + u^2)) + 1"),
        (r"\int_{[0,1/2]} (u')^2(s) {\rm d}s", "int(u'^2, 0, 1/2)"),
        (r"\int^a_0 u^2(\theta)\,d\theta", "int(u^2, 0, a)"),
        (r"H[u] = \int_0^1 \left(\frac{du}{dx}\right)^2 dx,", "int(u'^2)"),
        (r"1 + \|u'\|_{L^2(0,1)}^2", "1 + int(u'^2)"),
        (r"\lVert u\rVert^2_2 + ||u||_4", "int(u^2) + int(abs(u)^4)^(1/4)"),
        (r"\frac{e^u}{H(u(\cdot))} + H[u](t)", "exp(u)/H + H"),
        (r"\sqrt2u + \log_3(u)", "sqrt(2)*u + log(u)/log(3)"),
        (r"\sqrt[3]u + \sqrt[p](1 + t) + Sqrt[3] u", "cbrt(u) + (1 + t)^(1/p) + sqrt(3)*u"),
        (r"e^u\,(1 + t)", "exp(u)*(1 + t)"),
        (r"\lfloor 2t \rfloor \int_0^1 u^{\prime 2} dx", "floor(2*t)*int(u'^2)"),
        (r"Ai'(t)/|\Omega|", "airyaiprime(t)/int(1)"),
        (r"\Gamma(1 + t)", "Gamma(1 + t)"),
        (
            r"\begin{cases} u^2, & t < a, \\ \sqrt{t-a}, & \text{otherwise}. \end{cases}",
            "where(t < a, u^2, sqrt(t - a))",
        ),
        (
            r"\left\{\begin{array}{ll} 1 & \mbox{if } t\in[0,a) \\ 2 & t \ge a\end{array}\right.",
            "where(0 <= t < a, 1, where(t >= a, 2, 0))",
        ),
        # Mathematica
        ("f[t_, u_] := Log[2, u] + Log[2](1 + u)", "log2(u) + log(2)*(1 + u)"),
        ("Piecewise[{{1, t < a}, {u[t], t < 1}}, 2]", "where(t < a, 1, where(t < 1, u, 2))"),
        ("If[t < 0.2 || t > 0.8, 1, u]", "where(t < 0.2 or t > 0.8, 1, u)"),
        ("NIntegrate[Exp[u[y]], {y, 0, 1}]", "int(exp(u))"),
        ("BesselJ[1, t] AiryAi[u]", "besselj(1, t)*airyai(u)"),
        # MATLAB
        ("~(t < a).*besselk(0, u)", "(1 - (t < a))*besselk(0, u)"),
        ("piecewise(t < a, 1, u)", "where(t < a, 1, u)"),
        # NumPy and SymPy
        ("math.log(u, 10) + scipy.special.jv(0.5, t)", "log10(u) + besselj(0.5, t)"),
        ("np.where(np.logical_and(t > 0.2, t < a), u, 0)", "where(t > 0.2 and t < a, u, 0)"),
        ("np.heaviside(u, 0) + np.heaviside(u, 1)", "(u > 0) + (u >= 0)"),
        ("Piecewise((1, x < Rational(1, 2)), (u, True))", "where(t < 1/2, 1, u)"),
        ("Integral(exp(u(x)), (x, 0, 1))", "int(exp(u))"),
        # A PDF
        ("𝑢³ᐟ² + ‖𝑢′‖₂²", "u^(3/2) + int(u'^2)"),
    ],
)
def test_expressions(text, meant):
    node, notices = parse("f", text, PARAMS)
    assert node is parse("f", meant, PARAMS)[0]
    assert not notices


@pytest.mark.parametrize(
    ("text", "meant", "doubt"),
    [
        ("e⁻ᵘ²", "exp(-u^2)", "a power within a power"),
        ("|u|2", "abs(u)*2", "write ^2 for a power"),
        ("e u", "e*u", "write e^(…)"),
        ("e−u", "e - u", "for an exponent"),
        ("u^1/2", "(u^1)/2", "fractional exponent"),
        ("u^-1/2", "(u^(-1))/2", "fractional exponent"),
        ("√2u", "sqrt(2)*u", "outside the root"),
        ("2x10^3", "2*10^3", "power of 10"),
        ("a(u)", "a*u", "not a function"),
        ("e^{u}(t)", "exp(u)", "put * for a product"),
        ("u(1-a)", "u(1 - a)", "write u*(1 - a)"),
        (r"u\,(1+t)", "u*(1 + t)", "a product"),
        ("exp(u) (2.1)", "exp(u)*2.1", "only numbers the formula"),
        ("np.exp(y[0]) + 1", "exp(u) + 1", "solve_bvp"),
        ("lambda x, y: x*np.exp(y[0])", "t*exp(u)", "solve_bvp"),
        ("exp(u)./u(1)", "exp(u)/u(1)", "element of an array"),
        (r"\sin\pi t\,e^u", "sin(pi*t)*exp(u)", "was read as"),
        (r"a\left(\int_0^1 u\,dx\right)", "a*int(u)", "not a function"),
        ("exp(y(1))", "exp(u(1))", "the value at 1"),
        ("gamma(1+u)", "Gamma(1 + u)", "not a parameter"),
        ("J_0(t)", "besselj(0, t)", "Bessel"),
        ("∫10 u dx", "int(u)", "from 0 to 1"),
    ],
)
def test_a_doubt_is_named(text, meant, doubt):
    node, notices = parse("f", text, PARAMS)
    assert node is parse("f", meant, PARAMS)[0]
    assert doubt in " ".join(notices)


def test_a_tower_of_powers_gives_a_few_notices_and_not_a_thousand():
    assert len(Problem(f="u^" * 990 + "u").notices) < 10


@pytest.mark.parametrize(
    "name", ["lam", "s", "r", "gamma", "Delta", "D", "Bi", "J_0", "u_x", "sum"]
)
def test_a_declared_name_wins_over_new_notation(name):
    problem = typed(f"-u'' = lambda*{name}(1 + u)", params={name: 2})
    assert problem.statement.equation_text == f"-u'' = lambda*{name}*(1 + u)"
    assert Problem(f=f"{name}*u", params={name: 2}).statement.params.keys() == {name}


@pytest.mark.parametrize(
    "text",
    [
        r"\frac{\mathrm{d}^{2} u(x)}{\mathrm{d} x^{2}} + \frac{du}{dx} + \lambda e^u = 0",
        r"\frac{\partial^2 u}{\partial x^2} + \partial_x u + \lambda e^u = 0",
        r"\partial_x^2 u + u_x + \lambda e^u = 0",
        r"\partial_{xx} u + u^{(1)} + \lambda e^u = 0",
        r"u_{xx} + u_{x} + \lambda\,{\rm e}^u = 0 \quad\text{in } (0,1).",
        r"\ddot u + \dot{u} + \lambda e^{u(t)} = 0",
        r"\ddot x + \dot x + \lambda e^x = 0",
        r"\psi^{\prime\prime} + \psi' + \lambda e^\psi = 0, \qquad 0 < s < 1",
        r"\Delta u + \nabla u + \lambda e^u = 0 \text{ in } \Omega",
        r"\begin{equation}\label{b} u'' + u' + \lambda e^u = 0 \tag{3} \end{equation}",
        r"\begin{aligned} u'' &+ u' \\ &+ \lambda e^u = 0 \end{aligned}",
        "d²u/dx² + du/dx + λeᵘ = 0    (1.1)",
        "d2u/dx2 + du/dx + λeᵘ = 0, x ∈ ]0, 1[",
        "∂²u/∂r² + uᵣ + λeᵘ = 0",
        "u″ + u′ + λeᵘ = 0",
        r"{d^2u\over dx^2} + {du \over dx} + \lambda e^u = 0 \quad (0 < x < 1)",
        r"\frac{d(u')}{dx} + u^\prime + \lambda e^u = 0, \ (x \in (0, 1))",
        "uxx + ux + lam*exp(u) = 0",
        "y''(x) + y'(x) + λ exp(y(x)) = 0",
        r"D[u[x], {x, 2}] + D[u[x], x] + \[Lambda] E^u[x] == 0",
        "Derivative[2][u][x] + u'[x] + λ Exp[u[x]] == 0",
        "N.op = @(x,u) diff(u,2) + diff(u) + lam*exp(u);",
        "Eq(u(x).diff(x, 2) + Derivative(u(x), x) + lamda*exp(u(x)), 0)",
        "diff(u(x), x$2) + diff(u(x), x) + lambda*exp(u(x)) = 0",
    ],
)
def test_derivatives(text):
    assert typed(text).statement.equation_text == "u'' + u' + lambda*exp(u) = 0"


@pytest.mark.parametrize(
    ("text", "written_out"),
    [
        (r"-\frac{d}{dx}\left((1+x)\frac{du}{dx}\right)", "-(1+t)*u'' - u'"),
        (r"-\nabla\cdot((1+x)\nabla u)", "-(1+t)*u'' - u'"),
        ("-diff((1+x).*diff(u))", "-(1+t)*u'' - u'"),
        ("-(r^2 u')'/r^2", "-u'' - 2*u'/t"),
        (r"-\frac{1}{r^2}\frac{d}{dr}\left(r^2 u_r\right)", "-u'' - 2*u'/t"),
        ("-((1+u^2)u')'", "-(1+u^2)*u'' - 2*u*u'^2"),
        (r"-(u'/\sqrt{1+u'^2})'", "-u''/(1+u'^2)^1.5"),
        ("-(x|u'|^{p-2}u')'", "-2*t*abs(u')*u'' - abs(u')*u'"),
        ("-(sec(t)*int(u)*u')'", "-int(u)*(sec(t)*u'' + sec(t)*tan(t)*u')"),
        ("-(u^2)''", "-2*u*u'' - 2*u'^2"),
    ],
)
def test_divergence_form(text, written_out):
    trees = [
        typed(f"{left} = lambda*u", interval=(0.5, 1.25)).formulas.residual
        for left in (text, written_out)
    ]
    inputs = [U, DU, DDU, LAMBDA, *functionals(trees)]
    found, wanted = Program(trees, inputs)(0.3, *[0.7, -0.4, 1.9, 2.3, 0.6][: len(inputs)])
    assert found == approx(wanted, rel=1e-14)


def test_a_written_out_derivative_rounds_nothing():
    text = typed("(cbrt(t)*t^0.1*u')' = lambda*u").statement.equation_text
    assert "1/3" in text and "0.33" not in text and "t^(-0.9)" in text


@pytest.mark.parametrize(
    ("text", "meant"),
    [
        ("u[0] == 0 && u'[1] == 0", "u(0) = 0; u'(1) = 0"),
        ("{u[0] == 0, u'[1] == 0}", "u(0) = 0; u'(1) = 0"),
        (["u(0) = 0", "y'(1) = 0"], "u(0) = 0; u'(1) = 0"),
        ("0 = u(0) = u'(1)", "u(0) = 0; u'(1) = 0"),
        ("u(0) = 0 u'(1) = 0", "u(0) = 0; u'(1) = 0"),
        (r"u(0^+) = 0 \text{ and } u_x(1) = 0.", "u(0) = 0; u'(1) = 0"),
        ("u(0) = 1\nu(1) = λ", "u(0) = 1; u(1) = lambda"),
        (r"u(0) = 1 \quad u(1) = \lambda", "u(0) = 1; u(1) = lambda"),
        (r"\left.\frac{du}{dx}\right|_{x=0} = 0,\ u|_{x=1} = 1", "u'(0) = 0; u(1) = 1"),
        ("u' = 0 at x = 0, u' + a u = 0 at x = 1", "u'(0) = 0; u'(1) + a*u(1) = 0"),
        ("u = 0 on ∂Ω", "u(0) = 0; u(1) = 0"),
        (r"u|_{\partial\Omega} = 0", "u(0) = 0; u(1) = 0"),
        ("u is bounded at 0; u(1^{-}) = 0", "regular(0); u(1) = 0"),
        ("D(u)(0) = 0, 2*u^2(1) = sum(u)", "u'(0) = 0; 2*u(1)^2 = int(u)"),
        (r"u'(0) = \sqrt\lambda u(0); u(a) = 0", "u'(0) = sqrt(lambda)*u(0); u(a) = 0"),
        ("Periodic", "u(0) = u(1); u'(0) = u'(1)"),
        ("Dirichlet-Neumann boundary conditions", "u(0) = 0; u'(1) = 0"),
        (r"\frac{\partial u}{\partial n} = 0 \text{ on } \partial\Omega", "u'(0) = 0; u'(1) = 0"),
        ("u(x=0) = 0; u'(x=1) = 0", "u(0) = 0; u'(1) = 0"),
        ("neumann", "u'(0) = 0; u'(1) = 0"),
        (r"|u(0)| < \infty, u(1) = 0", "regular(0); u(1) = 0"),
        ("regular at 0; u(1) = 0", "regular(0); u(1) = 0"),
        ("u(0) = 0; u(0) + 1e-20*u(1) = 0", "u(0) = 0; u(0) + 1e-20*u(1) = 0"),
    ],
)
def test_conditions(text, meant):
    assert with_conditions(text).statement.conditions_text == meant


@pytest.mark.parametrize(
    "text",
    [
        r"\begin{cases} -u'' = \lambda u, & x \in (0,\pi), \\ u(0) = u(\pi) = 0. \end{cases}",
        r"\left\{\begin{aligned} -\Delta u &= \lambda u && \text{in } \Omega = (0, \pi), \\"
        r" u &= 0 && \text{on } \partial\Omega \end{aligned}\right.",
        r"\left\{\begin{array}{l} -y''=\lambda y \mbox{ for } 0<t<\pi\\ y(0)=0,\ y(\pi)=0"
        r"\end{array}\right.",
    ],
)
def test_a_whole_problem_can_be_pasted(text):
    problem = Problem(equation=text)
    assert problem.conditions == "u(0) = 0; u(pi) = 0"
    assert eigenvalues(solve(problem, rho=1)) == approx([1, 1, 4, 4, 9, 9], rel=1e-11)
    assert Problem(equation=text, bc="dirichlet", interval="0, pi").formulas == problem.formulas
    assert "differ" in refusal(Problem, equation=text, bc="neumann").reason
    assert "make the two agree" in refusal(Problem, equation=text, interval=(0, 1)).reason


def test_one_condition_may_name_both_ends():
    problem = Problem(equation=RADIAL, conditions=r"u(\pm 1) = 0", interval=(-1, 1))
    assert problem.statement.conditions_text == "u(-1) = 0; u(1) = 0"


def test_lambda_may_stand_in_a_condition_or_an_integral_alone():
    steklov = Problem(equation="u'' = 0", conditions="u(0) = 0; u'(1) = lambda*u(1)")
    assert eigenvalues(solve(steklov, rho=1)) == approx([1, 1])  # u = ±t
    named, direct = typed("-u'' = H", H="int(lambda*u)"), typed("-u'' = int(lambda*u)")
    assert named.formulas.residual is direct.formulas.residual


@pytest.mark.parametrize(
    ("text", "reason", "at"),
    [
        ("-u'' + lambda*u", "has no =", "-u'' + lambda*u"),
        ("u' = lambda*u", "has no u''", "u' = lambda*u"),
        ("0*u'' = lambda*u", "coefficient is 0", "0*u'' = lambda*u"),
        ("-u'' = u", "has no λ", "-u'' = u"),
        ("-u'' = mu*u", "call the eigenvalue lambda", "mu"),
        ("-u'' = λu = 0", "more than one =", "-u'' = λu = 0"),
        ("-u'' = 0,5 λu", "decimals as 0.5", "5 λu"),
        ("-u'' = λu, x > 0", "must be finite", "x > 0"),
        ("-u'' = λu, |x| < 1", "both its ends", "|x| < 1"),
        ("-u'' = λu, 0 < x < 1, 0 < x < 2", "second interval", "0 < x < 2"),
        ("|u'' = λu|", "an = cannot stand here", "="),
        ("-u'' = λu 0 < x < 1", "an inequality", "λu 0 < x < 1"),
        ("-u'' = λ u(2)", "outside that interval", "u(2)"),
        ("-(k(x)u')' = λu", "write its formula", "k"),
        (r"-u'' = λ\|u\|_\infty u", "sup norm", r"\|u\|_\infty"),
        (r"\frac{d}{dx} x^2 u' = λu", "put brackets", r"\frac{d}{dx} x^2"),
    ],
)
def test_a_bad_equation(text, reason, at):
    error = refusal(typed, text)
    assert (error.option, place(error)) == ("equation", at)
    assert reason in error.reason


@pytest.mark.parametrize(
    ("text", "kind"),
    [
        ("u''' = λu", "higher order"),
        ("u_{xxxx} = λu", "higher order"),
        ("Δ²u = λu", "higher order"),
        ("diff(u, 4) = λu", "higher order"),
        (r"\frac{d^4u}{dx^4} = λu", "higher order"),
        ("(a*u'')'' = λu", "higher order"),
        ("u'' = λv; v'' = u", "systems"),
        ("u'' = λu, u' = u", "systems"),
        ("u_t = u_xx + λu", "partial differential"),
        ("u_t = Δu + λu", "partial differential"),
        (r"\dot u = u_{xx} + λu", "partial differential"),
        ("u'' = λu(x, t)", "partial differential"),
        ("-u'' = λ int(exp(t - s)*u(s))", "kernels"),
        (r"-u'' = λ \int_0^1 |x - y| u(y) dy", "kernels"),
        (r"-u'' = λ \int_0^1 k(t, s) u(s) ds", "kernels"),
        (r"-u'' = λ \int_0^t u(s) ds", "kernels"),
        ("-u'' = λu(t - tau)", "eviated arguments"),
        ("-u'' = λu(t/2)", "eviated arguments"),
        ("-u'' = λu(u(t))", "eviated arguments"),
        ("-(where(t < a, 1, 2)*u')' = λu", "point mass"),
    ],
)
def test_what_is_not_solved_is_refused_as_that(text, kind):
    error = refusal(typed, text)
    assert isinstance(error, UnsupportedError) and kind in error.reason
    assert error.span and not error.unknown


@pytest.mark.parametrize(
    ("text", "reason", "at"),
    [
        ("u(0) = 0", "one condition", "u(0) = 0"),
        ("periodic; int(u) = 1", "3 conditions", "int(u) = 1"),
        ("u(0) = 0; u(0) = 0", "same condition twice", "u(0) = 0"),
        ("u(0) = u(1); 3*u(1) - 3*u(0) = 0", "same condition twice", "3*u(1) - 3*u(0) = 0"),
        ("u'(1) = λu(1); u(1)*λ/7 = u'(1)/7", "same condition twice", "u(1)*λ/7 = u'(1)/7"),
        ("u'(1) = λu(1); u'(1)/λ = u(1)", "same condition twice", "u'(1)/λ = u(1)"),
        ("u(0) = u(1); u(0)/u(1) = 1", "same condition twice", "u(0)/u(1) = 1"),
        ("u(0.5) = 0; exp(u(1/2)) = 1", "same condition twice", "exp(u(1/2)) = 1"),
        ("regular(0); regular(0)", "same condition twice", "regular(0)"),
        ("u(0) = 0; u(0) = 1", "contradicts", "u(0) = 1"),
        ("u(0) = 0; u(2) = 0", "outside that interval", "u(2)"),
        ("u(0) = 0; lambda = 1", "at_lambda", "lambda = 1"),
        ("u(0) = 0; u(1) = u(1)", "says nothing of u", "u(1) = u(1)"),
        ("u(0) = 0; u = 0", "values such as u(0)", "u"),
        ("periodic, 0 < x < 2", "`interval`", "0 < x < 2"),
        ("Robin", "write both conditions out", "Robin"),
        ("u(0); u(1)", "has no =", "u(0)"),
        ("u(0) = ; u(1) = 0", "missing", "u(0) ="),
        ("u(0) = 1 u(1) = 0", "put ;", "u"),
        ("u(0) = 0; regular(1)", "not singular", "regular(1)"),
        ("regular(0.5); u(1) = 0", "an end", "regular(0.5)"),
    ],
)
def test_bad_conditions(text, reason, at):
    error = refusal(with_conditions, text)
    assert (error.option, place(error)) == ("conditions", at)
    assert reason in error.reason


@pytest.mark.parametrize(
    ("option", "text"),
    [
        ("equation", "u'' = lambda" + "+u" * 1000),
        ("equation", "u'' = lambda*" + "(" * 60 + "u" + ")" * 60),
        ("equation", "u'' = lambda" + "".join(f"+u({k}/99)" for k in range(21))),
        ("conditions", ["u(0) = 0" + "+0" * 600, "u(1) = 0" + "+0" * 600]),
        ("conditions", "u(0) = 0; 0 = 0" + "".join(f"+u({k}/99)" for k in range(21))),
        ("interval", (0, "1" + "+0" * 1000)),
    ],
    ids=range(6),
)
def test_the_limits_on_text_hold_for_every_option(option, text):
    error = refusal(Problem, **{"equation": RADIAL, "conditions": "periodic", option: text})
    assert error.option == option and "at most" in error.reason


def test_one_error_lists_every_name_that_could_be_a_parameter():
    error = refusal(
        Problem,
        equation="-eps*u'' + q*u = lambda*H*sinn(u) + T",
        conditions="u(0) = 0; u'(L) = h*u(L)",
        interval=(0, "2*M"),
        H="int(u^p)",
    )
    assert set(error.unknown) == {"eps", "q", "T", "L", "h", "M", "p"}
    assert refusal(Problem, f="a*u + b", H="int(u^c)").unknown == ("a", "b", "c")


def test_an_equation_in_the_place_of_f_is_told_where_to_go():
    assert is_equation("-u'' = λu") and not is_equation("f(t, u) = u")
    assert "`equation`" in refusal(Problem, f="-u'' = λu").reason
    assert "`equation`" in refusal(Problem, f="u'^2").reason


FRAGMENTS = r"""u u'' u' y x r lambda λ a H 0 1 ( ) ( ) [ ] { } | + - * / ^ ' _ = = ; , . < & \\
in at on u(0) u(1) d/dx \frac \partial _x ∫ dx ‖ ₂ Δ diff( D[ Eq( regular periodic \begin{cases}
\end{cases} \left\{ \right. \text{ Ω ∈ ~ \over .diff( J_0( \dot piecewise(""".split()


@settings(max_examples=700)
@given(st.lists(st.sampled_from([*FRAGMENTS, " ", "\n"]), max_size=9).map("".join), st.booleans())
def test_any_text_gives_a_problem_or_a_clear_error(text, is_conditions):
    try:
        problem = with_conditions(f"u(1) = {text}") if is_conditions else typed(f"λu'' = {text}")
    except InputError as error:
        assert error.reason
        assert error.span is None or 0 <= error.span[0] < error.span[1] <= len(error.text)
    else:
        statement = problem.statement
        again = Problem(
            equation=statement.equation_text,
            conditions=statement.conditions_text,
            interval=problem.interval,
            params=PARAMS,
        )
        assert again.formulas == problem.formulas


def test_a_misspelt_condition_is_not_offered_as_a_parameter():
    error = refusal(with_conditions, "periodc")
    assert "did you mean periodic" in error.reason and not error.unknown
