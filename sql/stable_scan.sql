-- Which queries get a Stable Scan, and that it gives PostgreSQL's own result.
CREATE SCHEMA stable_scan;
SET search_path = stable_scan, public;
SET max_parallel_workers_per_gather = 0;

CREATE TABLE t (id int PRIMARY KEY, parent smallint, v int, pad text) WITH (fillfactor = 10);
INSERT INTO t SELECT i, nullif(i / 4, 7), i % 10, 'row ' || i FROM generate_series(1, 8000) i;
CREATE INDEX ON t (parent DESC);
VACUUM ANALYZE t;

-- A connection's first statement gets the plan.
\connect
SET search_path = stable_scan, public;
SET max_parallel_workers_per_gather = 0;
EXPLAIN (COSTS OFF) SELECT * FROM t WHERE v > 2 ORDER BY stable_random(id, 42), id LIMIT 5;

CREATE FUNCTION try(query text, OUT ways text, OUT rows int, OUT same boolean)
LANGUAGE sql AS $$
  SELECT stable_ways(query), cardinality(rows_in_order(query)),
         rows_in_order(query) = rows_in_order(plus_zero(query))
$$;

-- The reference has no Stable Scan, and a difference would show.
SELECT plus_zero('stable_random(id, (SELECT 1)) < stable_random(2, 1)'),
       stable_ways(plus_zero('SELECT * FROM t ORDER BY stable_random(id, 1) LIMIT 5')),
       rows_in_order('VALUES (1), (2)') = rows_in_order('VALUES (2), (1)') AS blind;

-- These are listed.
SELECT query, try.* FROM unnest(ARRAY[
  'ORDER BY stable_random(id, 1) LIMIT 5',
  'ORDER BY stable_random(seed => 1, key => id::bigint) LIMIT 5 OFFSET 5',
  'ORDER BY stable_random(id, (SELECT max(id) FROM t)) LIMIT (SELECT 5)',
  'ORDER BY stable_random(parent, 1), id LIMIT 5',
  'WHERE stable_random(id, 1) < 0.002 ORDER BY id',
  'WHERE 0.002::real >= stable_random(id, 1) ORDER BY id',
  'WHERE stable_random(id, 1) BETWEEN 0.5 AND 0.502 ORDER BY id',
  'WHERE stable_random(id, 1) > 0.998 ORDER BY id',
  'WHERE stable_random(id, 1) < (SELECT 0.002) ORDER BY id',
  'WHERE stable_random(id, 1) < 0.002 ORDER BY stable_random(id, 2)',
  'WHERE stable_random(id, 1) > stable_random(9, 1) ORDER BY stable_random(id, 1) LIMIT 5',
  'WHERE (stable_random(parent, 1), id) > (stable_random(2, 1), 9) ORDER BY stable_random(parent, 1), id LIMIT 5'
]) query, try('SELECT id, parent FROM t ' || query) \g (format=unaligned)

SELECT * FROM try('SELECT parent FROM t WHERE v >= 0 ORDER BY stable_random(parent, 1) FETCH FIRST ROW WITH TIES');

-- These keep PostgreSQL's plan.
SELECT query, stable_ways('SELECT * FROM t ' || query) FROM unnest(ARRAY[
  'ORDER BY stable_random(id, 1)',
  'ORDER BY stable_random(id, 1) LIMIT 4000',
  'ORDER BY stable_random(id, 1) DESC LIMIT 5',
  'ORDER BY stable_random(id, 1) NULLS FIRST LIMIT 5',
  'ORDER BY v, stable_random(id, 1) LIMIT 5',
  'ORDER BY stable_random(id + 1, 1) LIMIT 5',
  'ORDER BY stable_random(id::smallint, 1) LIMIT 5',
  'ORDER BY stable_random(id, v) LIMIT 5',
  'ORDER BY stable_random(id, (random() * 9)::int) LIMIT 5',
  'ORDER BY stable_random(v, 1) LIMIT 5',
  'ORDER BY stable_random(pad, 1) LIMIT 5',
  'WHERE random() < 2 ORDER BY stable_random(id, 1) LIMIT 5',
  'WHERE parent = 5 ORDER BY stable_random(id, 1) LIMIT 2',
  'WHERE id > (SELECT 7990) ORDER BY stable_random(id, 1) LIMIT 2',
  'WHERE v < (SELECT (random() * v)::int + 9) ORDER BY stable_random(id, 1) LIMIT 2',
  'WHERE stable_random(id, 1) < 0.5',
  'WHERE stable_random(id, 1) < 0.5 LIMIT 5',
  'WHERE stable_random(id, 1) < 0.001 OR v = 1',
  'WHERE stable_random(id, 1) < v / 1000.0',
  'TABLESAMPLE VITTER(100) WHERE stable_random(id, 1) < 0.001'
]) query;

SELECT stable_ways('SELECT *, count(*) OVER () FROM t ORDER BY stable_random(id, 1) LIMIT 5');

-- So does a query that an index on the call serves, or one without index scans.
BEGIN;
CREATE INDEX on_the_call ON t (stable_random(id, 1));
SELECT plan_has('SELECT * FROM t ORDER BY stable_random(id, 1) LIMIT 5', '{"Index Name": "on_the_call"}');
SET LOCAL enable_indexscan = off;
SELECT stable_ways('SELECT * FROM t ORDER BY stable_random(id, 2) LIMIT 5');
ROLLBACK;

-- Random Order does not take a small sample's plan for a scan that it could beat.
SET vitter_tsm.random_order = on;
SELECT outcome_of(query), stable_ways(query)
FROM format('SELECT * FROM t WHERE stable_random(id, 1) < 0.002 ORDER BY random() LIMIT 2') query;
RESET vitter_tsm.random_order;

-- The planner expects the rows that a bound lets through, for any key.
SELECT condition, plan_of('SELECT * FROM t WHERE ' || condition) -> 'Plan Rows' AS expected
FROM unnest(ARRAY['stable_random(id, 1) < 0.002', 'stable_random(pad, 1) >= 0.25',
                  'stable_random(id, 1) BETWEEN 0.8 AND 0.9 AND v = 1']) condition;

-- The same bound on both sides of a join is not counted twice.
SELECT plan_of('SELECT * FROM t JOIN t other USING (id)
  WHERE stable_random(t.id, 1) < 0.03 AND stable_random(other.id, 1) < 0.03') -> 'Plan Rows'
  BETWEEN '60' AND '240' AS near_240;

-- A generic plan takes any seed, bounds and limit, the odd ones too.
SET plan_cache_mode = force_generic_plan;
\set page 'SELECT * FROM t WHERE stable_random(id, $1) > $2 AND stable_random(id, $1) <= $3 ORDER BY stable_random(id, $1) LIMIT $4'
PREPARE page (bigint, float8, float8, int) AS :page;
SELECT plus_zero(:'page') AS reference \gset
PREPARE reference (bigint, float8, float8, int) AS :reference;
SELECT arguments, stable_ways('EXECUTE page' || arguments),
       cardinality(rows_in_order('EXECUTE page' || arguments)) AS rows,
       rows_in_order('EXECUTE page' || arguments) = rows_in_order('EXECUTE reference' || arguments) AS same
FROM unnest(ARRAY['(1, 0, 1, 5)', '(-1, 0.9, 1, 5)', '(1, 0, 1, NULL)', '(1, 0, 1, 0)',
                  $$(1, '-Infinity', 'NaN', 5)$$, $$(1, 'NaN', 1, 5)$$, '(1, 0.6, 0.4, 5)',
                  '(1, 1, 2, 5)', '(1, -2, 0, 5)', '(NULL, 0, 1, 5)', '(1, NULL, 1, 5)']) arguments;

-- The seed may come in two parameters, equal or not, and the call on either side.
PREPARE twice (bigint, bigint) AS SELECT * FROM t
  WHERE stable_random(9, $1) < stable_random(id, $1) ORDER BY stable_random(id, $2), id LIMIT 5;
SELECT seeds, try.ways, try.rows,
       rows_in_order('EXECUTE twice ' || seeds) = rows_in_order(plus_zero(format(
         'SELECT t.* FROM t, (VALUES %s) seeds (a, b) WHERE stable_random(9, a::int) < stable_random(id, a::int)
          ORDER BY stable_random(id, b::int), id LIMIT 5', seeds))) AS same
FROM unnest('{"(1, 1)","(1, 2)","(1, NULL)","(NULL, 1)"}'::text[]) seeds, try('EXECUTE twice ' || seeds);
RESET plan_cache_mode;

-- A partial index on a sample need not have the key.
BEGIN;
CREATE INDEX on_a_sample ON t (pad) WHERE stable_random(id, 1) < 0.5;
SET LOCAL vitter_tsm.debug_ordinary_pages = 1000;
SELECT plan_has('SELECT left(pad, 3) FROM t WHERE stable_random(id, 1) < 0.5', '{"Index Name": "on_a_sample"}'),
       count(left(pad, 3)) = (SELECT count(*) FROM t WHERE stable_random(id, 1) + 0 < 0.5) AS same
FROM t WHERE stable_random(id, 1) < 0.5;

-- An index is in use from the time that a cursor is opened.
DECLARE unread CURSOR FOR SELECT * FROM t ORDER BY stable_random(parent, 1);
DROP INDEX t_parent_idx;
ROLLBACK;

-- A hashed subquery keeps the plan, unless an outer row could change its rows.
SELECT * FROM try('SELECT * FROM (SELECT id, pad FROM t WHERE v NOT IN (SELECT generate_series(1, 2))
                                  ORDER BY stable_random(id, 1) LIMIT 5) page');
SELECT * FROM try($$
  SELECT ARRAY(SELECT (SELECT v FROM t
                       WHERE pad >= low
                         AND (v IN (SELECT g FROM generate_series(0, 9) g WHERE g = wanted)) IS TRUE
                       ORDER BY stable_random(id, 42) LIMIT 1) FROM unnest(lows) low)
  FROM (VALUES (1, ARRAY['a']), (9, ARRAY['row 999', 'a'])) outer_rows (wanted, lows)$$);

SELECT * FROM try($$
  WITH RECURSIVE o (n, found) AS (SELECT 0, NULL::int[] UNION ALL (
    WITH ow AS MATERIALIZED (SELECT n FROM o)
    SELECT n + 1, (WITH RECURSIVE i (m, r) AS (SELECT 0, 0 UNION ALL (
      WITH iw AS MATERIALIZED (SELECT m FROM i)
      SELECT m + 1, (SELECT v FROM t
                     WHERE CASE WHEN pad >= (SELECT CASE m WHEN 0 THEN 'row 999' ELSE 'a' END FROM iw)
                                THEN v IN (SELECT n + 1 FROM ow) END
                     ORDER BY stable_random(id, 42) LIMIT 1) FROM iw WHERE m < 2))
      SELECT array_agg(r) FROM i WHERE m > 0) FROM ow WHERE n < 3))
  TABLE o$$);

-- Without a bound, a NULL seed leaves every row, with nothing to sort by.
SELECT * FROM try('SELECT id FROM t ORDER BY stable_random(id, (SELECT NULL::int)), id LIMIT 5');

-- Null keys come last, from the index too.
SET vitter_tsm.debug_ordinary_pages = 1000000;
CREATE TABLE few (id bigint, n int);
INSERT INTO few VALUES (NULL, 1), (5, 2), (5, 3), (NULL, 4), (6, 5);
CREATE INDEX ON few (id NULLS FIRST);
SELECT * FROM try('SELECT * FROM few ORDER BY stable_random(id, 1), n');

-- An index that lacks rows is used only where the query does not want those.
DROP INDEX few_id_idx;
CREATE INDEX ON few (id) WHERE n > 2;
SELECT * FROM try('SELECT * FROM few ORDER BY stable_random(id, 1), n');
SELECT * FROM try('SELECT * FROM few WHERE n > 3 ORDER BY stable_random(id, 1), n');

-- Each key is found by its own value, wherever the search for gaps has looked.
CREATE TABLE gappy (id bigint PRIMARY KEY);
CREATE FUNCTION find_each(salt int, OUT ways text, OUT lost bigint) LANGUAGE plpgsql AS $$
DECLARE
  query text := 'SELECT count(*) FROM gappy sought WHERE (SELECT count(*) FROM gappy
    WHERE stable_random(id, 1) BETWEEN stable_random(sought.id, 1) AND stable_random(sought.id, 1)) <> 1';
BEGIN
  TRUNCATE gappy;
  INSERT INTO gappy SELECT i + i / 200 * salt * 1000000 FROM generate_series(-200, 400) i
  WHERE hashint8extended(i, salt) > 0;
  ANALYZE gappy;
  ways := stable_ways(query);
  EXECUTE query INTO lost;
END $$;
SELECT ways, sum(lost) AS lost FROM generate_series(0, 7) salt, find_each(salt) GROUP BY 1;

-- From here on the node has too few pages for its lookups.
SET vitter_tsm.debug_ordinary_pages = 170;

-- A fallback does not begin among the rows of one key.
SELECT * FROM try('SELECT id FROM t WHERE stable_random(parent, 1) < 0.1 ORDER BY stable_random(parent, 1), id');

-- It keeps the first rows of its sort, and sorts again if a join wants more.
SET work_mem = 64;
SET enable_hashjoin = off;
SET enable_mergejoin = off;
\set eats 'SELECT t.id FROM t LEFT JOIN t other ON other.id = t.id WHERE coalesce(other.id, 0) % 20 < 1 ORDER BY stable_random(t.parent, 1), t.id LIMIT 30'
SET vitter_tsm.debug_ordinary_pages = 1;
SELECT * FROM try(:'eats');
SELECT jsonb_path_query(plan_of(:'eats', 'ANALYZE'),
  'strict $.** ? (@."Custom Plan Provider" == "Stable Scan").Plans[0]."Actual Loops"') AS scans;
RESET work_mem;
RESET enable_hashjoin;
RESET enable_mergejoin;
SET vitter_tsm.debug_ordinary_pages = 170;

-- System columns and whole rows are the same before and after it.
SELECT * FROM try('SELECT ctid, xmin, tableoid, t FROM t WHERE stable_random(id, 1) < 0.02 ORDER BY stable_random(id, 1)');

-- So is the row that a cursor stands on, also if the ordinary plan reads only an index.
CREATE FUNCTION update_each(query text, OUT ways text, OUT fetched int, OUT wrong int)
LANGUAGE plpgsql AS $$
DECLARE
  rows refcursor;
  fetched_id int;
  updated_id int;
BEGIN
  SELECT stable_ways(query), 0, 0 INTO ways, fetched, wrong;
  OPEN rows FOR EXECUTE query;
  LOOP
    FETCH rows INTO fetched_id;
    EXIT WHEN NOT FOUND;
    UPDATE t SET v = v WHERE CURRENT OF rows RETURNING id INTO STRICT updated_id;
    fetched := fetched + 1;
    wrong := wrong + (fetched_id <> updated_id)::int;
  END LOOP;
END $$;
SELECT plan_has('SELECT id FROM t WHERE stable_random(id, 1) < 0.02', '{"Node Type": "Index Only Scan"}');
SELECT update_each.* FROM unnest(ARRAY['id', 'id, pad']) columns,
  unnest(ARRAY['', 'ORDER BY stable_random(id, 1)']) sort,
  update_each(format('SELECT %s FROM t WHERE stable_random(id, 1) < 0.02 %s', columns, sort));

-- A statement that writes meets each row once.
SELECT count(*) AS in_sample FROM t WHERE stable_random(id, 1) + 0 < 0.02;
SELECT stable_ways('UPDATE t SET v = v + 100, parent = NULL WHERE stable_random(id, 1) < 0.02');
SELECT v / 100 AS times, count(*) FROM t GROUP BY 1 ORDER BY 1;
SELECT stable_ways('DELETE FROM t WHERE stable_random(id, 1) < 0.02');
SELECT v / 100 AS times, count(*) FROM t GROUP BY 1 ORDER BY 1;
RESET vitter_tsm.debug_ordinary_pages;
VACUUM ANALYZE t;

-- A bound goes into a security barrier view, and a filter sees no hidden row.
CREATE VIEW barred WITH (security_barrier) AS SELECT * FROM t WHERE v <> 3;
CREATE FUNCTION is_shown(v int) RETURNS boolean LANGUAGE plpgsql STABLE COST 0.001 AS $$
BEGIN ASSERT v <> 3; RETURN true; END $$;
SELECT * FROM try('SELECT id FROM barred WHERE stable_random(id, 2) < 0.003 AND is_shown(v) ORDER BY id');
CREATE ROLE regress_stable_reader;
GRANT USAGE ON SCHEMA stable_scan TO regress_stable_reader;
GRANT SELECT ON t TO regress_stable_reader;
ALTER TABLE t ENABLE ROW LEVEL SECURITY;
CREATE POLICY not_three ON t USING (v <> 3);
SET ROLE regress_stable_reader;
SELECT * FROM try('SELECT id FROM t WHERE is_shown(v) ORDER BY stable_random(id, 2) LIMIT 20');
RESET ROLE;

-- A worker can run it.
SELECT FROM pg_settings, set_config(name, 'on', false)
WHERE name IN ('force_parallel_mode', 'debug_parallel_query');
SET max_parallel_workers_per_gather = 1;
\set first 'SELECT id FROM t ORDER BY stable_random(id, 2) LIMIT 5'
SELECT plan_has(:'first', '{"Single Copy": true}') AS in_worker,
       plan_has(:'first', '{"Custom Plan Provider": "Stable Scan"}') AS planned;
SELECT ARRAY(:first) AS in_worker \gset
SELECT :'in_worker' = ARRAY(SELECT id FROM t ORDER BY stable_random(id, 2) + 0 LIMIT 5) AS same;

-- But not with a subplan, which a Gather would set up twice.
\set hashed 'SELECT id, pad FROM t WHERE v NOT IN (SELECT v FROM t WHERE id < 3) ORDER BY stable_random(id, 2) LIMIT 5'
SELECT plan_has(:'hashed', '{"Single Copy": true}') AS in_worker, stable_ways(:'hashed');

SET client_min_messages = warning;
DROP SCHEMA stable_scan CASCADE;
DROP ROLE regress_stable_reader;
