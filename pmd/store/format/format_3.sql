-- Format 3: timetables, work under way, and supply.

ALTER TABLE run_inputs ADD COLUMN timetable BOOLEAN;
ALTER TABLE run_inputs ADD COLUMN now TIMESTAMP;
ALTER TABLE run_inputs ADD COLUMN shifts_hash VARCHAR;
ALTER TABLE run_inputs ADD COLUMN downtime_hash VARCHAR;
ALTER TABLE run_inputs ADD COLUMN changeovers_hash VARCHAR;
ALTER TABLE run_inputs ADD COLUMN item_attributes_hash VARCHAR;
ALTER TABLE run_inputs ADD COLUMN resources_hash VARCHAR;
ALTER TABLE run_inputs ADD COLUMN needs_hash VARCHAR;
ALTER TABLE run_inputs ADD COLUMN work_orders_hash VARCHAR;
ALTER TABLE run_inputs ADD COLUMN progress_hash VARCHAR;
ALTER TABLE run_inputs ADD COLUMN pins_hash VARCHAR;
ALTER TABLE input_routings ADD COLUMN wait_minutes VARCHAR;
ALTER TABLE input_routings ADD COLUMN lots_per_cycle BIGINT;
ALTER TABLE input_machines ADD COLUMN set_up_for VARCHAR;
ALTER TABLE input_machines ADD COLUMN "like" VARCHAR;
ALTER TABLE input_orders ADD COLUMN due_time BIGINT;
ALTER TABLE input_items ADD COLUMN supplier VARCHAR;
ALTER TABLE input_receipts ADD COLUMN supplier VARCHAR;

CREATE TABLE input_shifts (
    shifts_hash VARCHAR NOT NULL,
    row_index BIGINT NOT NULL,
    name VARCHAR,
    starts_at TIMESTAMP,
    ends_at TIMESTAMP
);

CREATE TABLE input_downtime (
    downtime_hash VARCHAR NOT NULL,
    row_index BIGINT NOT NULL,
    name VARCHAR,
    starts_at TIMESTAMP,
    ends_at TIMESTAMP,
    reason VARCHAR
);

CREATE TABLE input_changeovers (
    changeovers_hash VARCHAR NOT NULL,
    row_index BIGINT NOT NULL,
    machine VARCHAR,
    attribute VARCHAR,
    from_value VARCHAR,
    to_value VARCHAR,
    minutes VARCHAR,
    cost VARCHAR
);

CREATE TABLE input_item_attributes (
    item_attributes_hash VARCHAR NOT NULL,
    row_index BIGINT NOT NULL,
    item VARCHAR,
    attribute VARCHAR,
    value VARCHAR
);

CREATE TABLE input_resources (
    resources_hash VARCHAR NOT NULL,
    row_index BIGINT NOT NULL,
    resource VARCHAR,
    count VARCHAR
);

CREATE TABLE input_needs (
    needs_hash VARCHAR NOT NULL,
    row_index BIGINT NOT NULL,
    resource VARCHAR,
    machine VARCHAR,
    item VARCHAR,
    step VARCHAR,
    quantity VARCHAR,
    during VARCHAR
);

CREATE TABLE input_work_orders (
    work_orders_hash VARCHAR NOT NULL,
    row_index BIGINT NOT NULL,
    work_order VARCHAR,
    item VARCHAR,
    quantity BIGINT,
    not_before TIMESTAMP,
    order_id VARCHAR,
    line VARCHAR,
    issued BOOLEAN,
    file VARCHAR,
    "row" BIGINT
);

CREATE TABLE input_progress (
    progress_hash VARCHAR NOT NULL,
    row_index BIGINT NOT NULL,
    work_order VARCHAR,
    step VARCHAR,
    quantity BIGINT,
    scrapped BIGINT,
    machine VARCHAR,
    "at" TIMESTAMP,
    running BOOLEAN,
    file VARCHAR,
    "row" BIGINT
);

CREATE TABLE input_pins (
    pins_hash VARCHAR NOT NULL,
    row_index BIGINT NOT NULL,
    work_order VARCHAR,
    step VARCHAR,
    machine VARCHAR,
    starts_at TIMESTAMP,
    file VARCHAR,
    "row" BIGINT
);

-- The timetable.

CREATE TABLE work_orders (
    run_id VARCHAR NOT NULL,
    work_order VARCHAR,
    item VARCHAR,
    kind VARCHAR,
    lots BIGINT,
    pieces BIGINT,
    starts_at TIMESTAMP,
    ready_at TIMESTAMP,
    status VARCHAR
);

CREATE TABLE work_order_lines (
    run_id VARCHAR NOT NULL,
    work_order VARCHAR,
    order_id VARCHAR,
    line VARCHAR,
    product VARCHAR
);

CREATE TABLE operations (
    run_id VARCHAR NOT NULL,
    work_order VARCHAR,
    item VARCHAR,
    step VARCHAR,
    machine VARCHAR,
    lots BIGINT,
    setup_at TIMESTAMP,
    starts_at TIMESTAMP,
    ends_at TIMESTAMP,
    setup_minutes DOUBLE,
    run_minutes DOUBLE,
    sequence BIGINT,
    not_before TIMESTAMP,
    fixed VARCHAR,
    waited_minutes DOUBLE,
    waited_for VARCHAR,
    behind VARCHAR
);

CREATE TABLE time_use (
    run_id VARCHAR NOT NULL,
    day DATE,
    name VARCHAR,
    kind VARCHAR,
    run_minutes DOUBLE,
    setup_minutes DOUBLE,
    waiting_minutes DOUBLE,
    closed_minutes DOUBLE
);

ALTER TABLE promises ADD COLUMN reason VARCHAR;
ALTER TABLE promises ADD COLUMN complete_at TIMESTAMP;
ALTER TABLE promises ADD COLUMN chance DOUBLE;
ALTER TABLE promises ADD COLUMN safe_date DATE;
ALTER TABLE schedule_shipments ADD COLUMN ships_at TIMESTAMP;

-- Supply.

ALTER TABLE run_inputs ADD COLUMN ship_days VARCHAR;
ALTER TABLE run_inputs ADD COLUMN forecast_hash VARCHAR;
ALTER TABLE run_inputs ADD COLUMN substitutes_hash VARCHAR;
ALTER TABLE input_items ADD COLUMN safety_stock VARCHAR;
ALTER TABLE input_items ADD COLUMN min_purchase VARCHAR;
ALTER TABLE input_items ADD COLUMN purchase_multiple VARCHAR;
ALTER TABLE input_items ADD COLUMN lead_workdays BIGINT;
ALTER TABLE input_bom ADD COLUMN valid_from TIMESTAMP;
ALTER TABLE input_bom ADD COLUMN valid_to TIMESTAMP;
ALTER TABLE input_part_materials ADD COLUMN valid_from TIMESTAMP;
ALTER TABLE input_part_materials ADD COLUMN valid_to TIMESTAMP;
ALTER TABLE input_routings ADD COLUMN valid_from TIMESTAMP;
ALTER TABLE input_routings ADD COLUMN valid_to TIMESTAMP;

CREATE TABLE input_forecast (
    forecast_hash VARCHAR NOT NULL,
    row_index BIGINT NOT NULL,
    product VARCHAR,
    first_day TIMESTAMP,
    last_day TIMESTAMP,
    quantity VARCHAR,
    later_workdays BIGINT
);

CREATE TABLE input_substitutes (
    substitutes_hash VARCHAR NOT NULL,
    row_index BIGINT NOT NULL,
    parent VARCHAR,
    component VARCHAR,
    substitute VARCHAR,
    ratio VARCHAR
);

CREATE TABLE stock_alerts (
    run_id VARCHAR NOT NULL,
    day DATE,
    item VARCHAR,
    safety_stock DOUBLE,
    stock DOUBLE,
    short DOUBLE
);

CREATE TABLE forecast_cover (
    run_id VARCHAR NOT NULL,
    day DATE,
    product VARCHAR,
    forecast DOUBLE,
    set_aside DOUBLE,
    short DOUBLE
);

CREATE TABLE substitutions (
    run_id VARCHAR NOT NULL,
    day DATE,
    parent VARCHAR,
    work_order VARCHAR,
    lots BIGINT,
    pieces BIGINT,
    component VARCHAR,
    replaced DOUBLE,
    substitute VARCHAR,
    quantity DOUBLE
);

CREATE TABLE receipt_actions (
    run_id VARCHAR NOT NULL,
    reference VARCHAR,
    supplier VARCHAR,
    item VARCHAR,
    date DATE,
    quantity DOUBLE,
    action VARCHAR,
    needed_on DATE,
    order_id VARCHAR,
    line VARCHAR
);

-- Runs of the format before.

UPDATE run_inputs SET timetable = false;
