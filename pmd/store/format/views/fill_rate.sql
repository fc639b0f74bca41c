-- A template: upgrade.py makes one view each by order, product and customer.

CREATE OR REPLACE VIEW fill_rate_by_{name} AS
SELECT
    run_id, plan_date, {columns},
    count(*) AS lines,
    count(*) FILTER (WHERE planned = ordered) AS full_lines,
    sum(ordered)::BIGINT AS ordered,
    sum(planned)::BIGINT AS planned,
    sum(planned) / nullif(sum(ordered), 0) AS fill_rate,
    round(sum(planned * margin), 6) AS throughput,
    round(coalesce(sum(short_line.lost), 0), 6) AS lost_throughput
FROM latest_runs
JOIN latest_plan_orders USING (run_id)
LEFT JOIN (
    SELECT order_id, line, product, lost_throughput AS lost FROM short_orders
) AS short_line USING (order_id, line, product)
GROUP BY run_id, plan_date, {key}
ORDER BY fill_rate, {key};
