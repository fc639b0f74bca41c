-- Which runs count as plans. The other views build on these.

CREATE OR REPLACE VIEW final_runs AS
SELECT * FROM runs
WHERE "trigger" NOT IN ('whatif', 'frontier')
QUALIFY row_number() OVER (PARTITION BY plan_date ORDER BY created_at DESC, run_id DESC) = 1
ORDER BY plan_date;

CREATE OR REPLACE VIEW latest_runs AS
SELECT * FROM final_runs ORDER BY plan_date DESC LIMIT 1;

-- A frontier's runs are never the latest plan, so this follows the newest run that has one.
CREATE OR REPLACE VIEW latest_frontier AS
SELECT * FROM frontier
WHERE run_id = (
    SELECT run_id FROM runs
    WHERE run_id IN (SELECT run_id FROM frontier)
    ORDER BY plan_date DESC, created_at DESC, run_id DESC
    LIMIT 1
);
