"""Call everything that the kernels offer to Python with random arguments, and print what crashes.

Arguments mostly have the types that the stubs name, so that calls get past the first checks, but
they come from several problems. The rest are of any type, or iterators. Each function or class is
tried in a process of its own. `python entry_points.py [ROUNDS [PART OF A NAME]]` runs it.
"""

import ast
import contextlib
import importlib
import os
import random
import re
import resource
import signal
import sys
import warnings

import numpy as np

import kernel_sources
import metaheur as mh
from metaheur.tsp import candidates
from metaheur_kernels.clock import Clock
from metaheur_kernels.rng import Rng

INTEGERS = (0, 1, 1, 2, 2, 3, 3, 4, 5, 6, 20, -1, -(10**8), 2**31 - 1, 2**63 - 1, 2**70)
FLOATS = (0.0, 0.001, 0.5, 1.0, -1.0, 1e300, np.inf, np.nan)
# Where there is no stub, several signatures are guessed from these.
GUESSES, GUESSED_TYPES = 10, ("Costs", "Costs", "Candidates", "Tour", "Rng", "int", "int", "int")
SPECIAL_METHODS = ("__call__", "__getitem__", "__setitem__", "__setstate__", "__len__", "__next__")
# A sound call may ask for hours of work. It is cut off after this much processor time.
CPU_SECONDS = 0.25


def entry_points():
    """Return the functions and classes of all compiled modules by name, and their stubs."""
    found, stubs = {}, {}
    for kernel, source in kernel_sources.files(".pyx").items():
        for name, value in vars(importlib.import_module(kernel)).items():
            if callable(value) and getattr(value, "__module__", None) == kernel:
                found[f"{kernel}.{name}"] = value
        stub = source.with_suffix(".pyi")
        for node in ast.parse(stub.read_text()).body if stub.exists() else ():
            stubs |= signatures(node)
    return found, stubs


def signatures(node, owner=""):
    if isinstance(node, ast.ClassDef):
        return {k: v for each in node.body for k, v in signatures(each, f"{node.name}.").items()}
    if not isinstance(node, ast.FunctionDef):
        return {}
    typed = [each for each in node.args.posonlyargs + node.args.args if each.annotation]
    return {owner + node.name: [ast.unparse(each.annotation) for each in typed]}


def problems():
    rng = np.random.default_rng(0)
    for n in (1, 3, 6):
        yield mh.TSP.from_coords(rng.random((n, 2)))
    yield mh.TSP.from_coords(rng.random((20, 2)), start=0, end=1, fixed_edges=[(2, 3)])
    yield mh.TSP.from_matrix(np.ones((20, 20)))
    yield mh.TSP.from_matrix(rng.random((6, 6)))
    yield mh.TSP.from_matrix(rng.random((2, 2)))


class Feeder:
    def __init__(self, found, stubs):
        self.classes = {each.__name__: each for each in found.values() if isinstance(each, type)}
        self.stubs, self.random = stubs, random.Random(0)
        self.worlds = [(each, candidates(mh.Search(each))) for each in problems()]
        self.world, self.depth = self.worlds[0], 0

    def of_type(self, annotation):
        pick = self.random.choice
        problem, near = self.world if self.random.random() < 0.85 else pick(self.worlds)
        n = problem.size
        makers = {
            "Costs": lambda: problem.costs,
            "Metric": lambda: problem.metric,
            "Candidates": lambda: near,
            "Tour": lambda: mh.Tour(problem.costs, self.random.sample(range(n), n)),
            "Clock": lambda: Clock(pick((0, 0.002, 0.002))),
            "Rng": lambda: Rng(1),
            "int": lambda: pick((*INTEGERS, n, n, n)),
            "float": lambda: pick(FLOATS),
            "bool": lambda: pick((True, False)),
            "str": lambda: pick(("matrix", "euclidean", "swap", "flip", "")),
            "Callable": lambda: lambda *_: self.anything(),
            "ArrayLike": lambda: self.array(n),
            "NDArray": lambda: self.array(n),
        }
        head, inner = re.match(r"(\w*)(?:\[(.*)\])?", annotation).groups()
        if head in makers:
            return makers[head]()
        if head in self.classes and self.depth < 3:
            return self.instance(head)
        if inner:
            count = pick((0, 1, 2, 2, 3, n))
            return pick((list, list, tuple, iter))([self.of_type(inner) for _ in range(count)])
        return self.anything()

    def array(self, n):
        rng = np.random.default_rng(self.random.getrandbits(32))
        shape = self.random.choice((n, n, (n, n), (n, 2), (2, 2), 0, (0, 0), n + 1))
        kinds = (
            rng.permutation(n),
            rng.permutation(n).astype(np.intc),
            rng.integers(0, n, shape),
            rng.integers(-2, 10**8, shape),
            rng.random(shape),
            np.full(shape, self.random.choice(FLOATS)),
        )
        return self.random.choice(kinds)

    def anything(self):
        pick = self.random.choice
        arcs = [zip((10**8, 1), (1, 1), strict=True)]
        odd = (None, "text", b"", object(), {}, [], [None], arcs, iter(range(6)), (1, 2), 1j)
        typed = ("Costs", "Tour", "Candidates", "Clock", "Rng", "int", "int", "float", "ArrayLike")
        return pick(odd) if self.random.random() < 0.3 else self.of_type(pick(typed))

    def call(self, function, *names):
        """Return what a call gives, or None if it raises."""
        annotations = next((self.stubs[name] for name in names if name in self.stubs), None)
        for _ in range(GUESSES if annotations is None else 1):
            guess = self.random.choices(GUESSED_TYPES, k=self.random.randrange(4))
            with contextlib.suppress(Exception):
                return function(*map(self.argument, guess if annotations is None else annotations))
        return None

    def argument(self, annotation):
        return self.of_type(annotation) if self.random.random() < 0.93 else self.anything()

    def instance(self, name):
        base = self.classes[name]
        kinds = [each for each in self.classes.values() if issubclass(each, base)]
        self.depth += 1
        made = (self.make(self.random.choice(kinds)) for _ in range(10))
        result = next((each for each in made if each is not None), None)
        self.depth -= 1
        return result

    def make(self, kind):
        return self.call(kind, *(f"{base.__name__}.__init__" for base in kind.__mro__))

    def feed(self, entry):
        self.world = self.random.choice(self.worlds)
        if not isinstance(entry, type):
            self.call(entry, entry.__name__)
            return
        bare = self.random.random() < 0.1  # As unpickling makes it, without __init__.
        made = self.call(lambda *_: entry.__new__(entry)) if bare else self.make(entry)
        names = [name for name in dir(entry) if name[:2] != "__" or name in SPECIAL_METHODS]
        for name in self.random.choices(names, k=8) if names and made is not None else ():
            with contextlib.suppress(Exception):
                if callable(member := getattr(made, name)):
                    self.call(member, *(f"{base.__name__}.{name}" for base in entry.__mro__))
                else:
                    setattr(made, name, self.anything())


def crashes(feeder, entry, rounds):
    if (child := os.fork()) == 0:
        try:
            signal.setitimer(signal.ITIMER_VIRTUAL, CPU_SECONDS * max(1, rounds / 100))
            for _ in range(rounds):
                feeder.feed(entry)
            os._exit(0)
        finally:
            os._exit(1)
    return os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]) not in (0, -signal.SIGVTALRM)


def main(rounds=100, part=""):
    warnings.simplefilter("ignore")
    found, stubs = entry_points()
    feeder = Feeder(found, stubs)
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    with contextlib.suppress(ValueError):  # Asking for gigabytes should fail at once.
        resource.setrlimit(resource.RLIMIT_AS, (2**31, 2**31))
    for name, entry in found.items():
        if part in name:
            print("CRASHED" if crashes(feeder, entry, int(rounds)) else "sound", name, flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
