import subprocess
import threading

import pytest

from pmd.settings import Settings
from pmd.settings.solver import SolverSettings
from pmd.solvers import solve
from pmd.translate import translate


@pytest.mark.parametrize(("solver", "delay"), [("exact", 0), ("exact", 0.3), ("auto", 0)])
def test_a_highs_that_dies_is_reported_and_the_swarm_goes_on(generated, monkeypatch, solver, delay):
    class Doomed(subprocess.Popen):
        def __init__(self, *arguments, **options):
            super().__init__(*arguments, **options)
            threading.Timer(delay, self.kill).start()

    problem = translate(generated("shop")).problem
    monkeypatch.setattr(subprocess, "Popen", Doomed)
    solution = solve(problem, Settings(solver=SolverSettings(name=solver, time_limit=2)))
    (warning,) = solution.notes
    assert "HiGHS ended early with signal 9" in warning
    assert (solution.stop_reason, solution.seconds > 1.5) == ("time_limit", True)
