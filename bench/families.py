#!/usr/bin/env python3
"""Write families of problems that differ only in size, for measuring how the binaries scale."""

import argparse
from collections.abc import Callable, Iterator
from pathlib import Path


def chain(rules: int) -> Iterator[str]:
    """Each function counts down at random, and then calls the next."""
    for i in range(rules // 2):
        yield f"f{i}(s(x), y) -> 2/3 : f{i}(x, y) || 1/3 : f{i}(s(s(x)), y)"
        yield f"f{i}(0, y) -> f{i + 1}(y, y)"


def pipeline(rules: int) -> Iterator[str]:
    """Each function hands the result of a random helper of its own to the next."""
    for i in range(rules // 2):
        yield f"f{i}(s(x)) -> 1/2 : f{i}(x) || 1/2 : f{i + 1}(g{i}(x))"
        yield f"g{i}(x) -> 1/2 : g{i}(s(x)) || 1/2 : x"


def independent(rules: int) -> Iterator[str]:
    """No function calls another."""
    for i in range(rules // 2):
        yield f"f{i}(s(x)) -> 2/3 : s(f{i}(x)) || 1/3 : f{i}(s(s(x)))"
        yield f"f{i}(0) -> 0"


def cycle(rules: int) -> Iterator[str]:
    """All functions are in one recursion."""
    for i in range(rules):
        following = f"f{(i + 1) % rules}"
        yield f"f{i}(s(x)) -> 2/3 : {following}(x) || 1/3 : {following}(s(s(x)))"


def states(rules: int) -> Iterator[str]:
    """One function walks round a cycle of constants."""
    for i in range(rules):
        yield f"walk(c{i}) -> 9/10 : walk(c{(i + 1) % rules}) || 1/10 : stop"


def cases(rules: int) -> Iterator[str]:
    """One function has many cases, and each may follow each."""
    for i in range(rules):
        yield f"strip(wrap{i}(x)) -> 3/4 : strip(x) || 1/4 : strip(wrap{i}(x))"


def deep(depth: int) -> Iterator[str]:
    """Both sides of a rule are towers of constructors."""
    tower = "s(" * depth + "x" + ")" * depth
    yield f"f(s({tower})) -> 2/3 : f({tower}) || 1/3 : f(s(s({tower})))"


def nested(depth: int) -> Iterator[str]:
    """A right side is a tower of calls."""
    yield "start(x) -> down(" + "g(" * depth + "x" + ")" * depth + ")"
    yield "g(x) -> 1/2 : g(s(x)) || 1/2 : x"
    yield "down(s(x)) -> down(x)"


FAMILIES: list[Callable[[int], Iterator[str]]] = [
    chain, pipeline, independent, cycle, states, cases, deep, nested,
]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--sizes", type=int, nargs="+", default=[100, 1000, 10000])
    args = parser.parse_args()
    args.folder.mkdir(parents=True, exist_ok=True)
    for family in FAMILIES:
        for size in args.sizes:
            rules = "\n".join(family(size))
            path = args.folder / f"{family.__name__}-{size:05}.ptrs"
            path.write_text(f"(VAR x y)\n(RULES\n{rules}\n)\n")


if __name__ == "__main__":
    main()
