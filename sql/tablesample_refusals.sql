-- Rows that are not in local heap pages cannot be sampled, and the server
-- itself would return all of a foreign partition's in silence.
CREATE EXTENSION file_fdw;
CREATE SERVER files FOREIGN DATA WRAPPER file_fdw;

CREATE TABLE mixed (id int) PARTITION BY LIST (id);
CREATE TABLE mixed_local PARTITION OF mixed FOR VALUES IN (1);
CREATE FOREIGN TABLE mixed_far PARTITION OF mixed FOR VALUES IN (2)
  SERVER files OPTIONS (filename '/dev/null');
SELECT * FROM mixed TABLESAMPLE VITTER(5);
\echo :SQLSTATE

\set VERBOSITY terse
-- Pruning it does not help, since the sample comes before WHERE.
SELECT * FROM mixed TABLESAMPLE VITTER(5) WHERE id = 1;
SELECT * FROM mixed TABLESAMPLE VITTER(5) WHERE id = 2;

-- Nothing but foreign partitions.
DROP TABLE mixed_local;
SELECT * FROM mixed TABLESAMPLE VITTER(5);

-- Other methods are left alone.
SELECT count(*) FROM mixed TABLESAMPLE BERNOULLI(5);

CREATE TABLE parent (id int);
CREATE FOREIGN TABLE far_child () INHERITS (parent)
  SERVER files OPTIONS (filename '/dev/null');
SELECT * FROM parent TABLESAMPLE VITTER(5);
SELECT count(*) FROM ONLY parent TABLESAMPLE VITTER(5);
DROP FOREIGN TABLE far_child;

-- Another access method, alone and in a tree.
CREATE ACCESS METHOD other TYPE TABLE HANDLER heap_tableam_handler;
CREATE TABLE other_child () INHERITS (parent) USING other;
SELECT * FROM parent TABLESAMPLE VITTER(5);
\set VERBOSITY default
SELECT * FROM other_child TABLESAMPLE VITTER(5);

DROP TABLE mixed, parent, other_child;
DROP ACCESS METHOD other;
DROP SERVER files;
DROP EXTENSION file_fdw;
