import hashlib

import pytest

from benchmarks.plants import make


@pytest.mark.parametrize(
    ("kind", "seed", "digest"),
    [
        ("small", 1, "731940295d5a86d7"),
        ("small", 2, "c243ca6904ab067d"),
        ("paper", 1, "34292520d723c46c"),
        ("shop", 1, "19ec32b1bf040350"),
        ("factory", 1, "fc82491b04736276"),
        ("highmix", 1, "47955398e0d35683"),
        ("group", 1, "75aac93fa5287bdd"),
        ("cell", 1, "b4192188137198a9"),
        ("flat-weeks", 1, "6321d014ea8ad555"),
        ("shop-weeks", 1, "060a08a63d0b79c8"),
        ("factory-weeks", 1, "3f58738273cda1ad"),
    ],
)
def test_plants_are_those_of_the_published_results(kind, seed, digest, tmp_path):
    make(kind, seed, tmp_path)
    content = hashlib.sha256()
    for path in sorted(tmp_path.rglob("*.csv")):
        content.update(path.relative_to(tmp_path).as_posix().encode() + path.read_bytes())
    assert content.hexdigest()[:16] == digest
