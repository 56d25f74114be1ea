-- Rows that are not in local heap pages are sampled in one pass.  The server
-- itself would return all of a foreign partition's.
CREATE EXTENSION file_fdw;
CREATE SERVER files FOREIGN DATA WRAPPER file_fdw;
CREATE ACCESS METHOD other TYPE TABLE HANDLER heap_tableam_handler;

CREATE TABLE mixed (gone int, id int, label text) PARTITION BY RANGE (id);
ALTER TABLE mixed DROP gone;
CREATE TABLE mixed_heap PARTITION OF mixed FOR VALUES FROM (1) TO (101);
CREATE TABLE mixed_other PARTITION OF mixed FOR VALUES FROM (101) TO (401)
  USING other;
CREATE FOREIGN TABLE mixed_far PARTITION OF mixed FOR VALUES FROM (401) TO (1001)
  SERVER files OPTIONS (program 'seq 401 1000 | sed "s/.*/&,row &/"', format 'csv');
INSERT INTO mixed SELECT i, 'row ' || i FROM generate_series(1, 400) i;

CREATE FUNCTION size_of(tab text, n bigint, OUT size bigint, OUT intact boolean)
LANGUAGE plpgsql AS $$ BEGIN
  EXECUTE format('
    SELECT count(DISTINCT id), count(*) FILTER (WHERE label = ''row '' || id) = count(DISTINCT id)
    FROM %s TABLESAMPLE VITTER($1)', tab) INTO size, intact USING n;
END $$;
SELECT tab, n, s.*
FROM unnest('{mixed,mixed_other}'::text[]) tab,
  unnest('{0,1,250,1001,9223372036854775807}'::bigint[]) n, size_of(tab, n) s;

SELECT plan_has('SELECT * FROM mixed TABLESAMPLE VITTER(5)',
                '{"Node Type": "CTE Scan", "Alias": "mixed", "Plan Rows": 5}');

-- A heap among them is still probed when it is named, and other methods are
-- left alone.
SELECT plan_of('SELECT * FROM mixed_heap TABLESAMPLE VITTER(5)') -> 'Node Type' AS heap,
       plan_of('SELECT * FROM mixed_other TABLESAMPLE SYSTEM(5)') -> 'Node Type' AS system;

-- Inheritance.
CREATE TABLE parent AS TABLE mixed_heap;
CREATE TABLE other_child () INHERITS (parent) USING other;
INSERT INTO other_child TABLE mixed_other;
SELECT tab, s.* FROM unnest('{parent,"ONLY parent"}'::text[]) tab, size_of(tab, 250) s;

-- WHERE filters the sample, whichever partitions it rules out.
SELECT setseed(0);
SELECT ARRAY(SELECT id FROM mixed TABLESAMPLE VITTER(300) WHERE id <= 100) AS pruned \gset
SELECT setseed(0);
SELECT ARRAY(SELECT id FROM mixed TABLESAMPLE VITTER(300) WHERE id + 0 <= 100)
         = :'pruned' AS same, cardinality(:'pruned'::int[]) < 100 AS fewer;

-- Columns keep their meaning past the dropped one: under aliases, in joins,
-- as whole rows and from subqueries.
SELECT count(*), bool_and(b = 'row ' || a) FROM mixed m (a, b) TABLESAMPLE VITTER(7);
SELECT count(*), bool_and(j::text = format('(%s,"row %1$s")', id))
FROM (mixed TABLESAMPLE VITTER(7) NATURAL JOIN mixed m) j;
SELECT count(*), count(label), count(*) FILTER (WHERE m::text IS NULL) AS missing
FROM generate_series(1, 1000) id FULL JOIN mixed m TABLESAMPLE VITTER(7) USING (id);
SELECT DISTINCT pg_typeof(m), to_jsonb(m) = jsonb_build_object('id', id, 'label', label) AS whole
FROM mixed m TABLESAMPLE VITTER(7);
SELECT bool_and((SELECT (SELECT m.label) = 'row ' || m.id)) FROM mixed m TABLESAMPLE VITTER(7);
SELECT tableoid::regclass, count(*) FROM mixed TABLESAMPLE VITTER(1000) GROUP BY 1 ORDER BY 1;

-- One call is one sample: over rescans, in each arm of a recursion, and in a
-- subquery that refers to an outer row.  Two calls are two.
SELECT sum((SELECT count(*) FROM mixed TABLESAMPLE VITTER(300)
            WHERE id > low AND id <= low + 50))
FROM generate_series(0, 950, 50) low;
WITH RECURSIVE rounds (round, ids) AS (
  SELECT 0, NULL::int[] UNION ALL
  SELECT round + 1, ARRAY(SELECT id FROM mixed TABLESAMPLE VITTER(9) WHERE id > -round)
  FROM rounds WHERE round < 4)
SELECT count(ids) AS rounds, count(DISTINCT ids) AS samples FROM rounds;
SELECT count(*), count(DISTINCT id) > 100 AS differ FROM (
  SELECT id FROM mixed TABLESAMPLE VITTER(100) UNION ALL
  SELECT id FROM mixed TABLESAMPLE VITTER(100)) s;

-- Sizes from a subquery, from another sample and from a generic plan.
SELECT count(*) FROM mixed TABLESAMPLE VITTER((WITH n AS (SELECT 4) TABLE n));
SELECT (SELECT count(*) FROM mixed
        TABLESAMPLE VITTER((SELECT count(*) + 1 FROM mixed TABLESAMPLE VITTER(5))));
SET plan_cache_mode = force_generic_plan;
PREPARE draw(int) AS
  SELECT count(*) AS size, array_agg(id) AS ids FROM mixed TABLESAMPLE VITTER($1);
EXECUTE draw(10) \gset a_
EXECUTE draw(10) \gset b_
SELECT :a_size AS a, :b_size AS b, :'a_ids' <> :'b_ids' AS differ;

-- A cached plan changes its route with the tree.
PREPARE of_parent AS SELECT count(*) FROM parent TABLESAMPLE VITTER(250);
EXECUTE of_parent;
ALTER TABLE other_child NO INHERIT parent;
EXECUTE of_parent;
ALTER TABLE other_child INHERIT parent;
EXECUTE of_parent;
RESET plan_cache_mode;

-- A clause in a function that the planner inlines is found later, and gives the
-- same rows.  So does one in a view, if planning it is what loads the library.
CREATE FUNCTION inlined(n int) RETURNS SETOF mixed LANGUAGE sql STABLE
  AS 'SELECT * FROM mixed TABLESAMPLE VITTER(n)';
CREATE VIEW stored AS SELECT * FROM mixed TABLESAMPLE VITTER(300);
SELECT plan_has('SELECT * FROM inlined(5)',
                '{"Custom Plan Provider": "One Pass", "Plan Rows": 5}');
SET seed = 0;
SELECT ARRAY(SELECT id FROM inlined(300) WHERE id <= 100) = :'pruned' AS same;
SET plan_cache_mode = force_generic_plan;
PREPARE late(int) AS SELECT count(*) AS size, array_agg(id) AS ids FROM inlined($1);
EXECUTE late(10) \gset a_
EXECUTE late(10) \gset b_
SELECT :a_size AS a, :b_size AS b, :'a_ids' <> :'b_ids' AS differ;
SELECT count(*) FROM generate_series(1, 3) n, inlined(n);
\c
SET seed = 0;
SELECT ARRAY(SELECT id FROM stored WHERE id <= 100) = :'pruned' AS same;
DROP VIEW stored;
DROP FUNCTION inlined;

-- Changing the sampled rows, and locking them by their keys.
BEGIN;
SELECT count(*) FROM (
  SELECT FROM parent WHERE id IN (SELECT id FROM parent TABLESAMPLE VITTER(8))
  FOR UPDATE) s;
SELECT count(*) FROM (
  SELECT FROM parent p JOIN parent s TABLESAMPLE VITTER(8) USING (id)
  FOR UPDATE OF p) s;
UPDATE parent SET label = upper(s.label) FROM parent s TABLESAMPLE VITTER(30)
  WHERE parent.id = s.id;
SELECT count(*) FROM parent WHERE label = 'ROW ' || id;
DELETE FROM parent WHERE (tableoid, ctid) IN
  (SELECT tableoid, ctid FROM parent TABLESAMPLE VITTER(50));
WITH added AS (INSERT INTO parent SELECT * FROM mixed TABLESAMPLE VITTER(3) RETURNING 1)
SELECT count(*) FROM added;
MERGE INTO parent USING mixed TABLESAMPLE VITTER(4) ON false
  WHEN NOT MATCHED THEN INSERT VALUES (mixed.id, mixed.label);
SELECT count(*) FROM parent;
ROLLBACK;

-- The rights of a plain query are needed, and no more.
CREATE ROLE regress_passer;
CREATE VIEW few AS SELECT id FROM mixed TABLESAMPLE VITTER(500);
GRANT SELECT ON few TO regress_passer;
GRANT SELECT (id) ON parent TO regress_passer;
SET ROLE regress_passer;
SELECT count(*) FROM mixed TABLESAMPLE VITTER(5);
SELECT count(*) FROM parent TABLESAMPLE VITTER(5), mixed;
SELECT label FROM parent TABLESAMPLE VITTER(5);
SELECT count(id) FROM parent TABLESAMPLE VITTER(5);
SELECT count(id) FROM few;
RESET ROLE;

-- A policy filters the sample, before the query's own conditions see it.  This
-- one reads a column that is newer than the view.
CREATE VIEW own_rights WITH (security_invoker) AS
  SELECT id FROM parent TABLESAMPLE VITTER(100);
GRANT SELECT ON own_rights TO regress_passer;
ALTER TABLE parent ADD visible boolean;
UPDATE parent SET visible = id % 2 = 0;
ALTER TABLE parent ENABLE ROW LEVEL SECURITY;
CREATE POLICY even ON parent USING (visible);
CREATE FUNCTION peek(id int) RETURNS boolean LANGUAGE plpgsql COST 0.001
  AS $$ BEGIN ASSERT id % 2 = 0; RETURN true; END $$;
SELECT setseed(0);
SELECT array_agg(id) AS allowed FROM own_rights WHERE id % 2 = 0 \gset
SET ROLE regress_passer;
SELECT setseed(0);
SELECT array_agg(id) = :'allowed' AS filtered, count(*) < 100 AS fewer
FROM own_rights WHERE peek(id);
RESET ROLE;

DROP VIEW few, own_rights;
DROP TABLE mixed, parent, other_child;
DROP FUNCTION size_of, peek;
DROP ROLE regress_passer;
DROP ACCESS METHOD other;
DROP SERVER files;
DROP EXTENSION file_fdw;
