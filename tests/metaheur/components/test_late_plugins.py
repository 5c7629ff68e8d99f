"""A plain run imports only the plugins that it needs, and misses nothing by that."""

import subprocess
import sys

from metaheur.components import _entry_points, registry


def test_the_later_plugins_have_nothing_but_components():
    first = {point.name for point in _entry_points._declared() if point.group != "metaheur"}
    bundled = {each.name for each in _entry_points.installed() if "example" not in each.value}
    hooks = vars(registry.manager().hook)
    early = [name for name in hooks if name.endswith(("readers", "convert", "ed"))]
    assert len(early) == 5
    for name in early:
        assert {each.plugin_name for each in hooks[name].get_hookimpls()} & bundled <= first


def test_no_two_bundled_components_share_a_name():
    names = [(each.component.kind, each.component.name) for each in registry.entries()]
    assert len(names) == len(set(names))


def test_a_plugin_is_imported_when_its_name_is_missed():
    code = """
import sys, metaheur as mh
problem = mh.TSP.from_coords([(i, i * i % 17) for i in range(30)])
for method in ("auto", "dpx"):
    mh.solve(problem, method, iterations=1)
    print("metaheur_dpx" in sys.modules)
"""
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    assert done.stdout.split() == [str(not registry._has_later_plugins()), "True"]
