-- Format 2: plans of several days. A released format never changes.

CREATE TABLE pmd_names (name VARCHAR NOT NULL, stored_as VARCHAR NOT NULL);

ALTER TABLE runs ADD COLUMN days BIGINT;
ALTER TABLE runs ADD COLUMN value DOUBLE;
ALTER TABLE runs ADD COLUMN book DOUBLE;

CREATE TABLE promises (
    run_id VARCHAR NOT NULL,
    order_id VARCHAR,
    line VARCHAR,
    product VARCHAR,
    customer VARCHAR,
    priority BIGINT,
    due DATE,
    ordered BIGINT,
    planned BIGINT,
    margin DOUBLE,
    first_shipment DATE,
    complete_on DATE,
    days_late BIGINT,
    status VARCHAR,
    overdue BOOLEAN,
    limited_by VARCHAR,
    limit_name VARCHAR
);

CREATE TABLE schedule_builds (
    run_id VARCHAR NOT NULL,
    day DATE,
    item VARCHAR,
    kind VARCHAR,
    lots BIGINT,
    pieces BIGINT,
    ready_on DATE
);

CREATE TABLE schedule_lots (
    run_id VARCHAR NOT NULL,
    day DATE,
    item VARCHAR,
    step VARCHAR,
    machine VARCHAR,
    lots BIGINT,
    setup_minutes DOUBLE,
    minutes DOUBLE,
    released BIGINT,
    sequence BIGINT
);

CREATE TABLE schedule_shipments (
    run_id VARCHAR NOT NULL,
    day DATE,
    order_id VARCHAR,
    line VARCHAR,
    product VARCHAR,
    units BIGINT,
    days_late BIGINT
);

CREATE TABLE schedule_load (
    run_id VARCHAR NOT NULL,
    day DATE,
    machine VARCHAR,
    capacity_minutes DOUBLE,
    load_minutes DOUBLE,
    setup_minutes DOUBLE,
    utilization DOUBLE,
    hour_value_estimate DOUBLE
);

CREATE TABLE schedule_stock (
    run_id VARCHAR NOT NULL,
    day DATE,
    item VARCHAR,
    kind VARCHAR,
    received DOUBLE,
    made DOUBLE,
    bought DOUBLE,
    used DOUBLE,
    shipped DOUBLE,
    stock DOUBLE
);

CREATE TABLE purchases (
    run_id VARCHAR NOT NULL,
    item VARCHAR,
    order_by DATE,
    needed_on DATE,
    quantity DOUBLE
);

CREATE TABLE pegging (
    run_id VARCHAR NOT NULL,
    order_id VARCHAR,
    line VARCHAR,
    product VARCHAR,
    item VARCHAR,
    kind VARCHAR,
    source VARCHAR,
    day DATE,
    quantity DOUBLE
);

CREATE TABLE shortages (
    run_id VARCHAR NOT NULL,
    item VARCHAR,
    kind VARCHAR,
    needed DOUBLE,
    on_hand DOUBLE,
    receipts DOUBLE,
    shortage DOUBLE,
    planned_purchases DOUBLE,
    lead_days BIGINT,
    lines BIGINT
);

CREATE TABLE shortage_lines (
    run_id VARCHAR NOT NULL,
    item VARCHAR,
    order_id VARCHAR,
    line VARCHAR,
    product VARCHAR,
    quantity DOUBLE
);

ALTER TABLE run_inputs ADD COLUMN items_hash VARCHAR;
ALTER TABLE run_inputs ADD COLUMN receipts_hash VARCHAR;
ALTER TABLE run_inputs ADD COLUMN later_capacity_hash VARCHAR;
ALTER TABLE run_inputs ADD COLUMN late_percent_per_day VARCHAR;
ALTER TABLE input_routings ADD COLUMN setup_minutes VARCHAR;
ALTER TABLE input_routings ADD COLUMN setup_cost VARCHAR;
ALTER TABLE input_orders ADD COLUMN late_cost VARCHAR;
ALTER TABLE input_released ADD COLUMN done BIGINT;

CREATE TABLE input_items (
    items_hash VARCHAR NOT NULL,
    row_index BIGINT NOT NULL,
    item VARCHAR,
    margin VARCHAR,
    on_hand VARCHAR,
    lot_size BIGINT,
    lead_days BIGINT,
    holding_cost VARCHAR,
    unit VARCHAR
);

CREATE TABLE input_receipts (
    receipts_hash VARCHAR NOT NULL,
    row_index BIGINT NOT NULL,
    item VARCHAR,
    date TIMESTAMP,
    quantity VARCHAR,
    reference VARCHAR
);

CREATE TABLE input_later_capacity (
    later_capacity_hash VARCHAR NOT NULL,
    row_index BIGINT NOT NULL,
    day TIMESTAMP,
    machine VARCHAR,
    minutes VARCHAR
);

-- Runs of the format before.
-- Each becomes a horizon of one day. Their pegging and shortages were never worked out.

UPDATE runs SET days = 1, value = throughput, book = coalesce(
    (SELECT sum(ordered * greatest(margin, 0)) FROM plan_orders AS o WHERE o.run_id = runs.run_id),
    0
);

INSERT INTO promises
SELECT
    run_id, order_id, line, product, customer, priority, due, ordered, planned, margin,
    CASE WHEN planned > 0 THEN plan_date END,
    CASE WHEN planned = ordered THEN plan_date END,
    CASE WHEN planned = ordered THEN greatest(plan_date - due, 0) END,
    CASE
        WHEN planned = ordered THEN if(due < plan_date, 'late', 'on time')
        ELSE if(due > plan_date, 'not due', 'unfinished')
    END,
    coalesce(due < plan_date, false), limited_by, limit_name
FROM plan_orders
JOIN (SELECT run_id, plan_date FROM runs) USING (run_id)
ORDER BY plan_orders.rowid;

INSERT INTO schedule_shipments
SELECT run_id, first_shipment, order_id, line, product, planned, greatest(first_shipment - due, 0)
FROM promises
WHERE planned > 0;

INSERT INTO schedule_builds
SELECT run_id, plan_date, item, kind, lots, pieces, plan_date
FROM (
    -- Every lot passes each step, so each step has the same totals.
    SELECT DISTINCT run_id, part AS item, 'part' AS kind, sum(lots) AS lots, sum(pieces) AS pieces
    FROM plan_lots
    GROUP BY run_id, part, step
    UNION ALL
    SELECT run_id, product, 'product', planned - from_stock, planned - from_stock
    FROM plan_products
    WHERE planned > from_stock
)
JOIN (SELECT run_id, plan_date FROM runs) USING (run_id)
ORDER BY run_id, item;

INSERT INTO schedule_lots
SELECT
    run_id, plan_date, part, step, machine, lots, 0, minutes, released,
    row_number() OVER (PARTITION BY run_id, machine ORDER BY try_cast(step AS DOUBLE), step, part)
FROM plan_lots
JOIN (SELECT run_id, plan_date FROM runs) USING (run_id)
ORDER BY run_id, machine;

INSERT INTO schedule_load
SELECT
    run_id, plan_date, machine, capacity_minutes, load_minutes, 0, utilization, hour_value_estimate
FROM machine_utilization
JOIN (SELECT run_id, plan_date FROM runs) USING (run_id);

INSERT INTO schedule_stock
SELECT
    run_id, plan_date, item, kind, made, made, 0, used, shipped,
    greatest(round(on_hand + made - used - shipped, 6), 0)
FROM (
    SELECT run_id, part AS item, 'part' AS kind, on_hand, made, used, 0 AS shipped
    FROM part_utilization
    UNION ALL
    SELECT run_id, material, 'material', available, 0, used, 0 FROM material_utilization
    UNION ALL
    SELECT
        run_id, product, 'product', on_hand, coalesce(planned - from_stock, 0), 0,
        coalesce(planned, 0)
    FROM run_inputs
    JOIN input_products USING (products_hash)
    LEFT JOIN plan_products USING (run_id, product)
)
JOIN (SELECT run_id, plan_date FROM runs) USING (run_id)
ORDER BY run_id, item;
