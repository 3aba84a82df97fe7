"""Random global constraints for domains.py, each as a goal and a check of ground values."""

from collections import Counter
from collections.abc import Callable
from itertools import combinations
from random import Random

Values = tuple[int, ...]
Constraint = tuple[str, Callable[[Values], bool]]
Argument = str | int
NAMES = "ABCD"


def value(argument: Argument, values: Values) -> int:
    return values[NAMES.index(argument)] if isinstance(argument, str) else argument


def ground(arguments: list[Argument], values: Values) -> list[int]:
    return [value(argument, values) for argument in arguments]


def text(term: object) -> str:
    return str(term).replace("'", "")


def arguments(rng: Random, count: int) -> list[Argument]:
    """Mostly different variables, with integers where those run out."""
    pool: list[Argument] = [*NAMES, rng.choice(NAMES) if rng.random() < 0.15 else rng.randint(0, 4)]
    return rng.sample(pool + [rng.randint(0, 4) for _ in range(count - len(pool))], count)


def all_distinct(rng: Random) -> Constraint:
    xs = arguments(rng, rng.randint(2, 5))
    return f"all_distinct({text(xs)})", lambda values: len(set(ground(xs, values))) == len(xs)


def element(rng: Random) -> Constraint:
    index, item, *items = arguments(rng, rng.randint(4, 7))
    return (
        f"element({index},{text(items)},{item})",
        lambda values: (value(index, values), value(item, values)) in enumerate(ground(items, values), 1),
    )


def tuples_in(rng: Random) -> Constraint:
    xs = arguments(rng, rng.randint(2, 3))
    rows = [[rng.randint(-1, 4) for _ in xs] for _ in range(rng.randint(3, 25))]
    return f"tuples_in([{text(xs)}],{rows})", lambda values: ground(xs, values) in rows


def global_cardinality(rng: Random) -> Constraint:
    count, *xs = arguments(rng, rng.randint(3, 5))
    choices: list[Argument] = [0, 1, 1, 2, "_", "_"]
    counts = {key: rng.choice(choices) for key in range(3)} | {3: count}
    pairs = ",".join(f"{key}-({count})" for key, count in counts.items())

    def holds(values: Values) -> bool:
        seen = Counter(ground(xs, values))
        return seen.keys() <= counts.keys() and all(
            n == "_" or seen[key] == value(n, values) for key, n in counts.items()
        )

    return f"global_cardinality({text(xs)},[{pairs}],{rng.choice(['[]', '[]', '[consistency(value)]'])})", holds


def circuit(rng: Random) -> Constraint:
    xs = arguments(rng, rng.randint(3, 5))

    def holds(values: Values) -> bool:
        successors, path = dict(enumerate(ground(xs, values), 1)), [1]
        for _ in xs:
            path.append(successors.get(path[-1], 0))
        return path[-1] == 1 and sorted(path[1:]) == sorted(successors)

    return f"circuit({text(xs)})", holds


def lex_chain(rng: Random) -> Constraint:
    xs = arguments(rng, rng.choice([4, 6]))
    first, second = xs[::2], xs[1::2]
    return f"lex_chain({text([first, second])})", lambda values: ground(first, values) <= ground(second, values)


def automaton(rng: Random) -> Constraint:
    word, arcs = arguments(rng, 3), [(rng.randrange(3), rng.randint(0, 4), rng.randrange(3)) for _ in range(10)]

    def holds(values: Values) -> bool:
        states = {0}
        for letter in ground(word, values):
            states = {to for start, symbol, to in arcs if start in states and symbol == letter}
        return bool(states & {0, 1})

    return f"automaton({text(word)},[source(0),sink(0),sink(1)],[{','.join(f'arc{arc}' for arc in arcs)}])", holds


def serialized(rng: Random) -> Constraint:
    starts = arguments(rng, rng.randint(2, 4))
    durations = [rng.randint(0, 3) for _ in starts]
    return (
        f"serialized({text(starts)},{durations})",
        lambda values: all(
            a + d <= b or b + e <= a
            for (a, d), (b, e) in combinations(zip(ground(starts, values), durations, strict=False), 2)
        ),
    )


def cumulative(rng: Random) -> Constraint:
    *starts, duration, demand = arguments(rng, 5)
    tasks = [[start, rng.randint(1, 3), rng.randint(1, 2)] for start in starts]
    tasks[0][1], tasks[rng.randrange(2)][2], limit = duration, demand, rng.randint(2, 3)

    def holds(values: Values) -> bool:
        known = [ground(task, values) for task in tasks]
        return all(d > 0 and c >= 0 and sum(k for t, e, k in known if t <= s < t + e) <= limit for s, d, c in known)

    return f"cumulative([{','.join(f'task({s},{d},_,{c},_)' for s, d, c in tasks)}],[limit({limit})])", holds


def disjoint2(rng: Random) -> Constraint:
    xs = arguments(rng, 6)
    boxes = [[x, rng.randint(1, 3), y, rng.randint(1, 3)] for x, y in zip(xs[::2], xs[1::2], strict=False)]

    def holds(values: Values) -> bool:
        pairs = combinations((ground(box, values) for box in boxes), 2)
        return all(x + w <= p or p + u <= x or y + h <= q or q + v <= y for (x, w, y, h), (p, u, q, v) in pairs)

    return f"disjoint2([{','.join(f'r{text(tuple(box))}' for box in boxes)}])", holds


GLOBALS: list[Callable[[Random], Constraint]] = [
    all_distinct,
    element,
    tuples_in,
    global_cardinality,
    circuit,
    lex_chain,
    automaton,
    serialized,
    cumulative,
    disjoint2,
]
