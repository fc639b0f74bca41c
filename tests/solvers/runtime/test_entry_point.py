"""Numba's real cache. Each `run` imports the kernel afresh, as a new process would."""

import runpy

import numba
import pytest

SOURCE = """
from pmd.solvers.runtime.entry_point import EntryPoint

@EntryPoint
def triple(number):
    return 3 * number
"""


@pytest.fixture
def cache(tmp_path, monkeypatch):
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path / "cache"))
    return tmp_path / "cache"


@pytest.fixture
def compiles(tmp_path, cache):
    """Loads and calls the kernel, and returns how often compiling was announced."""
    (tmp_path / "kernel.py").write_text(SOURCE)

    def run():
        said = []
        triple = runpy.run_path(str(tmp_path / "kernel.py"), run_name=__name__)["triple"]
        assert triple.load((0,), "Compiling", said.append)(7) == triple(7) == 21
        return said.count("Compiling")

    return run


def flip_a_bit(content):
    middle = len(content) // 2
    return content[:middle] + bytes([content[middle] ^ 1]) + content[middle + 1 :]


def test_compiling_is_announced_once_and_then_cached(compiles):
    assert [compiles(), compiles()] == [1, 0]


@pytest.mark.parametrize("suffix", ["nbi", "nbc", "sha256"])
@pytest.mark.parametrize("damage", [lambda _: b"", lambda content: content[:-9], flip_a_bit])
def test_a_damaged_file_is_replaced(compiles, cache, suffix, damage):
    compiles()
    (path,) = cache.rglob(f"*.{suffix}")
    path.write_bytes(damage(path.read_bytes()))
    assert [compiles(), compiles()] == [1, 0]


def test_a_file_that_cannot_be_replaced_only_costs_time(compiles, cache):
    compiles()
    (path,) = cache.rglob("*.nbi")
    path.unlink()
    path.mkdir()
    assert [compiles(), compiles()] == [1, 1]


def test_a_change_to_another_kernel_in_the_folder_compiles_again(compiles, tmp_path):
    compiles()
    (tmp_path / "other.py").write_text("LIMIT = 2")
    assert [compiles(), compiles()] == [1, 0]
