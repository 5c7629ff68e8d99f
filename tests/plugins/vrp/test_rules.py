"""Prices and optima against brute force, on small random problems that mix all the rules."""

import math
import pickle

import pytest

import metaheur as mh
from fleets import Case
from metaheur_vrp import VRP, Vehicle


def priced(problem, plan):
    try:
        return problem.evaluate(plan)
    except mh.InfeasibleError:
        return math.inf


def test_any_plan_is_priced_as_the_rules_say():
    feasible = 0
    for seed in range(150):
        case = Case(seed, stops=4)
        problem = case.problem()
        for plan in (case.random_plan() for _ in range(8)):
            expected, solution = case.cost(plan), problem.solution(plan)
            assert priced(problem, plan) == expected, (seed, plan)
            assert (math.inf if solution.violation else solution.cost) == pytest.approx(expected)
            feasible += expected < math.inf
    assert feasible > 100


@pytest.mark.parametrize("seed", range(50))
def test_auto_finds_the_optimum_or_says_that_there_is_none(seed):
    case = Case(seed)
    problem, optimum = case.problem(), case.optimum()
    if optimum == math.inf:
        with pytest.raises(mh.InfeasibleError) as error:
            mh.solve(problem, seed=1, iterations=5)
        assert error.value.result.violation > 0
    else:
        assert problem.why_infeasible() is None
        result = mh.solve(problem, seed=1, iterations=15, check=True)
        assert result.cost == case.cost(result.solution) == optimum


@pytest.mark.parametrize("seed", range(25))
def test_operators_keep_any_plan_whole_and_can_be_undone(seed):
    case = Case(seed, stops=14)
    problem = pickle.loads(pickle.dumps(case.problem()))
    search = mh.Search(problem, seed=seed)
    destroy, repair = search.bind(mh.Destroy), search.bind(mh.Repair)
    cross, around = search.crossover(), search.bind(mh.Neighbourhood)
    changes = [
        search.perturbation(),
        search.local_search(),
        lambda plan: repair(plan, destroy(plan)),
        lambda plan: repair(plan, range(problem.size)),
        lambda plan: around(plan).step(),
        lambda plan: plan.restore(cross(problem.solution(case.random_plan()), plan)),
    ]
    plan = problem.solution(case.random_plan())
    for _ in range(25):
        before = plan.to_list(), plan.violation
        search.rng.choice(changes)(plan)
        fresh = problem.solution(plan.to_list())
        assert (plan.cost, plan.violation) == (pytest.approx(fresh.cost), fresh.violation)
        assert (plan.violation > 0) == (case.cost(plan.to_list()) == math.inf)
        if search.rng.random() < 0.3:
            plan.rollback()
            assert (plan.to_list(), plan.violation) == before
        plan.commit()


LINE = [[abs(a - b) * 10 for b in range(4)] for a in range(4)]


def test_a_vehicle_leaves_late_and_takes_later_windows_to_keep_its_duration():
    windows = {1: [(10, 20), (200, 210)], 2: (215, 230)}
    problem = VRP.from_matrix(
        [row[:3] for row in LINE[:3]], [Vehicle(max_duration=45)], windows=windows
    )
    assert problem.evaluate([(0, [1, 2])]) == 40
    (route,) = problem.routes([(0, [1, 2])])
    assert (route.schedule[0].departure, route.schedule.finish) == pytest.approx((195, 235))


def test_real_times_that_meet_a_deadline_exactly_are_on_time():
    legs = [[0, 0.1, 9], [9, 0, 0.2], [0.4, 9, 0]]
    van = Vehicle(shift=(0, 0.7), capacity=0.3, max_distance=0.7)
    problem = VRP.from_matrix(legs, [van], windows={2: (0, 0.3)}, demand=[0, 0.1, 0.2])
    assert mh.solve(problem, iterations=2).solution == [(0, [1, 2])]


def test_a_huge_deadline_costs_the_others_no_precision():
    problem = VRP.from_matrix(LINE, [Vehicle(shift=(0, 1e18))], windows={1: (0, 29.99)})
    assert problem.solution([(0, [2, 1, 3])]).violation > 0
    assert problem.solution([(0, [1, 2, 3])]).violation == 0


def test_evaluate_names_each_broken_rule():
    van = Vehicle(capacity=5, max_distance=50, max_duration=55, shift=(0, 58), name="van")
    problem = VRP.from_matrix(
        LINE, [van], labels="DABC", demand=4, windows={"A": (0, 15)}, skills={"C": "ice"}
    )
    with pytest.raises(mh.InfeasibleError) as error:
        problem.evaluate([(0, [3, 1])])
    assert str(error.value).split("; ") == [
        "no route serves B",
        "van lacks the skill ice for C",
        "van carries 8, over its capacity of 5",
        "van drives 60, over its max_distance of 50",
        "van is late at A: it arrives at 50, and the window closes at 15",
        "van ends late, at 60: its shift ends at 58",
        "van has a duration of 60, over its max_duration of 55",
    ]


@pytest.mark.parametrize(
    ("vehicle", "options", "words", "served"),
    [
        ({"capacity": 5, "count": 3}, {"demand": [0, 1, 7, 1]}, "serve B .*carries 7", 2),
        ({"capacity": 5, "count": 2}, {"demand": 4}, "12, .* 10, which is 2 short", 2),
        ({"capacity": 5, "count": 2}, {"demand": 3}, "3 stops .* room for 2 such", 2),
        ({"max_duration": 200, "count": 2}, {"service": 135}, "takes 405, .* have 400", 2),
        ({}, {"skills": {"C": "ice"}}, "serve C .*skill ice", 2),
        ({}, {"windows": {"C": (0, 25)}}, "serve C .*arrives at 30", 2),
        ({"max_distance": 30}, {}, "serve B .*serve C ", 1),
        ({}, {"backhauls": [1, 2, 3]}, "every stop is a backhaul", 0),
    ],
)
def test_an_impossible_problem_names_the_cause_and_carries_a_partial_plan(
    vehicle, options, words, served
):
    problem = VRP.from_matrix(LINE, [Vehicle(**vehicle)], labels="DABC", **options)
    with pytest.raises(mh.InfeasibleError, match=f"no feasible plan exists: .*{words}") as error:
        mh.solve(problem, iterations=3)
    assert sum(len(stops) for _, stops in error.value.result.solution) == served


@pytest.mark.parametrize(
    ("vehicle", "options", "words"),
    [
        ({"count": -1}, {}, "count"),
        ({"count": 0}, {}, "no vehicle"),
        ({"capacity": "big"}, {}, "capacity"),
        ({"start": 9}, {}, "outside"),
        ({"shift": 5}, {}, "shift"),
        ({"shift": (9, 5)}, {}, "before it opens"),
        ({"capacity": 5}, {"demand": {1: (1, 2)}}, "2 parts"),
        ({}, {"demand": [1, 2]}, "2 entries"),
        ({}, {"demand": {1: -2}}, "negative"),
        ({}, {"prizes": -1}, "prize"),
        ({}, {"pairs": [(0, 1)]}, "depot"),
        ({}, {"pairs": [(1, 2), (2, 3)]}, "in a pair already"),
        ({}, {"pairs": [(1, 2)], "demand": [0, 3, 4, 0]}, "demands are 4 and 3"),
        ({}, {"windows": {1: (1, 2, 3)}}, "pair"),
        ({}, {"durations": [[0]]}, "1 rows for 4"),
        ({}, {"durations": LINE, "speed": 3}, "not both"),
        ({}, {"minimize": "time"}, "minimize"),
        ({}, {"window": 1}, "did you mean 'windows'"),
    ],
)
def test_bad_input_is_refused(vehicle, options, words):
    with pytest.raises(mh.InputError, match=words):
        VRP.from_matrix(LINE, [Vehicle(**vehicle)], **options)


@pytest.mark.parametrize("plan", [[1, 2], [(1, [1])], [(0, [0])], [(0, [1, 1])], [(0, [4])], 7])
def test_what_is_no_plan_is_refused(plan):
    with pytest.raises(mh.InputError):
        VRP.from_matrix(LINE, [Vehicle()]).solution(plan)


def test_a_rule_that_a_depot_cannot_have_is_named():
    with pytest.warns(mh.MetaheurWarning, match="demand of 0 is not used"):
        VRP.from_matrix(LINE, [Vehicle()], demand=[1, 1, 1, 1])


def test_a_shortfall_among_the_vehicles_with_a_skill_is_named():
    vans = [Vehicle(count=None, capacity=5), Vehicle(capacity=5, skills="ice")]
    problem = VRP.from_matrix(LINE, vans, demand=3, skills={1: "ice", 2: "ice"})
    assert "that need ice have a demand of 6, and their vehicles" in problem.why_infeasible()


def test_a_way_by_other_stops_is_not_ruled_out():
    ring = [[1 if b == (a + 1) % 4 else math.inf for b in range(4)] for a in range(4)]
    assert VRP.from_matrix(ring, [Vehicle(max_distance=4)]).why_infeasible() is None
    assert "drives 4" in VRP.from_matrix(ring, [Vehicle(max_distance=3)]).why_infeasible()


def test_a_route_keeps_its_number_and_its_vehicle_has_an_ordinal():
    problem = VRP.from_matrix(LINE, [Vehicle(), Vehicle(max_distance=50)])
    with pytest.raises(mh.InfeasibleError, match=r"^route 2 \(2nd kind\) drives 60"):
        problem.evaluate([(0, []), (1, [1, 2, 3])])


def test_only_the_columns_that_no_option_stands_for_are_named():
    stops = {"x": [0, 1, 2], "y": [0, 0, 0], "demand": [0, 3, 3], "latest": [9, 9, 9]}
    stops["type"] = ["linehaul", "depot", "backhaul"]
    with pytest.warns(mh.MetaheurWarning) as caught:
        VRP.from_coords(stops, [Vehicle(capacity=9)], demand=stops["demand"])
    said = [str(each.message).partition(" is ")[0] for each in caught]
    assert said == ["latest", "the type backhaul", "the depot 1"]


def test_one_value_stands_for_all_stops():
    one = {"demand": (1, 2), "windows": (5, 90), "service": 3, "prizes": 7, "skills": {"a"}}
    each = {name: dict.fromkeys((1, 2, 3), value) for name, value in one.items()}
    vans = [Vehicle(capacity=(2, 9), skills="a", unit_cost=0.1)]
    for options in (one, each):
        result = mh.solve(VRP.from_matrix(LINE, vans, **options), iterations=5)
        assert (result.cost, sorted(result.solution[0][1])) == (11, [1, 2])
