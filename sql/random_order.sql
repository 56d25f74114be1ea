-- ORDER BY random() LIMIT n as a scan in random order.
CREATE TABLE questions (id int PRIMARY KEY, active boolean, body text)
  WITH (fillfactor = 10);
INSERT INTO questions
  SELECT i, i % 4 = 0, 'question ' || i FROM generate_series(1, 10000) i;
VACUUM ANALYZE questions;
LOAD 'vitter_tsm';

-- It is off until it is asked for.
EXPLAIN (COSTS OFF)
SELECT * FROM questions WHERE active ORDER BY random() LIMIT 3;
SET vitter_tsm.random_order = on;
EXPLAIN (COSTS OFF)
SELECT * FROM questions WHERE active ORDER BY random() LIMIT 3;

SELECT count(DISTINCT id), bool_and(active AND body = 'question ' || id) AS intact
FROM (SELECT * FROM questions WHERE active ORDER BY random() LIMIT 3) s;

-- A handful of rows is left to the ordinary plan.
SELECT plan_has('SELECT * FROM questions WHERE id < 10 ORDER BY random() LIMIT 3',
                '{"Custom Plan Provider": "Random Order"}') AS random_order;

-- An index for the filter gives the slots.
EXPLAIN (COSTS OFF)
SELECT * FROM questions WHERE id < 900 AND active ORDER BY random() LIMIT 3;

-- EXPLAIN ANALYZE tells the work done.  The planner misjudges the last filters.
CREATE FUNCTION work_of(query text, OUT returned int, OUT indexed boolean,
  OUT fallbacks int, OUT read_the_table boolean)
LANGUAGE sql AS $$
  SELECT (plan -> 'Actual Rows')::int, node -> 'Frame' = '["index entries"]',
         (node -> 'Fallbacks')::int,
         (node -> 'Shared Hit Blocks')::int >= pages_of('questions')
  FROM plan_of(query, 'ANALYZE, BUFFERS') plan,
    jsonb_path_query(plan, '$.Plans[0]') node
$$;
SET vitter_tsm.random_order = always;
SELECT setseed(0);
SELECT filter, w.*
FROM (VALUES ('id < 900'), ('id % 10 > 0'), ('id + 0 < 3'), ('id + 0 < 0'))
    filters (filter),
  work_of(format('SELECT * FROM questions WHERE %s ORDER BY random() LIMIT 2',
                 filter)) w;

-- A LIMIT that proves large goes straight to the ordinary plan.
SELECT buffers_of('SELECT * FROM questions ORDER BY random() LIMIT (SELECT 9000)')
         < pages_of('questions') + 20 AS reads_little;

-- The ordinary plan hashes this subquery.  An attempt does not run it for row
-- after row, but does look a few rows up in an index.
CREATE TABLE answers AS SELECT generate_series(1, 40000) AS id;
CREATE TABLE votes AS SELECT i % 20 AS answer FROM generate_series(1, 2000) i;
ANALYZE answers, votes;
SELECT subquery, buffers_of(format('SELECT * FROM answers a
  WHERE id = 0 OR EXISTS (SELECT FROM %s) ORDER BY random() LIMIT 3', subquery))
    < share * pages_of('answers') AS within
FROM (VALUES ('votes WHERE answer = -a.id', 1.6), ('questions WHERE id = a.id / 4', 0.3))
  subqueries (subquery, share);

CREATE FUNCTION drawn(clauses text) RETURNS int[] LANGUAGE plpgsql AS $$
DECLARE
  query text := 'SELECT ARRAY(SELECT id FROM questions WHERE active
                              ORDER BY random() ' || clauses || ')';
  ids int[];
BEGIN
  ASSERT plan_has(query, '{"Custom Plan Provider": "Random Order"}');
  EXECUTE query INTO ids;
  RETURN ids;
END $$;

-- From here on the path is taken however small the table.
SET enable_seqscan = off;
SET jit = off;

-- Fewer than n matches gives each of them once.
SELECT frame, set_config('vitter_tsm.debug_frame', frame, true) = frame
  AND ARRAY(SELECT unnest(drawn('LIMIT 9000 + ' || length(frame))) ORDER BY 1)
    = ARRAY(SELECT generate_series(4, 10000, 4)) AS all_of_them
FROM unnest('{by_cost,key_range,index_entries}'::text[]) frame;

-- LIMIT and OFFSET as parameters, with their NULLs and their errors.
SET plan_cache_mode = force_generic_plan;
PREPARE page(bigint, bigint) AS SELECT count(*) FROM
  (SELECT FROM questions WHERE active ORDER BY random() LIMIT $1 OFFSET $2) s;
SELECT plan_has('EXECUTE page(3, 2)', '{"Custom Plan Provider": "Random Order"}');
EXECUTE page(3, 2);
EXECUTE page(1000, NULL);
EXECUTE page(NULL, 100);
EXECUTE page(9223372036854775807, 2400);
EXECUTE page(-1, 0);
RESET plan_cache_mode;

-- The LIMIT may be a column too.
SELECT n, count(*) FROM generate_series(1, 2) g,
  LATERAL (SELECT g AS n, id FROM questions ORDER BY random() LIMIT g) s
GROUP BY n ORDER BY n;

-- A volatile LIMIT is evaluated once.
CREATE SEQUENCE sizes START 2000;
SELECT count(*), currval('sizes')
FROM (SELECT FROM questions ORDER BY random() LIMIT nextval('sizes')) s;

-- So is a volatile column, for each row returned.
SELECT array_agg(number) FROM (SELECT nextval('sizes') AS number
                               FROM questions ORDER BY random() LIMIT 3) s;

-- System columns, whole rows, expressions and subqueries, in either place.
SELECT bool_and(s.q = o AND s.ctid = o.ctid AND tab = 'questions'::regclass
                AND next = o.id + 1 AND o.id % 10 IN (1, 2)) AS intact, count(*)
FROM (SELECT q, ctid, tableoid AS tab, (SELECT q.id + 1) AS next
      FROM questions q WHERE id % 10 NOT IN (SELECT generate_series(3, 9))
        AND id % 10 > (SELECT 0)
      ORDER BY random() LIMIT 40) s
  JOIN questions o ON o.id = (s.q).id;

-- An index's condition comes before a cheaper one that fails without it.
SET vitter_tsm.debug_frame = heap;
SELECT count(*) FROM (SELECT FROM questions
  WHERE 9 / (id % 2) > 0 AND id IN (1, 3, 5, 7, 9, 11, 13, 15) ORDER BY random() LIMIT 3) s;
RESET vitter_tsm.debug_frame;

-- A filter that does not look at the row.
SELECT wanted, (SELECT count(*) FROM (
  SELECT FROM questions WHERE wanted ORDER BY random() LIMIT 3) s)
FROM unnest('{t,f,t}'::boolean[]) wanted;

-- A cursor moves backward, as over a Sort.  Own changes, and an empty table.
BEGIN;
DECLARE three CURSOR FOR SELECT id FROM questions ORDER BY random() LIMIT 3;
FETCH LAST FROM three \gset before_
MOVE FIRST IN three;
FETCH LAST FROM three \gset after_
SELECT :before_id = :after_id AS same;
CLOSE three;
DELETE FROM questions
  WHERE id IN (SELECT id FROM questions WHERE active ORDER BY random() LIMIT 2490);
SELECT cardinality(drawn('LIMIT 100'));
TRUNCATE questions;
SELECT drawn('LIMIT 100');
ROLLBACK;

-- A tree is pruned as usual: when planning, at the start, and as it runs.
CREATE TABLE events (id int, label text) PARTITION BY RANGE (id);
CREATE TABLE events_low PARTITION OF events FOR VALUES FROM (0) TO (100);
CREATE TABLE events_rest PARTITION OF events DEFAULT PARTITION BY RANGE (id);
CREATE TABLE events_middle PARTITION OF events_rest FOR VALUES FROM (100) TO (900);
CREATE TABLE events_high (label text, id int);
ALTER TABLE events_rest ATTACH PARTITION events_high DEFAULT;
INSERT INTO events SELECT i, 'event ' || i FROM generate_series(0, 999) i;
ANALYZE events;

SELECT low, node ->> 'Relation Name' AS partition,
       (node -> 'Actual Loops')::int > 0 AS used
FROM unnest(ARRAY['100', '900 + 0 * pg_backend_pid()', '(SELECT 900)']) low,
  plan_of(format('SELECT * FROM events WHERE id >= %s ORDER BY random() LIMIT 3',
                 low), 'ANALYZE') plan,
  jsonb_path_query(plan,
    'strict $.** ? (@."Custom Plan Provider" == "Random Order Rows")') node;

SELECT low, s.* FROM unnest('{950,0,500,2000}'::int[]) low, LATERAL (
  SELECT count(DISTINCT id), bool_and(label = 'event ' || id AND (e).id = id) AS intact
  FROM (SELECT *, e FROM events e WHERE id >= low ORDER BY random() LIMIT 600) s) s;

DROP TABLE questions, answers, votes, events;
DROP FUNCTION work_of, drawn;
DROP SEQUENCE sizes;
