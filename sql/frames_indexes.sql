-- Which indexes may stand for a table, and that those that do miss no row.
LOAD 'vitter_tsm';

-- Forces each frame in turn, fails unless samples of all sizes are right, and
-- lists the frames that served.
CREATE FUNCTION frames_of(tab regclass) RETURNS text[] LANGUAGE plpgsql
SET vitter_tsm.debug_frame = by_cost SET enable_indexscan = off AS $$
DECLARE
  served text[] := '{}';
  everything tid[];
  population int;
  sample tid[];
  frame text;
  n int;
  before numeric;
BEGIN
  EXECUTE format('SELECT ARRAY(SELECT ctid FROM %s ORDER BY ctid)', tab)
    INTO everything;
  population := cardinality(everything);
  FOREACH frame IN ARRAY '{key_range,index_entries,btree}'::text[] LOOP
    PERFORM set_config('vitter_tsm.debug_frame', frame, true);
    FOREACH n IN ARRAY ARRAY[0, 1, population / 4, population, 1000000] LOOP
      before := entries_read(tab);
      EXECUTE format('SELECT ARRAY(SELECT ctid FROM %s TABLESAMPLE VITTER(%s))',
                     tab, n) INTO sample;
      ASSERT cardinality(sample) = least(n, population), 'wrong size';
      ASSERT sample = ARRAY(SELECT unnest(sample) INTERSECT
                            SELECT unnest(everything) ORDER BY 1),
        'rows that are invisible, repeated or out of order';
    END LOOP;
    -- Finding the ends of a range reads two entries.
    IF entries_read(tab) - before > 2 THEN served := served || frame; END IF;
  END LOOP;
  RETURN served;
END $$;

-- Runs each case's statement on a new table, in a transaction of its own.
CREATE TABLE cases (place serial, statement text, frames text[]);
CREATE PROCEDURE try_cases(create_table text) LANGUAGE plpgsql AS $$
DECLARE
  this cases;
BEGIN
  FOR this IN SELECT * FROM cases ORDER BY place LOOP
    EXECUTE create_table;
    EXECUTE this.statement;
    COMMIT;
    UPDATE cases SET frames = frames_of('t') WHERE place = this.place;
    DROP TABLE t;
  END LOOP;
END $$;
CREATE VIEW outcomes AS SELECT statement, frames FROM cases ORDER BY place;

CREATE DOMAIN positive AS int CHECK (VALUE > 0);
CREATE OPERATOR CLASS own_ops FOR TYPE int USING btree AS
  OPERATOR 1 <, OPERATOR 2 <=, OPERATOR 3 =, OPERATOR 4 >=, OPERATOR 5 >,
  FUNCTION 1 btint4cmp(int, int);
CREATE OPERATOR CLASS guest_ops FOR TYPE date USING btree FAMILY integer_ops AS
  OPERATOR 1 <, OPERATOR 2 <=, OPERATOR 3 =, OPERATOR 4 >=, OPERATOR 5 >,
  FUNCTION 1 date_cmp(date, date);

-- Any whole B-tree serves; only a unique integer column has a key range.
INSERT INTO cases (statement) VALUES
  ('ALTER TABLE t ADD PRIMARY KEY (id)'),
  ('CREATE UNIQUE INDEX ON t (id DESC)'),
  ('CREATE UNIQUE INDEX ON t (id NULLS FIRST)'),
  ('CREATE UNIQUE INDEX ON t (id) INCLUDE (few)'),
  ('CREATE UNIQUE INDEX ON t (small)'),
  ('CREATE UNIQUE INDEX ON t (big)'),
  ('CREATE UNIQUE INDEX ON t (domain)'),
  ('CREATE INDEX ON t (id)'),
  ('CREATE INDEX ON t (few)'),
  ('CREATE UNIQUE INDEX ON t (few, id)'),
  ('CREATE UNIQUE INDEX ON t ((id + 1))'),
  ('CREATE UNIQUE INDEX ON t (id own_ops)'),
  ('CREATE UNIQUE INDEX ON t (day)'),
  ('CREATE UNIQUE INDEX ON t (day guest_ops)'),
  ('CREATE UNIQUE INDEX ON t (odd)'),
  ('CREATE UNIQUE INDEX ON t (odd NULLS FIRST)'),
  ('CREATE UNIQUE INDEX ON t (odd DESC)'),
  ('ALTER TABLE t ADD UNIQUE (id) DEFERRABLE'),
  ('ALTER TABLE t ADD EXCLUDE (id WITH =)'),
  ('CREATE UNIQUE INDEX ON t (id) WHERE few = 0'),
  ('CREATE INDEX ON t USING hash (odd)'),
  ('CREATE INDEX ON t USING brin (id)'),
  ('CREATE INDEX ON t USING gin ((ARRAY[odd]))'),
  ('CREATE INDEX ON t USING gist (point(id, odd))');
CALL try_cases($$
  CREATE TABLE t AS
  SELECT id, id % 3 AS few, CASE WHEN id % 2 = 1 THEN id END AS odd,
    (id - 400)::smallint AS small, id - 5000000000 AS big,
    id::positive AS domain, date '2000-01-01' + id AS day
  FROM generate_series(1, 1100) id $$);
TABLE outcomes;

-- Keys at the ends of their type, strays that make the range enormous or
-- overflow it, and gaps.  The range may have as many slots as the heap.
TRUNCATE cases;
INSERT INTO cases (statement) VALUES
  ('UPDATE t SET id = id - 100'),
  ('INSERT INTO t VALUES (290)'),
  ('INSERT INTO t VALUES (291)'),
  ('INSERT INTO t VALUES (1000000000000)'),
  ('INSERT INTO t VALUES (9223372036854775807)'),
  ('INSERT INTO t VALUES (-9223372036854775808)'),
  ('INSERT INTO t VALUES (-9223372036854775808), (9223372036854775807)'),
  ('INSERT INTO t VALUES (NULL)'),
  ('ALTER TABLE t ALTER id TYPE bigint USING id * 2'),
  ('ALTER TABLE t ALTER id TYPE bigint USING 9223372036854775807 - id'),
  ('ALTER TABLE t ALTER id TYPE bigint USING -9223372036854775808 + id'),
  ('ALTER TABLE t ALTER id TYPE int USING 2147483647 - id'),
  ('ALTER TABLE t ALTER id TYPE int USING -2147483648 + id'),
  ('ALTER TABLE t ALTER id TYPE smallint USING 32767 - id'),
  ('ALTER TABLE t ALTER id TYPE smallint USING -32768 + id'),
  ('DELETE FROM t WHERE id <> 7'),
  ('DELETE FROM t'),
  ('TRUNCATE t');
CALL try_cases($$
  CREATE TABLE t (id bigint UNIQUE) WITH (autovacuum_enabled = off);
  INSERT INTO t SELECT generate_series(0, 99) $$);
TABLE outcomes;

-- A failed build leaves an invalid index.
CREATE TABLE t (id int, note text) WITH (fillfactor = 30, autovacuum_enabled = off);
INSERT INTO t SELECT i % 500, 'new' FROM generate_series(0, 500) i;
\set VERBOSITY sqlstate
CREATE UNIQUE INDEX CONCURRENTLY t_key ON t (id);
\set VERBOSITY default
DELETE FROM t WHERE ctid = '(0,1)';
SELECT frames_of('t');
DROP INDEX t_key;
VACUUM t;
CREATE UNIQUE INDEX t_key ON t (id);

-- An entry leads to the root of a HOT chain, which pruning makes a redirect.
UPDATE t SET note = 'hot' WHERE id % 2 = 0;
UPDATE t SET note = 'hot' WHERE id % 4 = 0;
SELECT frames_of('t');
VACUUM t;
SELECT frames_of('t');

-- A key has an entry for each version that was not a HOT update, live or not.
UPDATE t SET note = repeat('x', 900) WHERE id % 5 = 0;
UPDATE t SET id = id + 1000 WHERE id % 7 = 0;
DELETE FROM t WHERE id % 11 = 0;
INSERT INTO t VALUES (22, 'again');
BEGIN;
INSERT INTO t VALUES (33, 'never'), (-50, 'never');
UPDATE t SET id = 44 WHERE id = 1;
ROLLBACK;
SELECT frames_of('t');

-- More versions of one key than are followed at a time.
DO $$
BEGIN
  FOR i IN 1..1100 LOOP
    DELETE FROM t WHERE id = 2;
    INSERT INTO t VALUES (2, 'again');
  END LOOP;
END $$;
SELECT frames_of('t');
CLUSTER t USING t_key;
SELECT frames_of('t');

-- A writer may see two rows with one key: see specs/frames_snapshots.spec.
BEGIN;
INSERT INTO cases DEFAULT VALUES;
SELECT frames_of('t') AS after_writing_elsewhere;
SAVEPOINT clean;
INSERT INTO t VALUES (-1, 'own');
UPDATE t SET note = 'own' WHERE id < 100;
DELETE FROM t WHERE id > 1200;
SELECT frames_of('t') AS after_writing;
ROLLBACK TO clean;
SELECT frames_of('t') AS after_undoing;
COMMIT;

-- Other kinds of table.  Catalogs keep to their heaps.
CREATE TEMPORARY TABLE fleeting AS TABLE t;
CREATE UNIQUE INDEX ON fleeting (id);
CREATE MATERIALIZED VIEW stored AS TABLE t;
CREATE UNIQUE INDEX ON stored (id);
DELETE FROM t WHERE id % 3 = 0;
REFRESH MATERIALIZED VIEW CONCURRENTLY stored;
SELECT frames_of('fleeting') AS temporary, frames_of('stored') AS materialized,
       frames_of('pg_am') AS catalog;
DROP MATERIALIZED VIEW stored;

-- A corrupt index that is caught out gives an error.
DROP INDEX t_key;
INSERT INTO t VALUES (2, 'twin');
CREATE INDEX t_key ON t (id);
UPDATE pg_index SET indisunique = true WHERE indexrelid = 't_key'::regclass;
SET vitter_tsm.debug_frame = key_range;
SELECT count(*) FROM t TABLESAMPLE VITTER(1000);
\echo :SQLSTATE

DROP TABLE t, fleeting;
DROP VIEW outcomes;
DROP ROUTINE frames_of, try_cases;
DROP TABLE cases;
DROP OPERATOR FAMILY own_ops USING btree;
DROP OPERATOR CLASS guest_ops USING btree;
DROP DOMAIN positive;
