"""The components that a `CustomProblem`'s own methods make."""

from metaheur.components import Constructor, Crossover, LocalSearch, Move, Perturbation, parameter
from metaheur.components._checking import verify
from metaheur.custom.model import CustomProblem, Vector
from metaheur.search import Search
from metaheur_kernels.rng import Rng

# A gain must pass this share of the cost, so that rounding error cannot make a descent loop.
_ROUNDING = 1e-12


class OwnStart(Constructor):
    """The solution that the problem's `start` returns."""

    name = "own-start"
    problem_type = CustomProblem

    def __call__(self, problem: CustomProblem, rng: Rng) -> Vector:
        return problem.solution(problem.start(rng))


class RandomMoves(Perturbation):
    """A few of the problem's own moves."""

    name = "random-moves"
    problem_type = CustomProblem

    count: int = parameter(3, "how many", minimum=1, maximum=100000)

    def __call__(self, solution: Vector, problem: CustomProblem, rng: Rng) -> None:
        for _ in range(self.count):
            solution.apply(problem.move(solution.values, rng))


class RandomDescent(LocalSearch):
    """Draw the problem's own moves and make those that gain, until many in a row do not."""

    name = "random-descent"
    problem_type = CustomProblem

    patience: int | None = parameter(None, "how many; by default three times the size", minimum=1)

    def __call__(self, solution: Vector, search: Search) -> None:
        move, rng = search.problem.move, search.rng
        failures, made, patience = 0, 0, self.patience or 3 * search.problem.size
        while failures < patience and not search.halted:
            changes = move(solution.values, rng)
            cost = solution.cost_after(changes)
            failures += 1
            if cost < solution.cost and solution.cost - cost > _ROUNDING * abs(cost):
                solution.apply(changes, cost)
                failures, made = 0, made + 1
                # A wrong delta could gain for ever, so now and then it is checked.
                if search.check or made % (10 * search.problem.size) == 0:
                    verify(search.problem, solution, "the problem's delta")


class OwnMove(Move):
    """The problem's own move. It is kept as a seed, so that it fits any solution later."""

    name = "own-move"
    problem_type = CustomProblem

    def draw(self, solution: Vector, rng: Rng) -> int:
        return rng.new_seed()

    def make(self, solution: Vector, move: int) -> None:
        solution.apply(solution.problem.move(solution.values, Rng(move)))


class OwnCrossover(Crossover):
    """The child that the problem's `crossover` returns."""

    name = "own-crossover"
    problem_type = CustomProblem

    def objection(self, problem: CustomProblem) -> str | None:
        return super().objection(problem) or (
            None if problem.defines("crossover") else "needs the problem to define crossover"
        )

    def __call__(self, first: Vector, second: Vector, problem: CustomProblem, rng: Rng) -> Vector:
        return problem.solution(problem.crossover(first.values, second.values, rng))
