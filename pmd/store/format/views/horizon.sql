-- Answers about the whole horizon of the latest plan. first_day.sql has the rules for writing one.

-- An overdue line that ships at once comes last, since nothing more can be done for it.
CREATE OR REPLACE VIEW late_orders AS
SELECT
    run_id, plan_date, order_id, line, product, customer, priority, due, overdue, status, ordered,
    planned, ordered - planned AS short, first_shipment, complete_on, days_late,
    round((ordered - planned) * greatest(margin, 0), 6) AS lost_margin,
    limited_by, limit_name, reason
FROM latest_runs
JOIN latest_promises USING (run_id)
WHERE status IN ('late', 'unfinished')
ORDER BY
    limited_by IS NULL, priority NULLS LAST, due NULLS LAST, ordered * margin DESC, order_id, line;

-- Where a part shares a product's name, the part has the routing, and 'part' sorts first.
CREATE OR REPLACE VIEW work_schedule AS
SELECT
    run_id, plan_date, day, machine, sequence, item, step, lots, released,
    lots * builds.lot_size AS pieces, setup_minutes, minutes, served.due, served.orders
FROM latest_runs
JOIN latest_schedule_lots USING (run_id)
LEFT JOIN (
    SELECT day, item, min(kind) AS kind, arg_min(pieces // lots, kind) AS lot_size
    FROM latest_schedule_builds
    GROUP BY day, item
) AS builds USING (day, item)
LEFT JOIN (
    SELECT
        day, item, kind, min(due) AS due,
        string_agg(order_id, ', ' ORDER BY due NULLS LAST, order_id) AS orders
    FROM (
        SELECT day, item, kind, order_id, min(due) AS due
        FROM latest_pegging
        JOIN latest_promises USING (order_id, line, product)
        WHERE source = 'build'
        GROUP BY day, item, kind, order_id
    ) AS by_order
    GROUP BY day, item, kind
) AS served USING (day, item, kind)
ORDER BY day, machine, sequence;

CREATE OR REPLACE VIEW buy_list AS
SELECT run_id, plan_date, order_by, item, quantity, needed_on, served.orders, supplier
FROM latest_runs
JOIN latest_purchases USING (run_id)
LEFT JOIN (
    SELECT item, needed_on, string_agg(order_id, ', ' ORDER BY order_id) AS orders
    FROM (
        SELECT DISTINCT item, day AS needed_on, order_id
        FROM latest_pegging
        WHERE source = 'purchase'
    ) AS by_order
    GROUP BY item, needed_on
) AS served USING (item, needed_on)
LEFT JOIN (
    SELECT item, supplier FROM input_items JOIN latest_run_inputs USING (items_hash)
) AS suppliers USING (item)
ORDER BY order_by, supplier NULLS LAST, item, needed_on;

CREATE OR REPLACE VIEW shortage_list AS
SELECT
    run_id, plan_date, item, needed, on_hand, receipts, shortage, planned_purchases, lead_days,
    lines, waiting.due, waiting.orders
FROM latest_runs
JOIN latest_shortages USING (run_id)
LEFT JOIN (
    SELECT
        item, min(due) AS due,
        string_agg(order_id, ', ' ORDER BY due NULLS LAST, order_id) AS orders
    FROM (
        SELECT item, order_id, min(due) AS due
        FROM latest_shortage_lines
        JOIN latest_promises USING (order_id, line, product)
        GROUP BY item, order_id
    ) AS by_order
    GROUP BY item
) AS waiting USING (item)
ORDER BY waiting.due NULLS LAST, lines DESC, item;

CREATE OR REPLACE VIEW daily_promises AS
SELECT
    run_id, plan_date, days, value, book,
    count(status) AS lines,
    count(*) FILTER (WHERE status = 'on time') AS on_time_lines,
    count(*) FILTER (WHERE status = 'late') AS late_lines,
    count(*) FILTER (WHERE status = 'unfinished') AS unfinished_lines,
    count(*) FILTER (WHERE status = 'not due') AS not_due_lines,
    count(*) FILTER (WHERE overdue) AS overdue_lines,
    max(days_late) AS most_days_late
FROM final_runs
LEFT JOIN promises USING (run_id)
GROUP BY run_id, plan_date, days, value, book
ORDER BY plan_date;
