"""Reads from a Prefect server what its UI would show."""

from tests.service_support import wait_for


def flow_runs(api, **filters):
    """Oldest first."""
    return api.post("/flow_runs/filter", json={"sort": "START_TIME_ASC", **filters}).json()


def runs_of(api, name, flow):
    """The runs of a service's deployment, but for those that are yet to start."""
    found = flow_runs(api, deployments={"name": {"any_": [name]}}, flows={"name": {"any_": [flow]}})
    return [run for run in found if run["state_type"] != "SCHEDULED"]


def manual_run(api, folder):
    """The one run of `pmd plan` on the folder."""
    found = flow_runs(api, flows={"name": {"any_": ["pmd-plan"]}})
    [run] = [run for run in found if run["parameters"]["folder"] == str(folder)]
    return run


def artifacts(api, run_id):
    """Markdown by key."""
    found = api.post("/artifacts/filter", json={"flow_runs": {"id": {"any_": [str(run_id)]}}})
    return {artifact["key"]: artifact["data"] for artifact in found.json() if artifact["key"]}


def finished_tasks(api, run_id, count):
    """The server records tasks a moment after they end."""

    def look():
        query = {"sort": "EXPECTED_START_TIME_ASC", "flow_runs": {"id": {"any_": [str(run_id)]}}}
        tasks = api.post("/task_runs/filter", json=query).json()
        finished = [task for task in tasks if task["state_type"] in ("COMPLETED", "FAILED")]
        return len(finished) >= count and finished

    return wait_for(look)
