"""The operations that changed machine or day from one timetable to the next, and why."""

from pmd.store.engine import Connection, fetch_dicts
from pmd.store.reading.line_changes import Row

# The causes are tried from the most direct to the least.
_MOVES = """
    WITH old AS (FROM operations WHERE run_id = $1),
    new AS (
        SELECT *, lag(step) OVER (PARTITION BY work_order ORDER BY sequence) AS step_before
        FROM operations WHERE run_id = $2
    ),
    moved AS (
        SELECT
            new.*, old.machine AS machine_before, old.starts_at AS starts_before,
            old.setup_at AS setup_before, old.ends_at AS ends_before
        FROM new JOIN old USING (work_order, item, step)
        WHERE new.machine IS DISTINCT FROM old.machine
            OR new.starts_at::DATE IS DISTINCT FROM old.starts_at::DATE
    ),
    downtime AS (
        SELECT name, starts_at, ends_at FROM input_downtime
        WHERE downtime_hash = (SELECT downtime_hash FROM run_inputs WHERE run_id = $2)
        EXCEPT
        SELECT name, starts_at, ends_at FROM input_downtime
        WHERE downtime_hash = (SELECT downtime_hash FROM run_inputs WHERE run_id = $1)
    )
    SELECT
        work_order, item, step, machine_before, machine AS machine_after, starts_before,
        starts_at AS starts_after,
        CASE
            WHEN fixed IN ('pinned', 'running') THEN 'it is ' || fixed
            WHEN EXISTS (
                FROM downtime AS down
                WHERE down.name = machine_before
                    AND down.starts_at < ends_before AND down.ends_at > setup_before
            ) THEN machine_before || ' is down'
            WHEN starts_before < (SELECT plan_date FROM runs WHERE run_id = $2)
                THEN 'it was not done in time'
            WHEN (work_order, step_before) IN (SELECT (work_order, step) FROM moved)
                THEN 'step ' || step_before || ' moved'
            WHEN starts_at > starts_before AND waited_for IS NOT NULL
                THEN 'it waits for ' || waited_for || coalesce(', behind ' || behind, '')
                    || if(behind NOT IN (SELECT work_order FROM old), ', which is new', '')
            WHEN starts_at < starts_before THEN 'there is room sooner'
            ELSE 'it makes room for other work'
        END AS why
    FROM moved
    ORDER BY least(starts_before, starts_at), work_order, sequence
"""


def moved_operations(connection: Connection, before: str, after: str) -> list[Row]:
    return fetch_dicts(connection, _MOVES, before, after)
