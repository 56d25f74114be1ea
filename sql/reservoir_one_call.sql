-- One call is one sample, wherever the planner puts it.  t/030_new_connection.pl
-- runs the same trials before the library has been loaded.
\getenv source PG_ABS_SRCDIR
\set trials :source '/t/one_call.sql'
BEGIN;
\set ECHO none
\i :trials
\set ECHO all
LOAD 'vitter_tsm';
SET LOCAL vitter_tsm.debug_seed = 1;

CREATE FUNCTION passes(settings text, query text) RETURNS boolean LANGUAGE plpgsql AS $$
DECLARE
  result boolean;
BEGIN
  EXECUTE settings;
  EXECUTE query INTO result;
  RAISE 'undo the settings';
EXCEPTION WHEN raise_exception THEN
  RETURN result;
END $$;
SELECT place, count(*) AS draws, string_agg(draw, ', ') FILTER (WHERE ok IS NOT TRUE) AS failed
FROM trials, passes(settings, sql) ok
GROUP BY place ORDER BY place COLLATE "C";

-- A seed that turns out to be NULL is no seed, also in a cached plan.
SET LOCAL plan_cache_mode = force_generic_plan;
SET LOCAL enable_material = off;
PREPARE joined(bigint) AS
  SELECT count(DISTINCT ids) FROM buyers
  LEFT JOIN (SELECT reservoir_sample(id, 4, $1) AS ids FROM products) p ON true;
PREPARE used_twice(bigint) AS
  SELECT ids = ids AS same
  FROM (SELECT (SELECT reservoir_sample(id, 4, $1) FROM products) AS ids) q;
EXECUTE joined(NULL);
EXECUTE used_twice(NULL);

-- The sample is kept for one execution only.
PREPARE kept AS
  SELECT DISTINCT ids FROM buyers
  LEFT JOIN (SELECT reservoir_sample(id, 4) AS ids FROM products) p ON true;
CREATE TABLE first_run AS EXECUTE kept;
CREATE TABLE second_run AS EXECUTE kept;
SELECT (TABLE first_run) = (TABLE second_run) AS same;
DEALLOCATE ALL;

-- The workers still share the sampling, and a condition still reaches the scan.
SET LOCAL parallel_setup_cost = 0;
SET LOCAL parallel_tuple_cost = 0;
SET LOCAL min_parallel_table_scan_size = 0;
SELECT plan_has('SELECT * FROM sales
                 WHERE product IN (SELECT unnest(reservoir_sample(id, 4)) FROM ranked)',
                '{"Partial Mode": "Partial", "Plans": [{"Parallel Aware": true}]}') AS parallel,
       plan_has('WITH picked AS (TABLE by_kind) SELECT * FROM picked WHERE kind = 1',
                '{"Relation Name": "products", "Filter": "(kind = 1)"}') AS filtered;

-- A column that nothing reads is not drawn, and a sample in a condition stops
-- neither a semijoin nor the inlining of a WITH query.
CREATE VIEW offers AS
  SELECT id, (SELECT reservoir_sample(id, 4) FROM products WHERE kind = u.kind) FROM buyers u;
SELECT plan_has('SELECT id FROM (TABLE offers) o', '{"Relation Name": "products"}') AS drawn,
       plan_has('SELECT FROM ranked r WHERE EXISTS (
                   SELECT FROM sales WHERE product > r.id AND product = ANY (
                     ARRAY(SELECT unnest(reservoir_sample(id, 4)) FROM products)))',
                '{"Join Type": "Semi"}') AS joined,
       plan_has('WITH picked AS (SELECT * FROM ranked WHERE id <> ALL (
                                   ARRAY(SELECT unnest(reservoir_sample(id, 4)) FROM products)))
                 SELECT * FROM picked WHERE id = 1',
                '{"Index Cond": "(id = 1)"}') AS inlined;

-- An EXISTS is still hashed, and an UPDATE still looks its rows up.
SELECT plan_has('SELECT EXISTS (SELECT FROM sample_series(1, 5000, 500) s WHERE s = id)
                 FROM ranked',
                '{"Function Name": "sample_series", "Filter": "(s = ranked.id)"}') AS searched,
       plan_has('UPDATE buyers SET kind = 0 WHERE id = 1 AND id IN (
                   SELECT id FROM ranked WHERE id <> ALL (SELECT sample_series(1, 9, 2)))',
                '{"Index Cond": "(id = 1)"}') AS looked_up;

-- A sample taken before a join, as newer planners might, would be merged with its
-- own copies.
SET LOCAL max_parallel_workers_per_gather = 0;
CREATE TABLE copies AS SELECT 0 AS kind, copy % 2 AS parity FROM generate_series(1, 200) copy;
ANALYZE copies;
SELECT plan_has('SELECT reservoir_sample(p.id, 40)
                 FROM products p JOIN copies c USING (kind) GROUP BY c.parity',
                '{"Partial Mode": "Partial"}') AS sampled_early;
ROLLBACK;
