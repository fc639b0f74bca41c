import subprocess
import threading

import pytest

from pmd.planning.solving import plan_plant
from pmd.settings import Settings


@pytest.mark.parametrize(("solver", "delay"), [("exact", 0), ("exact", 0.3), ("auto", 0)])
def test_a_highs_that_dies_is_reported_and_the_swarm_goes_on(generated, monkeypatch, solver, delay):
    class Doomed(subprocess.Popen):
        def __init__(self, *arguments, **options):
            super().__init__(*arguments, **options)
            threading.Timer(delay, self.kill).start()

    plant = generated("shop")
    monkeypatch.setattr(subprocess, "Popen", Doomed)
    result = plan_plant(plant, Settings(solver={"name": solver, "iterations": 30}))
    assert result.input_issues["message"].str.contains("HiGHS ended early").sum() == 1
    assert result.convergence["iteration"].iloc[-1] > 15
