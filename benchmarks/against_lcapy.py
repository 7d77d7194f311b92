"""zsym (reading, steps, check and printing them as text) beside lcapy (the bare answer)."""

from __future__ import annotations

from functools import partial
from statistics import geometric_mean
from timeit import timeit

from timing import seconds

import zsym

PROBLEMS = {
    "forward": [
        "n*(1/2)**n",
        "n**2",
        "a**n",
        "n**2*a**n",
        "sin(b*n)",
        "a**n*cos(b*n)",
        "3*(1/2)**n - 2*(1/3)**n + n",
    ],
    "inverse": [
        "z/(z - 1/2)",
        "(z + 3)/(z**2 - 3*z + 2)",
        "z*(z + 1)/((z - 1)**2*(z - 1/2))",
        "(3*z**2 + z/2)/(z**2 - z + 1/2)",
        "z/((z - a)*(z - b))",
        "z/(z - 1/2)**4",
        "z**2/((z - 1)*(z - 1/2)*(z + 1/3)*(z - 1/4))",
    ],
    "hold": [
        "1/(s + 1)",
        "1/s**2",
        "1/(s*(s + 1))",
        "a/(s*(s + a))",
        "(s + 3)/((s + 1)*(s + 2))",
        "5/(s**2 + 2*s + 5)",
        "1/((s + 1)*(s + 2)*(s + 3))",
    ],
}
# These are timed in the process itself, each once, as a user meets them.
IN_ONE_PROCESS = {
    "forward": [
        "n*(3/4)**n",
        "2 + (1/5)**n",
        "n**3",
        "(4/5)**n*sin(n*pi/3)",
        "cos(w*n)",
        "n*b**n + 1",
        "(n + 1)*(2/3)**n",
    ],
    "inverse": [
        "2*z/((z - 1)*(z - 1/5))",
        "(z + 1)/(z**2 + z/5 - 2/25)",
        "z**2/(z**2 + 1)",
        "z*(2*z - 1)/((z - 1)*(z + 1/2)**2)",
        "z/(z**2 - z + 1/4)",
        "10/((z - 1)*(z - 2))",
        "z/((z - 1)*(z - d))",
    ],
    "hold": [
        "2/(s + 3)",
        "4/(s*(s + 2))",
        "1/((s + 1)*(s + 5))",
        "(s + 2)/(s*(s + 4))",
        "b/(s + b)",
        "1/(s**2 + 4)",
        "3/(s**2*(s + 1))",
    ],
}
WARM_UP = {
    "forward": ["n*7**n + cos(c*n)"],
    "inverse": ["z/((z - 7)*(z**2 + 9))", "z/(z - c)**2"],
    "hold": ["7/(s*(s + 9))", "1/(s**2 + 49)"],
}
TASKS = {"forward": zsym.ztransform, "inverse": zsym.inverse, "hold": zsym.c2d}


def ours(kind: str, text: str) -> str:
    return TASKS[kind](text).text()


def theirs(kind: str, text: str) -> object:
    import lcapy

    if kind == "forward":
        return lcapy.nexpr(text).ZT()
    if kind == "inverse":
        return lcapy.zexpr(text).IZT(causal=True)
    # lcapy has no hold: invert G/s, sample it, transform it.
    step_response = (lcapy.sexpr(text) / lcapy.s).ILT(causal=True).sympy
    samples = step_response.subs(lcapy.t.sympy, lcapy.n.sympy * lcapy.symbol("T").sympy)
    samples = samples.replace(lambda part: part.func.__name__ == "Heaviside", lambda part: 1)
    return (1 - 1 / lcapy.z) * lcapy.nexpr(samples).ZT()


def report() -> None:
    for kind, texts in WARM_UP.items():
        for text in texts:
            ours(kind, text)
            theirs(kind, text)
    ratios: dict[bool, list[float]] = {True: [], False: []}
    print(f"{'':55}{'pages copied first':>28}{'with page faults':>28}")
    print(f"{'':55}" + f"{'zsym':>11}{'lcapy':>10}{'ratio':>7}" * 2)
    for kind, texts in PROBLEMS.items():
        for text in texts:
            print(f"{kind:9}{text:46}", end="")
            for copied, found in ratios.items():
                own, other = (
                    seconds(partial(f, kind, text), copied=copied) for f in (ours, theirs)
                )
                found.append(other / own)
                print(
                    f"{own * 1e3:8.1f} ms{other * 1e3:7.0f} ms{found[-1]:7.1f}", end="", flush=True
                )
            print()
    _summary("pages copied first", ratios[True])
    _summary("with page faults", ratios[False])
    once = [
        timeit(partial(theirs, kind, text), number=1) / timeit(partial(ours, kind, text), number=1)
        for kind, texts in IN_ONE_PROCESS.items()
        for text in texts
    ]
    _summary("other problems, in one process", once)


def _summary(method: str, ratios: list[float]) -> None:
    print(f"{method}: geometric mean {geometric_mean(ratios):.1f}, least {min(ratios):.1f}")
