"""Records what release 1.0.0 gave its users, into the files beside this one.

    git worktree add ../release 91178f8
    PYTHONPATH=../release python tests/released/record.py

The tests make the same observations of today's code, through the functions here.
"""

import contextlib
import inspect
import io
import json
import shlex
from pathlib import Path
from urllib.parse import urlencode

import neumann_dash
from neumann_dash.cli import main

FOLDER = Path(__file__).parent
PRESETS = (
    "example-1 example-2 boundary-layer bratu carrier combustion elastica keller-segel kirchhoff "
    "liouville logistic mems sign-changing-weight singular thermostat"
).split()
_DIRICHLET = "--omega 0 --bc dirichlet"
TYPED = {
    "fold": "--rho-range 0.25 1 --points 4",
    "omega-as-text": "--epsilon 1 --omega pi/3 --rho 0,1 --rho 0.3",
    "resonant": "--epsilon 1 --omega pi --f 'u+u^3' --rho 0.5 --modes 2",
    "pure-neumann": "--omega 0 --f 'u*(1+t)' --rho 1 --modes 2",
    "stiff": "--omega 50 --rho 0.1",
    "default-omega": "--f exp(u) --bc dirichlet --rho 1",
    "mixed-ends": "--omega 2 --bc dirichlet-neumann --f '(1+t)/(1+u^2)' --rho 0.3 --rho 1",
    "other-mixed-ends": "--epsilon 1 --omega 1 --bc neumann-dirichlet --f 'u-u^3' --rho 0.5",
    "more-modes": f"{_DIRICHLET} --f sin(u) --modes 5 --rho 1",
    "jump-in-t": "--f 'where(t<0.4, 1, -2)*exp(u)' --rho 0.1 --rho 0.4",
    "kink-in-u": f"{_DIRICHLET} --f '1+abs(u-0.2)' --rho 0.5",
    "jump-in-u": f"{_DIRICHLET} --f '1+heaviside(u-0.3)' --rho 0.5",
    "point-values": "--f 'exp(u)/(2+u(0)*u(1))+t*H' --H \"u'(0.5)\" --rho 0.2",
    "part-integral": "--f '1+t*H' --H 'int(t*u^2, 0.25, 0.75)' --rho 0.3 --rho 1",
    "named-lam": f"{_DIRICHLET} --f 'exp(lam*u)' --param lam=2 --rho 0.4",
    "named-s": "--f 's*t+exp(u)/H' --H 'int(exp(s*u))' --param s=0.5 --rho 0.2",
    "named-gamma": "--f 'gamma(1+t)+u^2' --param gamma=3 --rho 0.3",
    "named-like-functions": "--f 'j0*(1+t)+Ai*u+k_1*u^2+α' --param j0=1 --param Ai=0.5 "
    "--param k_1=pi/4 --param alpha=0.1 --rho 0.3",
    "named-like-variables": "--f 'r+z*u+v*t+L*u^2' --param r=1 --param z=0.5 --param v=2 "
    "--param L=0.3 --rho 0.3",
    "changed-preset": "--preset thermostat --param sensor=0.3 --omega 2 --rho 0.5",
    "x-and-y": "--f 'np.sin(3*np.pi*x/2)*np.e**y/H' --rho 0.2",
    "matlab": "--f 'f = @(t,u) sin(1.5*pi*t).*exp(u)./trapz(t,exp(u))' --rho 0.2",
    "mathematica": "--f 'Sin[3 Pi t/2] Exp[u[t]]/Integrate[Exp[u[x]], {x, 0, 1}]' --rho 0.2",
    "latex": r"--f '\frac{\sin\left(\frac{3}{2}\pi t\right)e^{u(t)}}{\int_0^1 e^{u(x)}\,dx}' "
    "--rho 0.2",
    "unicode": "--f 'sin(3πt/2) eᵘ / ∫₀¹ eᵘ dx' --rho 0.2",
    "doubtful": "--f '1+1/2u+e^2t+sin 2t+tu+u(1-u)' --rho 0.2",
    "erf": "--f 'erf(u+t)+max(t, 0.5)' --rho 0.4",
    "nothing": "--f 0 --rho 1",
}
PROBLEMS = {name: f"--preset {name}" for name in PRESETS} | TYPED
_MAP = "map --omega-range 0.5 1 --rho-range 0.3 1 --points 2 --jobs 1"
COMMANDS = [
    *(
        f"{command} --format {format}"
        for command in ("solve --rho 0.5", "bounds --rho 0.1 --rho 1", _MAP)
        for format in ("json", "csv", "table", "latex")
    ),
    *(
        f"{command} --format {format}"
        for command in (
            "solve --rho 0.2 --samples 3",
            "solve --rho 0.2 --rho 1 --method paper --grid 200 --tol 1e-9 --max-iter 50",
            "bounds --rho 0.1 --samples 3",
            f"{_MAP} --method paper",
        )
        for format in ("json", "csv")
    ),
    "solve --rho_min=0.1 --rho_max=0.2 --points=2 --time-limit 30 --format json",
    "solve --f 0 --rho 1 --format json",
    "solve --epsilon 0",
]
ROUTES = [
    "/api/solve?preset=bratu&rho=1&rho=2",
    "/api/solve?f=a%2Bu%5E2&param=a%3D2&omega=pi/2&rho=0.3&format=csv",
    "/api/solve?method=paper&N=100&rho=0.1",
    "/api/bounds?preset=example-2&rho_min=0.1&rho_max=0.7&points=3",
    "/api/bounds?rho=0.1&format=csv",
    "/api/solve?omega=-1",
    "/api/nothing",
    "/healthz",
]
LINKS = [
    "",
    "omega=2&rho_max=1&rho=0.5",
    "preset=example-2&grid=200&tol=1e-9&max_iter=50&modes=2&tab=convergence",
    "preset=thermostat&param=gain%3D2%2C+sensor%3D0.5&hide=paper%2Cband&swap=1",
    "epsilon=1&omega=pi%2F3&bc=dirichlet-neumann&f=a*u+-+u%5E3&param=a%3D2&rho=0%2C3&tab=table",
    "f=exp(lam*u)%2FH&H=u(s)%2Bgamma&param=lam%3D1%2C+s%3D0.5%2C+gamma%3D2&hide=bound",
    "tab=theory&envelope_rho=0.1%3B+0.2",
    "tab=map&omega_min=1&omega_max=3&map_rho_min=0.1&map_rho_max=2&map_points=8&map_paper=1",
    "ω=2&ρ=0.1&N=50&tab=guide",
    *(f"preset={name}" for name in PRESETS),
]


def run(line, *more):
    """The exit status and the output of a command."""
    out = io.StringIO()
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(io.StringIO()):
        return main([*shlex.split(line), *more]), out.getvalue()


def document(line, *more):
    return json.loads(run(line, *more, "--format", "json")[1])


def solutions(flags):
    """Rows of what `solve` finds. u(1/3) tells apart the solutions that share a λ."""
    found = document(f"solve {flags} --samples 4")
    return {
        "problem": found["problem"],
        "complete": found["complete"],
        "eigenpairs": [
            [p["rho"], p["branch"], p["lambda"], p["H"], p["u"][1]] for p in found["eigenpairs"]
        ],
        "turning_points": [
            [p["kind"], p["branch"], p["rho"], p["lambda"]] for p in found["turning_points"]
        ],
    }


def _at_three_norms(flags):
    return f"{flags} --points 3" if "--rho" not in flags else flags


def iterations(flags):
    found = document(f"solve {_at_three_norms(flags)} --method paper --grid 100 --max-iter 100")
    return [[p["rho"], p["branch"], p["lambda"]] for p in found["eigenpairs"]]


def theory(flags):
    found = document(f"bounds {_at_three_norms(flags)}")
    return {key: found[key] for key in ("rho0", "theorem_holds", "bounds")}


def answer(client, route):
    response = client.get(route)
    return response.status_code, response.mimetype, response.text


def opened(link):
    """What the page makes of a link."""
    from neumann_dash.dashboard.state import read_state
    from neumann_dash.options import limits

    return _seen(read_state(link, limits.SHARED))


def _seen(state):
    options = state.options
    return options.spelled() | {
        "selected_rho": options.selected_rho,
        "envelope_rho": list(options.envelope_rho),
        "tab": state.tab,
    }


def library():
    """Each public name's arguments, as [name, kind, has a default], and its attributes."""
    examples = _examples()
    found = {}
    for name in neumann_dash.__all__:
        member = getattr(neumann_dash, name)
        if callable(member):
            arguments = inspect.signature(member).parameters.values()
            found[name] = {
                "arguments": [[a.name, a.kind.name, a.default is not a.empty] for a in arguments],
                "attributes": _attributes(examples[name]) if name in examples else {},
            }
    return found


def _examples():
    """One object of each public class."""
    result = neumann_dash.solve(rho=[0.2, 0.5])
    theory = neumann_dash.bounds(rho=0.1)
    objects = [
        *(result, result.problem, result.eigenpairs[0], result.turning_points[0]),
        *(result.branches[0], theory, theory.bounds[0]),
        neumann_dash.solve(neumann_dash.Problem(f="0"), 1).missing[0],
        neumann_dash.InputError("f", "is wrong", "1+", (1, 2)),
    ]
    return {type(each).__name__: each for each in objects}


def _attributes(example):
    """Plain values as they are, and of others the built-in kind, if any."""

    def shown(value):
        if isinstance(value, bool | int | str | None):
            return value
        kinds = (float, tuple, dict)
        kind = next((kind.__name__ for kind in kinds if isinstance(value, kind)), "object")
        return f"<{'callable' if callable(value) else kind}>"

    own = set(dir(example)) - set(dir(ValueError))
    return {name: shown(getattr(example, name)) for name in sorted(own) if name[0] != "_"}


def _rounded(value):
    """Twelve digits keep the files small, and are more than the tests ask for."""
    if isinstance(value, list):
        return list(map(_rounded, value))
    return float(f"{value:.12g}") if isinstance(value, float) else value


def _write(name, records):
    """One record to a line."""
    lines = (
        f"{json.dumps(key, ensure_ascii=False)}: "
        + json.dumps(value, ensure_ascii=False, separators=(",", ":"))
        for key, value in records.items()
    )
    (FOLDER / name).write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8")


def _record():
    """This alone uses the modules of release 1.0.0 that were not public."""
    from neumann_dash.limits import SHARED

    from neumann_dash.dashboard.state import read_state
    from neumann_dash.dashboard.table import _WRITERS
    from neumann_dash.server.app import create_app
    from neumann_dash.studies.view import View

    assert neumann_dash.__version__ == "1.0.0" and not hasattr(neumann_dash, "prove")
    problems = {}
    for name, flags in PROBLEMS.items():
        found = solutions(flags)
        problems[name] = {key: _rounded(value) for key, value in found.items()}
        problems[name] |= {"iterations": _rounded(iterations(flags)), "theory": theory(flags)}
    _write("problems.json", problems)
    _write("commands.json", {line: run(line) for line in COMMANDS})
    client = create_app().server.test_client()
    _write("routes.json", {route: answer(client, route) for route in ROUTES})
    _write("links.json", {link: _seen(read_state(link, SHARED)) for link in LINKS})
    _write("library.json", library())

    def saved(link, file):
        return _WRITERS[file](View(read_state(link, SHARED).options))

    small = urlencode({"preset": "thermostat", "param": "gain=2", "points": 2})
    files = {f"{k}.toml": saved(link, "problem.toml") for k, link in enumerate(LINKS)}
    files |= {name: saved(small, name) for name in _WRITERS if name.endswith(".json")}
    files["eigenfunctions.json"] = json.dumps(json.loads(files["eigenfunctions.json"]))
    files["map.json"] = run(f"{_MAP} --format json")[1]
    _write("files.json", files)
    (FOLDER / "reproduce.py.txt").write_text(saved(small, "reproduce.py"), encoding="ascii")
    _write("reproduce.json", {"printed": printed(saved(small, "reproduce.py"))})


def printed(script):
    out = io.StringIO()
    with contextlib.redirect_stdout(out):
        exec(script, {})
    return [line.split() for line in out.getvalue().splitlines()]


if __name__ == "__main__":
    _record()
