#!/usr/bin/env python3
"""Compare the domains that fidelog and SWI-Prolog reach on random finite models.

    tests/peers/domains.py BINARY [--models N] [--seed N] [--show N] [--globals SHARE]

Each model is posted in both systems. fidelog must keep every solution, label exactly the solutions
that brute force finds, and leave no domain wider than swipl's, unless swipl has lost a solution.
Models where fidelog is narrower are counted, and with --show the first few are printed.
"""

import argparse
import ast
import itertools
import operator
import subprocess
import sys
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from random import Random

sys.dont_write_bytecode = True
from global_constraints import GLOBALS, NAMES, Values  # noqa: E402

Domains = list[list[int]]

DRIVER = """
:- use_module(library(clpfd)).
domain(X, Values) :- fd_dom(X, D), findall(V, (between(-12, 12, V), V in D), Values).
outcome(Vars, Goal, Domains) :- ( Goal -> maplist(domain, Vars, Domains) ; Domains = [] ).
peer :-
    forall(model(Vars, Goal),
           ( catch(call_with_time_limit(2, outcome(Vars, Goal, Ds)), _, Ds = 0), print(Ds), nl )).
own :-
    forall(model(Vars, Goal),
           ( findall(Ds, outcome(Vars, Goal, Ds), [Domains]),
             findall(Vars, (Goal, label(Vars)), Solutions),
             findall(Copy, (once(Goal), copy_term(Vars, Copy), label(Copy)), Again),
             print([Domains, Solutions, Again]), nl )).
"""


@dataclass
class Part:
    """An expression or a formula. `value` raises ArithmeticError where an expression has none."""

    text: str
    value: Callable[[Values], int]


def truncated(x: int, y: int) -> int:
    return abs(x) // abs(y) * (1 if (x < 0) == (y < 0) else -1)


def power(x: int, y: int) -> int:
    if y < 0 and abs(x) != 1:
        raise ArithmeticError
    return int(x ** abs(y))


FUNCTIONS: dict[str, Callable[[int, int], int]] = {
    "({}+{})": operator.add,
    "({}-{})": operator.sub,
    "({}*{})": operator.mul,
    "({}//{})": truncated,
    "({} div {})": operator.floordiv,
    "({} mod {})": operator.mod,
    "({} rem {})": lambda x, y: x - truncated(x, y) * y,
    "min({},{})": min,
    "max({},{})": max,
    "abs({}-{})": lambda x, y: abs(x - y),
    "({}^{})": power,
}
WEIGHTS = [6, 5, 5, 1, 1, 1, 1, 1, 1, 2, 1]
COMPARISONS: dict[str, Callable[[int, int], bool]] = {
    "#=": operator.eq,
    "#\\=": operator.ne,
    "#<": operator.lt,
    "#=<": operator.le,
    "#>": operator.gt,
    "#>=": operator.ge,
}
CONNECTIVES: dict[str, Callable[[int, int], bool]] = {
    "#\\/": lambda p, q: bool(p or q),
    "#/\\": lambda p, q: bool(p and q),
    "#==>": lambda p, q: bool(q or not p),
    "#<==>": operator.eq,
    "#\\": operator.ne,
}


def expression(rng: Random, depth: int) -> Part:
    if depth == 0 or rng.random() < 0.25:
        if rng.random() < 0.3:
            constant = rng.randint(-3, 6)
            return Part(f"({constant})", lambda _: constant)
        index = rng.randrange(len(NAMES))
        return Part(NAMES[index], lambda values: values[index])
    form = rng.choices(list(FUNCTIONS), WEIGHTS)[0]
    x, y = expression(rng, depth - 1), expression(rng, 0 if "^" in form else depth - 1)
    return Part(form.format(x.text, y.text), lambda values: FUNCTIONS[form](x.value(values), y.value(values)))


def comparison(rng: Random) -> Part:
    name = rng.choice(["#=", *COMPARISONS])
    x, y = expression(rng, rng.choice([1, 1, 2])), expression(rng, rng.choice([0, 0, 1]))

    def holds(values: Values) -> bool:
        try:
            return COMPARISONS[name](x.value(values), y.value(values))
        except ArithmeticError:
            return False

    return Part(f"({x.text} {name} {y.text})", holds)


def constraint(rng: Random) -> Part:
    kind = rng.random()
    if kind < 0.65:
        return comparison(rng)
    if kind < 0.82:
        name, p, q = rng.choice(list(CONNECTIVES)), comparison(rng), comparison(rng)
        return Part(f"({p.text} {name} {q.text})", lambda values: CONNECTIVES[name](p.value(values), q.value(values)))
    chosen = rng.sample(range(len(NAMES)), rng.randint(2, len(NAMES)))
    listed = ",".join(NAMES[index] for index in chosen)
    if kind < 0.9:
        return Part(
            f"all_different([{listed}])", lambda values: len({values[index] for index in chosen}) == len(chosen)
        )
    if kind < 0.93:
        return Part(f"{NAMES[chosen[0]]} = {NAMES[chosen[1]]}", lambda values: values[chosen[0]] == values[chosen[1]])
    weights, name, total = (
        [rng.choice([1, 1, -1, 2, -3]) for _ in chosen],
        rng.choice(list(COMPARISONS)),
        rng.randint(-5, 10),
    )
    return Part(
        f"scalar_product({weights},[{listed}],{name},{total})",
        lambda values: COMPARISONS[name](
            sum(w * values[index] for w, index in zip(weights, chosen, strict=False)), total
        ),
    )


@dataclass
class Model:
    goal: str
    solutions: list[list[int]]


def model(rng: Random, global_share: float) -> Model:
    domains, goals = [], []
    for name in NAMES:
        low = rng.choice([0, 0, 1, 1, -2, -4])
        values = [v for v in range(low, low + rng.randint(2, 8)) if v == low or rng.random() < 0.85]
        domains.append(values)
        goals.append(f"{name} in " + " \\/ ".join(map(str, values)))
    parts = [
        Part(*rng.choice(GLOBALS)(rng)) if rng.random() < global_share else constraint(rng)
        for _ in range(rng.randint(1, 3))
    ]
    goals += [part.text for part in parts]
    if rng.random() < 0.3 and not any(goal.startswith("cumulative") for goal in goals):
        rng.shuffle(goals)
    solutions = [list(values) for values in itertools.product(*domains) if all(part.value(values) for part in parts)]
    return Model(", ".join(goals), solutions)


def run(binary: str, goal: str, program: Path) -> list[str]:
    command = [binary, "-q", "-g", goal, "-t", "halt", str(program)]
    return subprocess.run(command, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, text=True).stdout.splitlines()


def covers(domains: Domains, solutions: list[list[int]]) -> bool:
    return all(bool(domains) and all(v in d for v, d in zip(solution, domains, strict=False)) for solution in solutions)


def within(inner: Domains, outer: Domains) -> bool:
    return not inner or (bool(outer) and all(set(a) <= set(b) for a, b in zip(inner, outer, strict=False)))


def verdict(case: Model, own: str, peer: str) -> str:
    (domains, solutions, again), theirs = ast.literal_eval(own), ast.literal_eval(peer)
    if not covers(domains, case.solutions) or solutions != case.solutions or again != case.solutions:
        return "WRONG"
    if theirs == 0 or not covers(theirs, case.solutions):
        return "swipl is wrong or stuck"
    return "same" if domains == theirs else "narrower" if within(domains, theirs) else "WIDER"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("binary")
    parser.add_argument("--models", type=int, default=2000)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--show", type=int, default=0)
    parser.add_argument("--globals", type=float, default=0.3, help="the share of global constraints")
    args = parser.parse_args()
    rng = Random(args.seed)
    models = [model(rng, args.globals) for _ in range(args.models)]
    with tempfile.TemporaryDirectory() as folder:
        program = Path(folder, "models.pl")
        program.write_text(DRIVER + "".join(f"model([{','.join(NAMES)}], ({case.goal})).\n" for case in models))
        own, peer = run(args.binary, "own", program), run("swipl", "peer", program)
    if min(len(own), len(peer)) < len(models):
        print("stopped at:", models[min(len(own), len(peer))].goal)
        return 1
    counts: dict[str, int] = {}
    for case, ours, theirs in sorted(zip(models, own, peer, strict=False), key=lambda row: len(row[0].goal)):
        found = verdict(case, ours, theirs)
        counts[found] = counts.get(found, 0) + 1
        if found.isupper() or (found == "narrower" and counts[found] <= args.show):
            print(f"{found}: {case.goal}\n  fidelog {ast.literal_eval(ours)[0]}\n  swipl   {theirs}")
    print(", ".join(f"{name}: {count}" for name, count in sorted(counts.items())))
    return int(any(name.isupper() for name in counts))


if __name__ == "__main__":
    sys.exit(main())
