import math
from dataclasses import dataclass, field

import pytest

from benchmarks.tune import main
from benchmarks.tune.knobs import knobs_of, with_values
from benchmarks.tune.spsa import tune


@dataclass(frozen=True)
class Inner:
    count: int = 100
    is_on: bool = True


@dataclass(frozen=True)
class Outer:
    heat: tuple[float, float] = (1.0, 0.0)
    move_share: float = 0.5
    start: float = field(default=0.5, metadata={"most": 0.7})
    inner: Inner = field(default_factory=Inner)


def test_tuning_finds_the_best_values_within_their_limits():
    def worth(values):
        found = with_values(Outer(), values)
        misses = found.heat[0] / 3, found.inner.count / 40, found.move_share / 2, found.start / 2
        return -sum(math.log(miss) ** 2 for miss in misses)

    values = tune(list(knobs_of(Outer())), lambda a, b, _: worth(a) - worth(b), 600, seed=1)
    assert list(values) == ["heat.0", "move_share", "start", "inner.count"]
    assert list(values.values()) == pytest.approx([3, 1, 0.7, 40], rel=0.2)
    assert values["move_share"] <= 1 and values["start"] <= 0.7
    assert type(with_values(Outer(), values).inner.count) is int


def test_the_one_day_search_is_tuned_only_for_the_kinds_of_plant_given(capsys):
    options = "--plants paper-1 --held-out small-1 --rounds 4 --checks 2 --iterations 1"
    main(["one-day", *options.split()])
    printed = capsys.readouterr().out
    assert "| annealing.hot.0 | 0.12 |" in printed and "annealing.hot.2" not in printed
    assert "| small-1 | yes |" in printed
