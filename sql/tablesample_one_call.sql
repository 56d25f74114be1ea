-- One TABLESAMPLE clause is one sample, wherever the planner puts it and
-- however often it copies it.
CREATE TABLE stock AS SELECT generate_series(1, 5000) id;
CREATE TABLE split (id int) PARTITION BY RANGE (id);
CREATE TABLE split_tiny PARTITION OF split FOR VALUES FROM (1) TO (2);
CREATE TABLE split_low PARTITION OF split FOR VALUES FROM (2) TO (2001);
CREATE TABLE split_high PARTITION OF split DEFAULT;
INSERT INTO split TABLE stock;
ANALYZE stock, split;

CREATE FUNCTION sample_scans(query text) RETURNS bigint LANGUAGE sql AS $$
  SELECT count(*) FROM jsonb_path_query(plan_of(query),
    'strict $.** ? (@."Node Type" == "Sample Scan")')
$$;
CREATE FUNCTION answer(query text, OUT answer text) LANGUAGE plpgsql
  AS $$ BEGIN EXECUTE query INTO answer; END $$;

-- In each of these the planner copies the clause, as the number of scans shows.
CREATE VIEW one_array AS
  SELECT ARRAY(SELECT id FROM stock TABLESAMPLE VITTER(20)) AS ids;
SELECT place, sample_scans(query), answer(query) FROM (VALUES
  ('view column read twice', 'SELECT ids = ids FROM one_array'),
  ('the same for a tree',
   'SELECT ids = ids FROM (SELECT ARRAY(SELECT id FROM split TABLESAMPLE VITTER(20)) ids) s'),
  ('inlined WITH',
   'WITH s AS NOT MATERIALIZED (SELECT id FROM stock TABLESAMPLE VITTER(20))
    SELECT count(*) = 20 FROM s a JOIN s b USING (id)')
) places (place, query);

-- EXISTS is planned twice, and each partition takes the plan that suits it.
-- Row 77 is in both partitions, so the sample has it for both or for neither.
CREATE TABLE twins (side int, id int) PARTITION BY LIST (side);
CREATE TABLE twins_one PARTITION OF twins FOR VALUES IN (1);
CREATE TABLE twins_many PARTITION OF twins FOR VALUES IN (2);
INSERT INTO twins SELECT 2, id FROM stock WHERE id <= 100 UNION ALL SELECT 1, 77;
ANALYZE twins;
CREATE VIEW looked_up AS
  SELECT id, EXISTS (SELECT FROM stock s TABLESAMPLE VITTER(2500) WHERE s.id = t.id) AS found
  FROM twins t OFFSET 0;
SELECT sample_scans('TABLE looked_up'),
       max(answer('SELECT count(DISTINCT found) FROM looked_up WHERE id = 77')) AS answers
FROM generate_series(1, 30);

-- A view that is named twice is called twice.
SELECT a.ids <> b.ids AS differ FROM one_array a, one_array b;

-- Rescans: under a nested loop, under Memoize, in a subquery that each
-- partition runs, and in a recursion.
SET enable_hashjoin = off;
SET enable_mergejoin = off;
SET enable_material = off;
WITH s AS NOT MATERIALIZED (SELECT id FROM split TABLESAMPLE VITTER(3))
SELECT count(*), count(DISTINCT id) FROM generate_series(1, 50) g LEFT JOIN s ON id > -g;
CREATE TABLE sizes AS SELECT 2 + id % 2 AS n FROM stock WHERE id <= 200;
ANALYZE sizes;
\set query 'SELECT count(DISTINCT ids) FROM sizes, LATERAL (SELECT array_agg(id) ids FROM split TABLESAMPLE VITTER(n)) s'
SELECT plan_has(:'query', '{"Node Type": "Memoize"}') AS memoized, answer(:'query');
SET enable_memoize = off;
SELECT plan_has(:'query', '{"Node Type": "Memoize"}') AS memoized, answer(:'query');
RESET ALL;
SELECT count(*) FROM split WHERE id < 0 OR id IN (SELECT id FROM stock TABLESAMPLE VITTER(40));
WITH RECURSIVE rounds (round, id) AS (
  SELECT 0, NULL::int UNION
  SELECT round + 1, s.id FROM rounds, split s TABLESAMPLE VITTER(3) WHERE round < 5)
SELECT count(id), count(DISTINCT id) FROM rounds;

-- Equal subqueries that draw nothing stay equal, whatever draws beside them.  This
-- FULL JOIN can be planned only once their condition is taken out of the OR.
SELECT draw, answer(format($$
  SELECT count(s.id) FROM %s FULL JOIN split z
  ON (s.id > 9 AND z.id = s.id + (SELECT min(id) FROM stock))
  OR (s.id < 9 AND z.id = s.id + (SELECT min(id) FROM stock))$$, draw))
FROM (VALUES ('stock s TABLESAMPLE VITTER(20)'),
             ('stock s TABLESAMPLE VITTER(20) REPEATABLE (7)'),
             ('(SELECT unnest(reservoir_sample(id, 20)) AS id FROM stock) s'),
             ('sample_series(1, 5000, 20) s (id)')) draws (draw);

-- Workers run other parts of these plans, but never the sample.
SET parallel_setup_cost = 0;
SET parallel_tuple_cost = 0;
SET min_parallel_table_scan_size = 0;
CREATE VIEW forty AS SELECT id FROM stock TABLESAMPLE VITTER(40);
SELECT place, plan_has(query, '{"Node Type": "Gather"}') AS parallel,
       jsonb_path_exists(plan_of(query), 'strict $.** ? (@."Node Type" == "Gather")
         .Plans[*] ? (@."Parent Relationship" != "InitPlan")
         .** ? (@."Node Type" == "Sample Scan")') AS in_workers,
       answer(query)
FROM (VALUES
  ('join', 'SELECT count(*) FROM split JOIN forty USING (id)'),
  ('IN', 'SELECT count(*) FROM split WHERE id IN (TABLE forty)'),
  ('unnested array',
   'SELECT count(*) FROM split WHERE id IN (SELECT unnest(array_agg(id)) FROM forty)'),
  ('initial plan', 'SELECT count(*) FROM split WHERE id = ANY (ARRAY(TABLE forty))'),
  ('hashed subplan',
   'SELECT count(*) FROM split WHERE id NOT IN (TABLE forty) AND id IN (TABLE stock)'),
  ('UNION ALL',
   'SELECT count(*) FROM (TABLE forty UNION ALL SELECT id FROM split WHERE id % 2 > 1) s')
) places (place, query);
RESET ALL;

DROP VIEW one_array, looked_up, forty;
DROP FUNCTION sample_scans, answer;
DROP TABLE stock, split, twins, sizes;
