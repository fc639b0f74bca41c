-- Answers about a plan's first day.
-- Plain subqueries only: DuckDB 1.x cannot read every macro or WITH clause that 2.x stores.
-- Sums of counts are cast back from HUGEINT, which many tools lack, and sums of amounts are
-- rounded to hide the noise of binary fractions.

CREATE OR REPLACE VIEW work_list AS
SELECT
    run_id, plan_date, machine, machine_group, part, step, lots, released, pieces, minutes,
    sequence, orders
FROM latest_runs
JOIN latest_plan_lots USING (run_id)
LEFT JOIN latest_machine_utilization USING (run_id, machine)
LEFT JOIN (
    SELECT machine, item AS part, step, sequence, orders FROM work_schedule WHERE day = plan_date
) AS today USING (machine, part, step)
ORDER BY machine, sequence, try_cast(step AS DOUBLE), step, part;

-- In a plan of several days, a line that is due later is not short, and nor is an undated one that
-- nothing holds up.
CREATE OR REPLACE VIEW short_orders AS
SELECT
    run_id, plan_date, order_id, line, product, customer, priority, due, ordered, planned,
    ordered - planned AS short,
    round((ordered - planned) * greatest(margin, 0), 6) AS lost_throughput,
    limited_by, limit_name, coalesce(due < plan_date, false) AS overdue
FROM latest_runs
JOIN latest_plan_orders USING (run_id)
WHERE planned < ordered AND (days = 1 OR coalesce(due <= plan_date, limited_by IS NOT NULL))
ORDER BY lost_throughput DESC, order_id, line;

-- A line may wait on many things. It is "blocked" by each of them, due or not. It is "limited" only
-- if it is short, by the one that plan_orders names, so that those figures add up to short_orders'.
CREATE OR REPLACE VIEW bottlenecks AS
SELECT
    run_id, plan_date, limited_by, limit_name, available, used, utilization,
    hour_value_estimate, unit_value_estimate,
    coalesce(blocks.blocked_lines, 0) AS blocked_lines,
    coalesce(blocks.blocked_throughput, 0) AS blocked_throughput,
    coalesce(blocks.limited_lines, 0) AS limited_lines,
    coalesce(blocks.lost, 0) AS lost_throughput
FROM (
    SELECT
        'machine' AS limited_by, machine AS limit_name, capacity_minutes AS available,
        load_minutes AS used, utilization, hour_value_estimate, NULL::DOUBLE AS unit_value_estimate
    FROM latest_machine_utilization
    UNION ALL
    SELECT 'material', material, available, used, utilization, NULL, unit_value_estimate
    FROM latest_material_utilization
    UNION ALL
    SELECT 'part', part, on_hand + made, used, utilization, NULL, NULL
    FROM latest_part_utilization
) AS resources
FULL JOIN (  -- A product with stock and no parts is its own limit, and is no resource.
    SELECT
        limited_by, limit_name,
        count(*) AS blocked_lines,
        round(sum(unearned), 6) AS blocked_throughput,
        count(*) FILTER (WHERE is_named) AS limited_lines,
        round(sum(unearned) FILTER (WHERE is_named), 6) AS lost
    FROM (
        SELECT DISTINCT
            order_id, line, product, blocker.limited_by, blocker.limit_name,
            (waiting.ordered - waiting.planned) * greatest(margin, 0) AS unearned,
            blocker.limited_by = short_line.limited_by
                AND blocker.limit_name = short_line.limit_name AS is_named
        FROM latest_plan_orders AS waiting
        JOIN latest_order_limits AS blocker USING (order_id, line, product)
        LEFT JOIN short_orders AS short_line USING (order_id, line, product)
    ) AS pairs
    GROUP BY limited_by, limit_name
) AS blocks USING (limited_by, limit_name)
CROSS JOIN latest_runs
WHERE blocks.blocked_lines > 0 OR hour_value_estimate > 0 OR unit_value_estimate > 0
ORDER BY
    coalesce(blocks.blocked_throughput, 0) DESC, hour_value_estimate DESC NULLS LAST,
    limited_by, limit_name;

CREATE OR REPLACE VIEW leftover_parts AS
SELECT run_id, plan_date, part, on_hand, made, used, round(on_hand + made - used, 6) AS left_over
FROM latest_runs
JOIN latest_part_utilization USING (run_id)
WHERE made > 0 AND left_over > 0
ORDER BY left_over DESC, part;

CREATE OR REPLACE VIEW daily_summary AS
SELECT
    run_id, plan_date, throughput, bound, gap,
    coalesce(orders.lines, 0) AS lines,
    coalesce(orders.full_lines, 0) AS full_lines,
    coalesce(orders.ordered, 0) AS ordered,
    coalesce(orders.planned, 0) AS planned,
    orders.planned / nullif(orders.ordered, 0) AS fill_rate,
    coalesce(orders.lost, 0) AS lost_throughput,
    coalesce(machines.capacity_minutes, 0) AS capacity_minutes,
    coalesce(machines.load_minutes, 0) AS load_minutes,
    machines.load_minutes / nullif(machines.capacity_minutes, 0) AS utilization
FROM final_runs
LEFT JOIN (
    SELECT
        run_id,
        count(*) AS lines,
        count(*) FILTER (WHERE planned = ordered) AS full_lines,
        sum(ordered)::BIGINT AS ordered,
        sum(planned)::BIGINT AS planned,
        round(sum((ordered - planned) * greatest(margin, 0)) FILTER (
            WHERE days = 1 OR coalesce(due <= plan_date, limited_by IS NOT NULL)
        ), 6) AS lost
    FROM plan_orders
    JOIN final_runs USING (run_id)
    GROUP BY run_id
) AS orders USING (run_id)
LEFT JOIN (
    SELECT
        run_id,
        round(sum(capacity_minutes), 6) AS capacity_minutes,
        round(sum(load_minutes), 6) AS load_minutes
    FROM machine_utilization
    GROUP BY run_id
) AS machines USING (run_id)
ORDER BY plan_date;

CREATE OR REPLACE VIEW daily_machine_utilization AS
SELECT
    run_id, plan_date, machine, machine_group, capacity_minutes, load_minutes, utilization,
    hour_value_estimate
FROM final_runs
JOIN machine_utilization USING (run_id)
ORDER BY plan_date, machine;
