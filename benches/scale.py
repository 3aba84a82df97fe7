#!/usr/bin/env python3
"""Measure start-up, constraints on known integers, many small problems, memory, and growth with size.

    benches/scale.py BINARY [--only startup,declarative,sudokus,size,growth]

Figures are CPU seconds and peak resident megabytes of the whole process, the best of three runs.
It needs GNU time, and swipl for `startup` and `sudokus`.
"""

import argparse
import resource
import subprocess
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

HERE = Path(__file__).resolve().parent
GROWTH = {"chain": 10**5, "sum": 10**4, "table": 10**4, "different": 100, "cumulative": 100, "facts": 10**5}
RUN_MAIN = ["-q", "-g", "main", "-t", "halt"]


class Cost(NamedTuple):
    seconds: float
    megabytes: float
    output: str

    def __str__(self) -> str:
        return f"{self.seconds:8.4f} s {self.megabytes:6.1f} MB"


def children_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def measure(command: list[str], runs: int = 3) -> Cost:
    def run(words: list[str]) -> subprocess.CompletedProcess[str]:
        return subprocess.run(words, stdin=subprocess.DEVNULL, capture_output=True, text=True, check=True)

    def seconds() -> float:
        before = children_seconds()
        run(command)
        return children_seconds() - before

    # A child of Python starts with Python's peak memory, so a small program must measure it.
    done = run(["time", "-f", "%M", *command])
    return Cost(min(seconds() for _ in range(runs)), int(done.stderr.split()[-1]) / 1024, done.stdout)


def program(work: Path, source: Path, n: int) -> str:
    text = source.read_text() + f"\nn({n}).\n"
    if source.stem == "facts":
        text += "".join(f"fact({i}, k{i % 1000}, {i * i % 9973}).\n" for i in range(1, n + 1))
    path = work / source.name
    path.write_text(text)
    return str(path)


def side_by_side(name: str, ours: Cost, other_name: str, other: Cost) -> None:
    print(f"{name:12} fidelog {ours}   {other_name} {other}   ratio {other.seconds / ours.seconds:.2f}", flush=True)


def agree(ours: Cost, other: Cost) -> None:
    if ours.output != other.output:
        raise SystemExit(f"answers differ: {ours.output!r} and {other.output!r}")


def startup(binary: str, _: Path) -> None:
    swi = measure(["swipl", "-q", "-g", "use_module(library(clpfd))", "-g", "#>(_, 3)", "-t", "halt"], 10)
    side_by_side("startup", measure([binary, "--query", "X #> 3"], 10), "swipl", swi)


def declarative(binary: str, work: Path) -> None:
    source = HERE / "prolog" / "declarative.pl"
    text = source.read_text().replace("#= 0", "=:= 0").replace("#= 1", "=:= 1").replace("#=", "is")
    (work / "plain.pl").write_text(text)
    ours, plain = (measure([binary, *RUN_MAIN, str(path)], 10) for path in (source, work / "plain.pl"))
    agree(ours, plain)
    side_by_side("declarative", ours, "with is/2", plain)


def sudokus(binary: str, work: Path) -> None:
    path = program(work, HERE / "sudokus.pl", 1000)
    ours, swi = measure([binary, *RUN_MAIN, path]), measure(["swipl", "-O", *RUN_MAIN, path], 1)
    agree(ours, swi)
    side_by_side("sudokus", ours, "swipl", swi)


def size(binary: str, work: Path) -> None:
    def megabytes(kind: str) -> float:
        (work / "kind.pl").write_text(f"kind({kind}).\n")
        files = [program(work, HERE / "binary.pl", 1415), str(work / "kind.pl")]
        return measure([binary, *RUN_MAIN, *files], 1).megabytes

    base, constraints = megabytes("none"), 1415 * 1414 // 2
    for kind in ("at_most", "differ", "apart"):
        print(f"size         {kind}: {(megabytes(kind) - base) * 2**20 / constraints:.0f} bytes a constraint")


def growth(binary: str, work: Path) -> None:
    for name, base in GROWTH.items():
        source = HERE / "growth" / f"{name}.pl"
        small, large = (measure([binary, *RUN_MAIN, program(work, source, n)]) for n in (base, 10 * base))
        factors = f"time x{large.seconds / small.seconds:.1f}, memory x{large.megabytes / small.megabytes:.1f}"
        print(f"{name:12} n={base:<7}{small}   ten times {large}   {factors}", flush=True)


MEASURES: dict[str, Callable[[str, Path], None]] = {
    f.__name__: f for f in (startup, declarative, sudokus, size, growth)
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("binary")
    parser.add_argument("--only", default=",".join(MEASURES), help="names, separated by commas")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as work:
        for name in args.only.split(","):
            MEASURES[name](args.binary, Path(work))


if __name__ == "__main__":
    main()
