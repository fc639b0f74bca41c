from importlib.util import find_spec

import pytest

from benchmarks.quality import main
from benchmarks.quality.runs import PEERS, Run, load
from benchmarks.quality.tables import render
from benchmarks.workers import append
from tests.plants import write_plant

needs_bench_extra = pytest.mark.skipif(
    not all(map(find_spec, ["matplotlib", "ortools", "pyscipopt"])), reason="needs pmd[bench]"
)


@needs_bench_extra
def test_each_peer_proves_the_same_optimum_as_pmd(tmp_path, capsys):
    write_plant(
        tmp_path / "plants" / "mixed",
        products="product,margin,on_hand\nA,10.5,1\nB,6,0\nC,9,0\nD,2,0\n",
        parts="part,lot_size,on_hand\nV,3,1.5\nW,2,0\nBought,1,2\n",
        bom="product,part,quantity\nA,V,1.5\nA,W,1\nB,W,2\nC,Bought,1\nD,V,1\n",
        routings="part,step,machine,minutes_per_lot\n"
        "V,1,M1,0.7\nV,1,M2,1.1\nW,1,M1,1\nW,1,M2,2\nW,2,M3,0.5\n",
        capacity="machine,minutes\nM1,6.1\nM2,7\nM3,3.5\n",
        materials="material,available\nR,13\n",
        part_materials="part,material,quantity\nV,R,1\n",
        orders="order_id,product,quantity,min_quantity\nSO1,A,8,\nSO2,B,9,5\nSO3,C,5,\nSO4,D,20,\n",
        released="part,step,machine,lots\nW,1,M2,3\n",
    )
    (tmp_path / "plants" / "records.csv").write_text("plant,throughput\nmixed,1000\n")
    results, plot = tmp_path / "results.jsonl", tmp_path / "plot.svg"
    options = ["--folders", tmp_path / "plants", "--results", results, "--plot", plot]
    main([*map(str, options), "--contenders", "exact", *PEERS, "--limits", "60", "--seeds", "1"])

    own, *peers = load(results)
    assert [run.proven for run in (own, *peers)] == [True] * 4
    assert [run.value(60) for run in peers] == pytest.approx([own.value(60)] * 3)
    assert f"| mixed | 1,000 | 60 s | {own.value(60) / 1000:.2%} |" in capsys.readouterr().out
    assert "CP-SAT" in plot.read_text()


def test_a_peer_counts_only_what_it_found_in_time_and_pmds_losses_are_listed():
    text = render(
        [
            Run("shop", "auto", 1, 2, incumbents=[(2.1, 90)], seconds=2.1, bound=200),
            Run("shop", "auto", 2, 2, incumbents=[(1.0, 100)], seconds=2.0, bound=200),
            Run("shop", "highs", 1, 60, incumbents=[(1, 50), (30, 125), (61, 150)]),
        ]
    )
    assert "| shop | 2 s | 95 (90 to 100) | 50 | 52.50% (50.00% to 55.00%) |" in text
    assert "| shop | 60 s |  | 125 |  |" in text
    assert "| shop | 0 MB, +5% | 0 MB, cut off |" in text
    assert "| shop | auto, 2 s | 95.00 | HiGHS, 60 s | 125.00 | 24.000% |" in text


def test_hits_and_proofs_are_counted_within_each_limit():
    text = render(
        [
            Run("small", "swarm", 1, 2, incumbents=[(1, 100)], seconds=2),
            Run("small", "swarm", 2, 2, incumbents=[(1, 99.99)], seconds=2),
            Run("small", "scip", 1, 60, incumbents=[(1, 100)], seconds=3, bound=100, proven=True),
        ]
    )
    assert "| small | 100.00 | 2 s | 1/2 | 1/1 |" in text
    assert "| small | 100.00 | 60 s |  | 1/1, 1 proven in 3.00 s |" in text


def test_a_repeated_run_replaces_the_earlier_one(tmp_path):
    for throughput in (5, 4):
        append(tmp_path / "runs.jsonl", [Run("shop", "auto", 1, 2, incumbents=[(1, throughput)])])
    assert [run.value(2) for run in load(tmp_path / "runs.jsonl")] == [4]
