import os
import subprocess
import sys


def test_the_compile_is_announced_once_and_then_cached(tmp_path):
    def warm_up():
        script = "from pmd.solvers.paper import warm_up; warm_up(print)"
        environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
        return subprocess.check_output([sys.executable, "-c", script], env=environment, text=True)

    assert warm_up().count("Compiling") == 1
    assert warm_up() == ""
