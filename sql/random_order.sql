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

SET vitter_tsm.debug_frame = heap;
SELECT * FROM with_outcome($$
  SELECT count(DISTINCT id), bool_and(active AND body = 'question ' || id) AS intact
  FROM (SELECT * FROM questions WHERE active ORDER BY random() LIMIT 3) s $$);
RESET vitter_tsm.debug_frame;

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
SELECT outcome_of(query), buffers_of(query) < pages_of('questions') + 20 AS reads_little
FROM format('SELECT * FROM questions ORDER BY random() LIMIT (SELECT 9000)') query;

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

CREATE FUNCTION drawn(n int, frame text DEFAULT 'heap', OUT ids int[], OUT outcome text)
LANGUAGE sql SET vitter_tsm.debug_frame = by_cost AS $$
  SELECT set_config('vitter_tsm.debug_frame', frame, true);
  SELECT ARRAY(SELECT json_array_elements_text(result -> 'array')::int), outcome
  FROM with_outcome(format(
    'SELECT ARRAY(SELECT id FROM questions WHERE active ORDER BY random() LIMIT %s)', n))
$$;

-- From here on the path is taken however small the table, and never gives up.
SET vitter_tsm.debug_frame = heap;
SET enable_seqscan = off;
SET jit = off;

-- Fewer than n matches gives each of them once.
SELECT frame, outcome, ARRAY(SELECT unnest(ids) ORDER BY 1)
    = ARRAY(SELECT generate_series(4, 10000, 4)) AS all_of_them
FROM unnest('{by_cost,key_range,index_entries}'::text[]) frame, drawn(9000, frame);

-- LIMIT and OFFSET as parameters, with their NULLs and their errors.
SET vitter_tsm.debug_frame = key_range;
SET plan_cache_mode = force_generic_plan;
PREPARE page(bigint, bigint) AS SELECT count(*) FROM
  (SELECT FROM questions WHERE active ORDER BY random() LIMIT $1 OFFSET $2) s;
SELECT outcome_of('EXECUTE page(3, 2)'), outcome_of('EXECUTE page(1000, NULL)');
EXECUTE page(3, 2);
EXECUTE page(1000, NULL);
EXECUTE page(NULL, 100);
EXECUTE page(9223372036854775807, 2400);
EXECUTE page(-1, 0);
RESET plan_cache_mode;
SET vitter_tsm.debug_frame = heap;

-- The LIMIT may be a column too.
SELECT * FROM with_outcome($$
  SELECT n, count(*) FROM generate_series(1, 2) g,
    LATERAL (SELECT g AS n, id FROM questions ORDER BY random() LIMIT g) s
  GROUP BY n ORDER BY n $$);

-- A volatile LIMIT is evaluated once.
CREATE SEQUENCE sizes START 2000;
SELECT count(*), currval('sizes')
FROM (SELECT FROM questions ORDER BY random() LIMIT nextval('sizes')) s;

-- So is a volatile column, for each row returned.
SELECT * FROM with_outcome($$
  SELECT array_agg(number) FROM (SELECT nextval('sizes') AS number
                                 FROM questions ORDER BY random() LIMIT 3) s $$);

-- System columns, whole rows, expressions and subqueries, in either place.
SELECT * FROM with_outcome($$
  SELECT bool_and(s.q = o AND s.ctid = o.ctid AND tab = 'questions'::regclass
                  AND next = o.id + 1 AND o.id % 10 IN (1, 2)) AS intact, count(*)
  FROM (SELECT q, ctid, tableoid AS tab, (SELECT q.id + 1) AS next
        FROM questions q WHERE id % 10 NOT IN (SELECT generate_series(3, 9))
          AND id % 10 > (SELECT 0)
        ORDER BY random() LIMIT 40) s
    JOIN questions o ON o.id = (s.q).id $$);

-- An index's condition comes before a cheaper one that fails without it.
SELECT * FROM with_outcome($$
  SELECT count(*) FROM (SELECT FROM questions
    WHERE 9 / (id % 2) > 0 AND id IN (1, 3, 5, 7, 9, 11, 13, 15) ORDER BY random() LIMIT 3) s $$);

-- A filter that does not look at the row.
SELECT * FROM with_outcome($$
  SELECT wanted, (SELECT count(*) FROM (
    SELECT FROM questions WHERE wanted ORDER BY random() LIMIT 3) s)
  FROM unnest('{t,f,t}'::boolean[]) wanted $$);

-- A cursor moves backward, as over a Sort.  Own changes, and an empty table.
BEGIN;
\set three 'DECLARE three CURSOR FOR SELECT id FROM questions ORDER BY random() LIMIT 3'
SELECT outcome_of(:'three');
:three;
FETCH LAST FROM three \gset before_
MOVE FIRST IN three;
FETCH LAST FROM three \gset after_
SELECT :before_id = :after_id AS same;
CLOSE three;
SET LOCAL vitter_tsm.debug_frame = index_entries;
SELECT outcome_of('DELETE FROM questions
  WHERE id IN (SELECT id FROM questions WHERE active ORDER BY random() LIMIT 2490)');
SELECT cardinality(ids), outcome FROM drawn(100, 'index_entries');
TRUNCATE questions;
SELECT * FROM drawn(100);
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

SELECT low, outcome_in(plan), node ->> 'Relation Name' AS partition,
       (node -> 'Actual Loops')::int > 0 AS used
FROM unnest(ARRAY['100', '900 + 0 * pg_backend_pid()', '(SELECT 900)']) low,
  plan_of(format('SELECT * FROM events WHERE id >= %s ORDER BY random() LIMIT 3',
                 low), 'ANALYZE') plan,
  jsonb_path_query(plan,
    'strict $.** ? (@."Custom Plan Provider" == "Random Order Rows")') node;

SELECT * FROM with_outcome($$
  SELECT low, s.* FROM unnest('{950,0,500,2000}'::int[]) low, LATERAL (
    SELECT count(DISTINCT id), bool_and(label = 'event ' || id AND (e).id = id) AS intact
    FROM (SELECT *, e FROM events e WHERE id >= low ORDER BY random() LIMIT 600) s) s $$);

DROP TABLE questions, answers, votes, events;
DROP FUNCTION work_of, drawn;
DROP SEQUENCE sizes;
