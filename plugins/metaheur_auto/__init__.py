"""The default method, which chooses components to suit the problem."""

import metaheur as mh


class Auto(mh.Method):
    """The best route for the time given, with nothing to configure."""

    name = "auto"

    constructor: mh.Spec = mh.slot(mh.Constructor, "greedy")
    perturbation: mh.Spec = mh.slot(mh.Perturbation, "local-double-bridge")
    local_search: mh.Spec = mh.slot(mh.LocalSearch, "lk")
    acceptance: mh.Spec = mh.slot(mh.Acceptance, "better-or-equal")

    def __call__(self, search: mh.Search) -> None:
        search.run(mh.component("method", "ils", **vars(self)))


@mh.hookimpl
def metaheur_methods() -> list[type[mh.Method]]:
    """Provide `auto`."""
    return [Auto]
