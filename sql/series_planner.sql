-- sample_series: what the planner knows.
CREATE FUNCTION pg_temp.plan_of(query text) RETURNS jsonb LANGUAGE plpgsql AS $$
DECLARE
  plan jsonb;
BEGIN
  EXECUTE 'EXPLAIN (FORMAT json) ' || query INTO plan;
  RETURN plan -> 0 -> 'Plan';
END $$;

-- The row count is exact for known arguments.  Without the range it is n, and
-- without n it is the default for any function.
SELECT arguments,
       (pg_temp.plan_of(format('SELECT * FROM sample_series(%s)', arguments))
        ->> 'Plan Rows')::numeric::bigint AS in_from,
       (pg_temp.plan_of(format('SELECT sample_series(%s)', arguments))
        ->> 'Plan Rows')::numeric::bigint AS in_select_list
FROM unnest(ARRAY[
  '1, 1000000, 250',
  '1, 40, 250',
  '1, 40, 250, with_replacement => true',
  'n => 7, stop => 100, start => 1',
  '-9223372036854775808, 9223372036854775807, 1e10::bigint',
  '1, length(current_setting(''block_size'')), 250',
  '1, (SELECT 40), 250',
  '1, 1000000, (SELECT 250)',
  '10, 1, 250',
  'NULL, 10, 250',
  '1, 10, NULL',
  '1, 10, -5']) arguments;

-- Each worker would draw a sample of its own, so the leader draws it alone.
CREATE TABLE series_ids AS SELECT generate_series(1, 2000) AS id;
ANALYZE series_ids;
SET parallel_setup_cost = 0;
SET parallel_tuple_cost = 0;
SET min_parallel_table_scan_size = 0;
SET max_parallel_workers_per_gather = 2;
SELECT source,
       pg_temp.plan_of(format('SELECT count(*) FROM series_ids JOIN %s(1, 2000, 100) v
                               ON id = v', source))
       @? 'strict $.** ? (@."Node Type" == "Gather").**."Function Name"' AS in_workers
FROM unnest('{generate_series,sample_series}'::text[]) source;
RESET parallel_setup_cost;
RESET parallel_tuple_cost;
RESET min_parallel_table_scan_size;
RESET max_parallel_workers_per_gather;

DROP TABLE series_ids;
DROP FUNCTION pg_temp.plan_of;
