-- Which queries get the Random Order plan, when cost is no object.
CREATE TABLE t AS SELECT i AS id, i % 10 AS kind FROM generate_series(1, 500) i;
CREATE TABLE u (id int PRIMARY KEY);
INSERT INTO u SELECT generate_series(1, 400);
CREATE INDEX ON t (kind);
ANALYZE t, u;
CREATE MATERIALIZED VIEW kept AS TABLE t;
CREATE TABLE parent (LIKE t);
CREATE TABLE child (extra int) INHERITS (parent);
INSERT INTO child TABLE t;
CREATE VIEW simple AS SELECT id + 1 AS id FROM t WHERE kind > 2;
CREATE VIEW shuffled AS SELECT * FROM t ORDER BY random();
CREATE VIEW joined AS SELECT t.*, coalesce(u.id, -1) AS match FROM t LEFT JOIN u USING (id);
CREATE VIEW picked AS SELECT * FROM simple ORDER BY random() LIMIT 3;
CREATE VIEW barrier WITH (security_barrier) AS SELECT * FROM t WHERE kind > 2;

CREATE SCHEMA mine;
CREATE FUNCTION mine.random() RETURNS float8
  LANGUAGE plpgsql AS 'BEGIN RETURN 0; END';
CREATE FUNCTION mine.less(float8, float8) RETURNS boolean
  LANGUAGE sql AS 'SELECT round($1) < round($2)';
CREATE FUNCTION mine.same(float8, float8) RETURNS boolean
  LANGUAGE sql AS 'SELECT round($1) = round($2)';
CREATE FUNCTION mine.compare(float8, float8) RETURNS int
  LANGUAGE sql AS 'SELECT btfloat8cmp(round($1), round($2))';
CREATE OPERATOR mine.<<< (LEFTARG = float8, RIGHTARG = float8, FUNCTION = mine.less);
CREATE OPERATOR mine.=== (LEFTARG = float8, RIGHTARG = float8, FUNCTION = mine.same);
CREATE OPERATOR CLASS mine.rounded FOR TYPE float8 USING btree AS
  OPERATOR 1 mine.<<<, OPERATOR 3 mine.===, FUNCTION 1 mine.compare(float8, float8);
CREATE TABLE reals (x float8 PRIMARY KEY);
INSERT INTO reals SELECT i / 4.0 FROM generate_series(1, 40) i;

CREATE EXTENSION file_fdw SCHEMA mine;
CREATE SERVER files FOREIGN DATA WRAPPER file_fdw;
CREATE TABLE mixed (LIKE t) PARTITION BY LIST (kind);
CREATE TABLE mixed_local PARTITION OF mixed DEFAULT;
CREATE FOREIGN TABLE far PARTITION OF mixed FOR VALUES IN (-1)
  SERVER files OPTIONS (filename '/dev/null');
INSERT INTO mixed TABLE t;
CREATE ACCESS METHOD other TYPE TABLE HANDLER heap_tableam_handler;
CREATE TABLE not_heap USING other AS TABLE t;

LOAD 'vitter_tsm';
SET vitter_tsm.debug_frame = heap;
SET jit = off;

-- Runs a query with the setting off and on, with a LIMIT that takes every row
-- and with one that takes three.
CREATE FUNCTION compare(query text, OUT outcome text,
  OUT same_rows boolean, OUT size int)
LANGUAGE plpgsql AS $$
DECLARE
  run text := 'SELECT ARRAY(SELECT s::text FROM (%s) s ORDER BY 1)';
  whole text := regexp_replace(query, '(LIMIT|FIRST|<=) 3', '\1 9999');
  usual_rows text[];
  every record;
  three record;
BEGIN
  SET vitter_tsm.random_order = off;
  PERFORM setseed(0);
  EXECUTE format(run, whole) INTO usual_rows;

  SET vitter_tsm.random_order = always;
  PERFORM setseed(0);
  SELECT * INTO every FROM with_outcome(format(run, whole));
  same_rows := (every.result -> 'array')::jsonb = to_jsonb(usual_rows);
  SELECT * INTO three FROM with_outcome(format(run, query));
  size := json_array_length(three.result -> 'array');
  outcome := concat_ws(', ', every.outcome, nullif(three.outcome, every.outcome));
END $$;

SELECT shape, c.* FROM (VALUES
  ('plain', 'SELECT * FROM t ORDER BY random() LIMIT 3'),
  ('descending', 'SELECT * FROM t ORDER BY random() DESC LIMIT 3'),
  ('offset', 'SELECT 1 FROM t ORDER BY random() OFFSET 2 FETCH FIRST 3 ROWS ONLY'),
  ('subquery', 'SELECT * FROM t JOIN
                (SELECT * FROM u ORDER BY random() LIMIT 3) s USING (id)'),
  ('CTE', 'WITH c AS MATERIALIZED (SELECT * FROM t ORDER BY random() LIMIT 3)
           TABLE c'),
  ('through a view', 'SELECT * FROM simple WHERE id > 9 ORDER BY random() LIMIT 3'),
  ('in a view', 'SELECT count(*) FROM picked'),
  ('materialized view', 'SELECT * FROM kept ORDER BY random() LIMIT 3'),
  ('inheritance', 'SELECT * FROM parent ORDER BY random() LIMIT 3'),
  ('foreign partition pruned',
   'SELECT * FROM mixed WHERE kind > 0 ORDER BY random() LIMIT 3'),
  ('to-one join', 'SELECT * FROM u JOIN t ON u.id = t.kind ORDER BY random() LIMIT 3'),
  ('left join', 'SELECT * FROM joined ORDER BY random() LIMIT 3'),
  ('removed join', 'SELECT t.* FROM t LEFT JOIN u USING (id)
                    ORDER BY random() LIMIT 3'),
  ('left join to a join', 'SELECT * FROM t LEFT JOIN (u JOIN u v ON v.id = u.id + 7)
                           ON u.id = t.id ORDER BY random() LIMIT 3'),
  ('semijoin', 'SELECT * FROM u WHERE id IN (SELECT kind FROM t)
                ORDER BY random() LIMIT 3'),
  ('antijoin', 'SELECT * FROM u WHERE NOT EXISTS (SELECT FROM t WHERE kind = u.id)
                ORDER BY random() LIMIT 3'),
  ('lateral LIMIT 1', 'SELECT * FROM u, LATERAL (SELECT id FROM t WHERE kind = u.id
                       ORDER BY id LIMIT 1) s ORDER BY random() LIMIT 3'),
  ('lateral aggregate', 'SELECT * FROM u, LATERAL (SELECT count(*) FROM t
                         WHERE kind = u.id) s ORDER BY random() LIMIT 3'),
  ('GROUP BY the key', 'SELECT u.id, count(t), array_agg(t.id ORDER BY t.id DESC)
                        FROM u LEFT JOIN t ON kind = u.id GROUP BY u.id
                        HAVING count(t) > 0 OR u.id > 20 ORDER BY random() LIMIT 3'),
  ('key in the output', 'SELECT id, r >= 0 FROM (SELECT id, random() AS r FROM t
                         ORDER BY r LIMIT 3) s'),
  ('DISTINCT with the key', 'SELECT kind FROM (SELECT DISTINCT kind, random() FROM t
                             ORDER BY random() LIMIT 3) s'),
  ('further key', 'SELECT * FROM t ORDER BY random(), id DESC LIMIT 3'),
  ('LIMIT outside', 'SELECT * FROM shuffled LIMIT 3'),
  ('row_number', 'SELECT id FROM (SELECT id, row_number() OVER (ORDER BY random())
                  FROM t) s WHERE row_number <= 3')
) shapes (shape, query), compare(query) c;

-- Everything else keeps PostgreSQL's own plan and result.
SELECT shape, c.* FROM (VALUES
  ('many to many', 'SELECT * FROM t a JOIN t b USING (kind) WHERE a.id < 9
                    ORDER BY random() LIMIT 3'),
  ('left join to many', 'SELECT * FROM u LEFT JOIN t ON kind = u.id
                         ORDER BY random() LIMIT 3'),
  ('full join', 'SELECT * FROM u FULL JOIN u v USING (id) ORDER BY random() LIMIT 3'),
  ('lateral LIMIT 2', 'SELECT * FROM u, LATERAL (SELECT id FROM t WHERE kind = u.id
                       ORDER BY id LIMIT 2) s ORDER BY random() LIMIT 3'),
  ('lateral WITH TIES', 'SELECT * FROM u, LATERAL (SELECT id FROM t WHERE kind = u.id
    ORDER BY id % 3 FETCH FIRST ROW WITH TIES) s ORDER BY random() LIMIT 3'),
  ('GROUP BY more than the key', 'SELECT u.id, t.id % 3 FROM u JOIN t ON kind = u.id
                                  GROUP BY 1, 2 ORDER BY random() LIMIT 3'),
  ('GROUP BY another equality', 'SELECT count(*) FROM reals GROUP BY x
    ORDER BY random(), x USING OPERATOR(mine.<<<) LIMIT 3'),
  ('lateral grouping sets', 'SELECT * FROM u, LATERAL (SELECT count(*) FROM t
    WHERE kind = u.id GROUP BY ROLLUP (t.id) ORDER BY 1 LIMIT 1) s ORDER BY random() LIMIT 3'),
  ('a row lock in the filter', 'SELECT * FROM t WHERE EXISTS
    (SELECT FROM u WHERE u.id = t.id FOR UPDATE) ORDER BY random() LIMIT 3'),
  ('volatile filter outside', 'SELECT * FROM shuffled WHERE random() < 2 LIMIT 3'),
  ('sorted outside', 'SELECT * FROM shuffled ORDER BY id LIMIT 3'),
  ('row_number in groups', 'SELECT id FROM (SELECT id, row_number() OVER
    (PARTITION BY kind ORDER BY random()) FROM t) s WHERE row_number <= 3'),
  ('row_number and a total', 'SELECT * FROM (SELECT row_number() OVER w, count(*) OVER w
    FROM t WINDOW w AS (ORDER BY random() ROWS BETWEEN CURRENT ROW AND UNBOUNDED FOLLOWING)) s
    WHERE row_number <= 3'),
  ('a sample in the filter', 'SELECT count(*) FROM (SELECT FROM t WHERE id NOT IN
    (SELECT id FROM u TABLESAMPLE VITTER(9)) ORDER BY random() LIMIT 3) s'),
  ('a reservoir in the filter', 'SELECT count(*) FROM (SELECT FROM t WHERE id NOT IN
    (SELECT unnest(reservoir_sample(id, 9)) FROM u) ORDER BY random() LIMIT 3) s'),
  ('aggregate', 'SELECT count(*) FROM t ORDER BY random() LIMIT 3'),
  ('GROUP BY', 'SELECT kind FROM t GROUP BY kind ORDER BY random() LIMIT 3'),
  ('grouping sets', 'SELECT 1 FROM t GROUP BY () ORDER BY random() LIMIT 3'),
  ('HAVING', 'SELECT 1 FROM t HAVING true ORDER BY random() LIMIT 3'),
  ('DISTINCT', 'SELECT * FROM (SELECT DISTINCT kind FROM t) s
                ORDER BY random() LIMIT 3'),
  ('DISTINCT ON', 'SELECT DISTINCT ON (random()) * FROM t
                   ORDER BY random() LIMIT 3'),
  ('window', 'SELECT rank() OVER (ORDER BY id) FROM t ORDER BY random() LIMIT 3'),
  ('set-returning target', 'SELECT id, generate_series(1, 2) FROM t
                            ORDER BY random() LIMIT 3'),
  ('UNION ALL', 'SELECT * FROM (TABLE t UNION ALL TABLE t) s
                 ORDER BY random() LIMIT 3'),
  ('volatile filter', 'SELECT * FROM t WHERE random() < 0.5
                       ORDER BY random() LIMIT 3'),
  ('volatile subquery', 'SELECT * FROM t WHERE (SELECT random() * id) > 9
                         ORDER BY random() LIMIT 3'),
  ('row lock', 'SELECT * FROM t ORDER BY random() LIMIT 3 FOR UPDATE'),
  ('outer row lock', 'SELECT * FROM (SELECT * FROM t ORDER BY random() LIMIT 3) s
                      FOR SHARE'),
  ('WITH TIES', 'SELECT * FROM t ORDER BY random() FETCH FIRST 3 ROWS WITH TIES'),
  ('inside an expression', 'SELECT * FROM t ORDER BY random() * id LIMIT 3'),
  ('an earlier key', 'SELECT * FROM t ORDER BY kind, random() LIMIT 3'),
  ('a user''s random()', 'SELECT * FROM t ORDER BY mine.random() LIMIT 3'),
  ('a user''s order', 'SELECT * FROM t
                       ORDER BY random() USING OPERATOR(mine.<<<) LIMIT 3'),
  ('no LIMIT', 'SELECT * FROM t ORDER BY random()'),
  ('LIMIT ALL', 'SELECT * FROM t ORDER BY random() LIMIT ALL OFFSET 1'),
  ('TABLESAMPLE', 'SELECT * FROM t TABLESAMPLE VITTER(9) REPEATABLE (1)
                   ORDER BY random() LIMIT 3'),
  ('an EXISTS that draws', 'SELECT * FROM parent p WHERE id < 0 OR EXISTS (
     SELECT FROM (SELECT kind, reservoir_sample(id, 1) s FROM t GROUP BY 1) x
     WHERE x.kind = p.kind AND s[1] > 0) ORDER BY random() LIMIT 3'),
  ('max() from an index', 'SELECT * FROM t, (SELECT max(id) FROM u) m
                           ORDER BY random() LIMIT 3'),
  ('a series up to that', 'SELECT * FROM t WHERE id IN (SELECT generate_series(1, max(id)) FROM u)
                           ORDER BY random() LIMIT 3'),
  ('security barrier', 'SELECT * FROM barrier ORDER BY random() LIMIT 3'),
  ('function', 'SELECT * FROM generate_series(1, 9) ORDER BY random() LIMIT 3'),
  ('no table', 'SELECT 1 ORDER BY random() LIMIT 3'),
  ('no rows', 'SELECT * FROM t WHERE false ORDER BY random() LIMIT 3'),
  ('foreign table', 'SELECT * FROM far ORDER BY random() LIMIT 3'),
  ('foreign partition', 'SELECT * FROM mixed ORDER BY random() LIMIT 3'),
  ('not heap', 'SELECT * FROM not_heap ORDER BY random() LIMIT 3')
) shapes (shape, query), compare(query) c;

-- An index that could answer max() matters only if the ordinary plan uses it.
-- Before PostgreSQL 17, a parallel join does not.
BEGIN;
CREATE TABLE many AS SELECT i % 50 AS kind FROM generate_series(1, 50000) i;
ANALYZE many;
SET LOCAL max_parallel_workers_per_gather = 2;
SET LOCAL min_parallel_table_scan_size = 0;
SET LOCAL parallel_setup_cost = 0;
\set query 'SELECT * FROM many WHERE kind IN (SELECT max(id) % 50 FROM u) ORDER BY random() LIMIT 3'
SET LOCAL vitter_tsm.random_order = off;
SELECT plan_has(:'query', '{"Parent Relationship": "InitPlan"}') AS by_index \gset
SET LOCAL vitter_tsm.random_order = always;
SELECT plan_has(:'query', '{"Custom Plan Provider": "Random Order Driver"}') <> :'by_index' AS one_or_the_other;
:query;
-- Nor if the aggregate is not used; but from 17 on, no other path is left.
\set query 'SELECT kind >= 0 AS valid FROM many, (SELECT max(id) FROM u) m ORDER BY random() LIMIT 3'
SELECT plan_has(:'query', '{"Custom Plan Provider": "Random Order Driver"}')
       OR current_setting('server_version_num')::int >= 170000 AS planned;
:query;
ROLLBACK;

-- The search for a driver does not go through every order of many joins.
SELECT kind, plan_has(format('SELECT FROM t%s WHERE %s ORDER BY random() LIMIT 3',
                             tables || more, keys),
                      '{"Custom Plan Provider": "Random Order"}') AS random_order
FROM (SELECT string_agg(', u u' || i, ''), string_agg(format('u%s.id = t.id + %1$s', i), ' AND ')
      FROM generate_series(1, 9) i) star (tables, keys),
  (VALUES ('all to-one', ''), ('one to-many', ', t other')) kinds (kind, more);

SET client_min_messages = warning;
DROP TABLE t, u, reals, parent, mixed, not_heap CASCADE;
DROP SCHEMA mine CASCADE;
DROP ACCESS METHOD other;
DROP FUNCTION compare;
