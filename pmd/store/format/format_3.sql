-- Format 3: timetables, and work under way.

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

-- Runs of the format before.

UPDATE run_inputs SET timetable = false;
