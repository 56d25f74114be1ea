-- What one pass over rows without addresses cannot do is an error.
CREATE EXTENSION file_fdw;
CREATE SERVER files FOREIGN DATA WRAPPER file_fdw;
CREATE ACCESS METHOD other TYPE TABLE HANDLER heap_tableam_handler;
CREATE TABLE mixed (id int) PARTITION BY LIST (id);
CREATE TABLE mixed_local PARTITION OF mixed FOR VALUES IN (1);
CREATE FOREIGN TABLE mixed_far PARTITION OF mixed FOR VALUES IN (2)
  SERVER files OPTIONS (filename '/dev/null');
CREATE TABLE unusual USING other AS SELECT generate_series(1, 10) id;

-- A seed.  Pruning does not help, since the sample comes before WHERE.
SELECT * FROM mixed TABLESAMPLE VITTER(5) REPEATABLE (1) WHERE id = 1;
\echo :SQLSTATE

-- Row locks, also from around a view.
SELECT * FROM unusual TABLESAMPLE VITTER(5) FOR UPDATE;
\set VERBOSITY terse
CREATE VIEW few AS SELECT * FROM unusual TABLESAMPLE VITTER(5);
SELECT * FROM few FOR SHARE;

-- A size that depends on the rest of the query.
SELECT * FROM generate_series(1, 2) n, LATERAL (SELECT * FROM unusual TABLESAMPLE VITTER(n)) s;
SELECT (SELECT count(*) FROM unusual TABLESAMPLE VITTER((SELECT n))) FROM generate_series(1, 2) n;
WITH n AS (SELECT 1) SELECT * FROM unusual TABLESAMPLE VITTER((TABLE n));

-- Bad sizes.  Those that only the executor sees are reported as a LIMIT's.
SELECT * FROM unusual TABLESAMPLE VITTER(-1);
\echo :SQLSTATE
PREPARE draw(int) AS SELECT * FROM unusual TABLESAMPLE VITTER($1);
EXECUTE draw(NULL);
\echo :SQLSTATE
SELECT * FROM unusual TABLESAMPLE VITTER((SELECT NULL::int));
\echo :SQLSTATE

DROP VIEW few;
DROP TABLE mixed, unusual;
DROP ACCESS METHOD other;
DROP SERVER files;
DROP EXTENSION file_fdw;
