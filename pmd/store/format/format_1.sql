-- Format 1. A released format never changes: write the next one as a further script.
-- There are no keys or indexes: they would slow every write, and runs are only ever appended.

CREATE TABLE pmd_format (version INTEGER NOT NULL);
INSERT INTO pmd_format VALUES (1);

CREATE TABLE runs (
    run_id VARCHAR NOT NULL,
    plan_date DATE NOT NULL,
    created_at TIMESTAMP NOT NULL,
    "trigger" VARCHAR NOT NULL,
    cause VARCHAR,
    previous_run_id VARCHAR,
    solver VARCHAR,
    seed BIGINT,
    throughput DOUBLE,
    bound DOUBLE,
    gap DOUBLE,
    stop_reason VARCHAR,
    solve_seconds DOUBLE,
    input_hash VARCHAR,
    pmd_version VARCHAR
);

CREATE TABLE plan_orders (
    run_id VARCHAR NOT NULL,
    order_id VARCHAR,
    line VARCHAR,
    product VARCHAR,
    customer VARCHAR,
    priority BIGINT,
    due DATE,
    tier BIGINT,
    ordered BIGINT,
    planned BIGINT,
    margin DOUBLE,
    limited_by VARCHAR,
    limit_name VARCHAR
);

CREATE TABLE plan_products (
    run_id VARCHAR NOT NULL,
    product VARCHAR,
    ordered BIGINT,
    planned BIGINT,
    from_stock BIGINT,
    throughput DOUBLE
);

CREATE TABLE plan_lots (
    run_id VARCHAR NOT NULL,
    part VARCHAR,
    step VARCHAR,
    machine VARCHAR,
    lots BIGINT,
    released BIGINT,
    pieces BIGINT,
    minutes DOUBLE
);

CREATE TABLE order_limits (
    run_id VARCHAR NOT NULL,
    order_id VARCHAR,
    line VARCHAR,
    product VARCHAR,
    limited_by VARCHAR,
    limit_name VARCHAR,
    part VARCHAR,
    step VARCHAR,
    needed DOUBLE,
    free DOUBLE,
    missing DOUBLE
);

CREATE TABLE machine_utilization (
    run_id VARCHAR NOT NULL,
    machine VARCHAR,
    machine_group VARCHAR,
    capacity_minutes DOUBLE,
    load_minutes DOUBLE,
    utilization DOUBLE,
    hour_value_estimate DOUBLE
);

CREATE TABLE part_utilization (
    run_id VARCHAR NOT NULL,
    part VARCHAR,
    on_hand DOUBLE,
    made DOUBLE,
    used DOUBLE,
    utilization DOUBLE
);

CREATE TABLE material_utilization (
    run_id VARCHAR NOT NULL,
    material VARCHAR,
    available DOUBLE,
    used DOUBLE,
    utilization DOUBLE,
    unit_value_estimate DOUBLE
);

CREATE TABLE convergence (
    run_id VARCHAR NOT NULL,
    iteration BIGINT,
    seconds DOUBLE,
    throughput DOUBLE,
    found_by VARCHAR
);

CREATE TABLE input_issues (
    run_id VARCHAR NOT NULL,
    severity VARCHAR,
    file VARCHAR,
    "row" BIGINT,
    column_name VARCHAR,
    message VARCHAR
);

CREATE TABLE frontier (
    run_id VARCHAR NOT NULL,
    point BIGINT,
    throughput DOUBLE,
    full_lines BIGINT,
    total_lines BIGINT,
    proven BOOLEAN,
    chosen BOOLEAN
);

CREATE TABLE failed_runs (
    run_id VARCHAR NOT NULL,
    plan_date DATE,
    created_at TIMESTAMP NOT NULL,
    "trigger" VARCHAR NOT NULL,
    cause VARCHAR,
    status VARCHAR NOT NULL,
    message VARCHAR
);

CREATE TABLE failed_run_issues (
    run_id VARCHAR NOT NULL,
    severity VARCHAR,
    file VARCHAR,
    "row" BIGINT,
    column_name VARCHAR,
    message VARCHAR
);

-- Each distinct input table is kept once, under a hash of its content.
-- Amounts are text, because no numeric type holds every decimal exactly.

CREATE TABLE run_inputs (
    run_id VARCHAR NOT NULL,
    settings VARCHAR,
    products_hash VARCHAR,
    parts_hash VARCHAR,
    bom_hash VARCHAR,
    routings_hash VARCHAR,
    machines_hash VARCHAR,
    materials_hash VARCHAR,
    part_materials_hash VARCHAR,
    orders_hash VARCHAR,
    capacity_hash VARCHAR,
    released_hash VARCHAR
);

CREATE TABLE input_products (
    products_hash VARCHAR NOT NULL,
    row_index BIGINT NOT NULL,
    product VARCHAR,
    margin VARCHAR,
    on_hand BIGINT
);

CREATE TABLE input_parts (
    parts_hash VARCHAR NOT NULL,
    row_index BIGINT NOT NULL,
    part VARCHAR,
    lot_size BIGINT,
    on_hand VARCHAR
);

CREATE TABLE input_bom (
    bom_hash VARCHAR NOT NULL,
    row_index BIGINT NOT NULL,
    product VARCHAR,
    part VARCHAR,
    quantity VARCHAR
);

CREATE TABLE input_routings (
    routings_hash VARCHAR NOT NULL,
    row_index BIGINT NOT NULL,
    part VARCHAR,
    step VARCHAR,
    machine VARCHAR,
    minutes_per_lot VARCHAR
);

CREATE TABLE input_machines (
    machines_hash VARCHAR NOT NULL,
    row_index BIGINT NOT NULL,
    machine VARCHAR,
    "group" VARCHAR
);

CREATE TABLE input_materials (
    materials_hash VARCHAR NOT NULL,
    row_index BIGINT NOT NULL,
    material VARCHAR,
    available VARCHAR
);

CREATE TABLE input_part_materials (
    part_materials_hash VARCHAR NOT NULL,
    row_index BIGINT NOT NULL,
    part VARCHAR,
    material VARCHAR,
    quantity VARCHAR
);

CREATE TABLE input_orders (
    orders_hash VARCHAR NOT NULL,
    row_index BIGINT NOT NULL,
    order_id VARCHAR,
    line VARCHAR,
    product VARCHAR,
    quantity BIGINT,
    min_quantity BIGINT,
    margin VARCHAR,
    priority BIGINT,
    due TIMESTAMP,
    customer VARCHAR
);

CREATE TABLE input_capacity (
    capacity_hash VARCHAR NOT NULL,
    row_index BIGINT NOT NULL,
    machine VARCHAR,
    minutes VARCHAR
);

CREATE TABLE input_released (
    released_hash VARCHAR NOT NULL,
    row_index BIGINT NOT NULL,
    part VARCHAR,
    step VARCHAR,
    machine VARCHAR,
    lots BIGINT
);
