"""Discovery is tried in new processes, on distributions laid out in a temporary folder."""

import os
import subprocess
import sys

RULE = """
import metaheur as mh

class Rule(mh.Acceptance):
    '''Accept nothing.'''
    name = "{name}"
    def __call__(self, candidate, current_cost):
        return False

@mh.hookimpl
def metaheur_acceptance_rules():
    return [Rule]
"""


def install(folder, name, source):
    (folder / f"{name}.py").write_text(source)
    info = folder / f"{name}-1.dist-info"
    info.mkdir()
    (info / "METADATA").write_text(f"Metadata-Version: 2.1\nName: {name}\nVersion: 1\n")
    (info / "entry_points.txt").write_text(f"[metaheur]\n{name} = {name}\n")


def solve_with(folder, rule):
    (folder / "points.csv").write_text("x,y\n0,0\n0,1\n1,1\n1,0\n")
    command = ["solve", folder / "points.csv", "--method", "ils", "--set", f"acceptance={rule}"]
    path = os.pathsep.join(filter(None, [str(folder), os.environ.get("PYTHONPATH")]))
    return subprocess.run(
        [sys.executable, "-m", "metaheur", *command],
        env={**os.environ, "PYTHONPATH": path},
        capture_output=True,
        text=True,
    )


def test_a_broken_plugin_warns_and_the_others_work(tmp_path):
    install(tmp_path, "sound", RULE.format(name="never"))
    install(tmp_path, "broken", "import missing_dependency")
    run = solve_with(tmp_path, "never")
    assert run.returncode == 0
    assert "'broken' failed to load" in run.stderr
    assert "missing_dependency" in run.stderr


def test_two_claims_to_one_name_are_an_error_that_names_both(tmp_path):
    install(tmp_path, "first", RULE.format(name="never"))
    install(tmp_path, "second", RULE.format(name="never"))
    run = solve_with(tmp_path, "never")
    assert run.returncode == 2
    assert "'first'" in run.stderr
    assert "'second'" in run.stderr
