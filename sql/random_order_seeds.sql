-- Once a connection has seeded random(), "on" gives the rows that "off" gives.
CREATE TABLE listings WITH (fillfactor = 10) AS SELECT generate_series(1, 5000) AS id;
ANALYZE listings;

CREATE VIEW pick AS SELECT id, random() FROM listings ORDER BY random() LIMIT 5;
CREATE FUNCTION excuse(query text DEFAULT 'TABLE pick') RETURNS text LANGUAGE sql AS $$
  SELECT jsonb_path_query_first(plan_of(query), 'strict $.**."Stands Aside"') #>> '{}'
$$;

SET vitter_tsm.random_order = off;
SET seed = 0.5;
CREATE TABLE usual AS SELECT array_agg(pick::text) AS rows FROM pick;
CREATE VIEW verdict AS
  SELECT array_agg(pick::text) = (TABLE usual) AS as_usual FROM pick;

-- By setseed(), with a plan that was cached before.
\c
LOAD 'vitter_tsm';
SET vitter_tsm.random_order = on;
PREPARE early AS TABLE verdict;
EXECUTE early;
SELECT excuse();
SELECT setseed(0.5);
EXECUTE early;
EXPLAIN (COSTS OFF) TABLE pick;

-- Pages fit together, whatever their OFFSET.
CREATE FUNCTION page(number int) RETURNS SETOF int LANGUAGE plpgsql AS $$
BEGIN
  PERFORM setseed(0.5);
  RETURN QUERY SELECT id FROM listings ORDER BY random() LIMIT 50 OFFSET number * 50;
END $$;
SELECT count(*), count(DISTINCT id) FROM generate_series(0, 99) number, page(number) id;

-- "always" keeps the fast plan, and repeats for a seed.
SET vitter_tsm.random_order = always;
SELECT excuse(), buffers_of('TABLE pick') < pages_of('listings') AS reads_less;
SELECT count(DISTINCT result::text) = 1 AS repeats, array_agg(outcome) AS outcomes
FROM generate_series(1, 2) run,
  with_outcome('SELECT ARRAY(SELECT pick::text FROM pick)' || setseed(0.5 + 0 * run));
SET seed = 0.5;
TABLE verdict;

-- By SET LOCAL, whose seed outlasts its transaction.
\c
LOAD 'vitter_tsm';
SET vitter_tsm.random_order = on;
BEGIN;
SET LOCAL seed = 0.5;
ROLLBACK;
TABLE verdict;

-- By set_config(), while the setting is still off.
\c
LOAD 'vitter_tsm';
SELECT FROM set_config('seed', '0.5', true);
SET vitter_tsm.random_order = on;
TABLE verdict;

-- By SET, before the library is loaded.
\c
SET seed = 0.5;
LOAD 'vitter_tsm';
SET vitter_tsm.random_order = on;
TABLE verdict;

-- In the query itself, after it was planned.
\c
LOAD 'vitter_tsm';
SET vitter_tsm.random_order = on;
SELECT (TABLE verdict) FROM (SELECT setseed(0.5) OFFSET 0) seeded;

-- Between opening a cursor and reading it.
\c
LOAD 'vitter_tsm';
SET vitter_tsm.random_order = on;
BEGIN;
DECLARE late CURSOR FOR TABLE verdict;
SELECT setseed(0.5);
FETCH late;
COMMIT;

-- A call that is only planned or explained seeds nothing.
\c
LOAD 'vitter_tsm';
SET vitter_tsm.random_order = on;
PREPARE seeding AS SELECT setseed(0.5);
CREATE TEMPORARY TABLE unfilled AS SELECT setseed(0.5)::text WITH NO DATA;
EXPLAIN (COSTS OFF) SELECT setseed(0.5);
EXPLAIN (COSTS OFF) EXECUTE seeding;
SELECT plan_of('SELECT (SELECT setseed(0.5)) FROM listings') IS NOT NULL AS explained;
SELECT excuse();

-- One that EXPLAIN runs does: with ANALYZE, or to prune partitions.
SELECT plan_of('SELECT setseed(0.5)', 'ANALYZE') IS NOT NULL AS explained;
TABLE verdict;

\c
LOAD 'vitter_tsm';
SET vitter_tsm.random_order = on;
CREATE TEMPORARY TABLE parted (id int) PARTITION BY LIST (id);
CREATE TEMPORARY TABLE part_1 PARTITION OF parted FOR VALUES IN (1);
CREATE TEMPORARY TABLE part_2 PARTITION OF parted FOR VALUES IN (2);
CREATE FUNCTION pg_temp.seeds() RETURNS int LANGUAGE plpgsql STABLE AS $$
BEGIN
  IF current_setting('application_name') = 'seeding' THEN
    RETURN length(setseed(0.5)::text);
  END IF;
  RETURN 1;
END $$;
PREPARE pruning AS SELECT FROM parted WHERE id = pg_temp.seeds();
EXECUTE pruning;
SET application_name = seeding;
EXPLAIN (COSTS OFF) EXECUTE pruning;
TABLE verdict;

-- The seed outlasts RESET ALL, the lesser DISCARDs, and a DISCARD ALL that fails.
SELECT setseed(0.5);
RESET ALL;
DISCARD PLANS;
BEGIN;
DISCARD ALL;
ROLLBACK;
SET vitter_tsm.random_order = on;
TABLE verdict;

-- After DISCARD ALL the fast plan is back, also in a function that had cached
-- the other.  The next seed counts again.
CREATE FUNCTION pick_scans() RETURNS boolean LANGUAGE plpgsql AS $$
DECLARE
  scans bigint := pg_stat_get_xact_numscans('listings'::regclass);
BEGIN
  PERFORM FROM pick;
  RETURN pg_stat_get_xact_numscans('listings'::regclass) > scans;
END $$;
SET vitter_tsm.debug_frame = heap;
SELECT pick_scans();
DISCARD ALL;
SET vitter_tsm.random_order = on;
SET vitter_tsm.debug_frame = heap;
SELECT pick_scans(), excuse();
SET seed = 0.5;
TABLE verdict;
DISCARD ALL;
SET vitter_tsm.random_order = on;
SELECT excuse();

-- Every spelling of a Boolean.
SELECT set_config('vitter_tsm.random_order', spelling, true) AS value,
       string_agg(spelling, ' ')
FROM (VALUES ('on'), ('TRUE'), ('t'), ('yes'), ('y'), ('1'),
             ('off'), ('of'), ('False'), ('f'), ('no'), ('n'), ('0')) s (spelling)
GROUP BY 1 ORDER BY 1;

DROP VIEW verdict, pick;
DROP TABLE listings, usual;
DROP FUNCTION excuse, page, pick_scans;
