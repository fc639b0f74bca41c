"""Prints the weighted tardiness that PyJobShop reaches with CP-SAT on two workers."""

import json
import sys
from pathlib import Path

from pyjobshop import Model

if __name__ == "__main__":
    given, model = json.loads(Path(sys.argv[1]).read_text()), Model()
    jobs = {node: model.add_job(weight, due_date=due) for node, due, weight in given["goals"]}
    tasks = {
        node: model.add_task(jobs.get(node), earliest_start=release)
        for node, release in enumerate(given["releases"])
    }
    machines = {x: model.add_machine() for x in sorted({x[1] for x in given["modes"]} - {-1})}
    for node, machine, duration in given["modes"]:
        model.add_mode(tasks[node], [machines[machine]] if machine >= 0 else [], duration)
    for before, node, wait in given["arcs"]:
        model.add_end_before_start(tasks[before], tasks[node], wait)
    for machine, before, node, duration in given["setups"]:
        if before not in tasks:  # It stands for how the machine starts.
            tasks[before] = model.add_task(latest_end=0)
            model.add_mode(tasks[before], machines[machine], 0)
        model.add_setup_time(machines[machine], tasks[before], tasks[node], duration)
    [(_, due, weight), *others] = given["goals"]
    is_makespan = not others and due == 0
    model.set_objective(
        weight_makespan=weight * is_makespan, weight_total_tardiness=int(not is_makespan)
    )
    print(model.solve(time_limit=given["seconds"], display=False, num_workers=2).objective)
