# A percentage is of the rows and partitions that its query sees: the count and
# the sample cannot disagree, whatever others do.

setup
{
  CREATE EXTENSION vitter_tsm;
  CREATE TABLE log (id int);
  CREATE TABLE t (id int, version int) PARTITION BY RANGE (id);
  CREATE TABLE low PARTITION OF t FOR VALUES FROM (MINVALUE) TO (1001)
    WITH (autovacuum_enabled = off);
  CREATE TABLE high PARTITION OF t FOR VALUES FROM (1001) TO (2001)
    WITH (autovacuum_enabled = off);
  INSERT INTO t SELECT i, 0 FROM generate_series(1, 2000) i;
  CREATE TABLE late AS SELECT i AS id, 1 AS version FROM generate_series(2001, 5000) i;

  CREATE VIEW tenth AS
    SELECT ARRAY(SELECT t FROM t TABLESAMPLE VITTER_PERCENT(10) REPEATABLE (1)) AS rows;
  CREATE TABLE original AS TABLE tenth;
  CREATE VIEW report AS
    SELECT (SELECT count(*) FROM t) AS visible, cardinality(s.rows) AS size,
      s.rows = o.rows AS as_before,
      NOT EXISTS (SELECT * FROM unnest(s.rows) EXCEPT TABLE t) AS all_visible
    FROM tenth s, original o;
}

teardown
{
  SET client_min_messages = warning;
  DROP TABLE IF EXISTS late, t, original, log CASCADE;
  DROP EXTENSION vitter_tsm;
}

session sampler
step old_snapshot { BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT count(*) FROM t; }
step sample { TABLE report; }
step finish { COMMIT; }
step open
{
  BEGIN;
  DECLARE c CURSOR FOR
    SELECT count(*) OVER w AS size, sum(version) OVER w AS changed
    FROM t TABLESAMPLE VITTER_PERCENT(10) WINDOW w AS (ROWS UNBOUNDED PRECEDING);
}
step first_row { FETCH c; }
step read_on { MOVE 198 IN c; FETCH ALL c; }
step lock
{
  SELECT count(*), sum(version)
  FROM (SELECT version FROM t TABLESAMPLE VITTER_PERCENT(10) FOR UPDATE) s;
}

# The result has no row of "low", yet depends on how many there are.
step count_pruned
{
  BEGIN ISOLATION LEVEL SERIALIZABLE;
  SELECT count(*) FROM t TABLESAMPLE VITTER_PERCENT(100) WHERE id > 1000;
}
step write_log { INSERT INTO log VALUES (1); COMMIT; }

session writer
step start { BEGIN; }
step change
{
  INSERT INTO t SELECT -i, 1 FROM generate_series(1, 500) i;
  DELETE FROM t WHERE id > 0 AND id % 2 = 0;
  UPDATE t SET version = 1 WHERE id % 3 = 0;
}
step own_sample { TABLE report; }
step touch_all { UPDATE t SET version = 1; }
step attach { ALTER TABLE t ATTACH PARTITION late FOR VALUES FROM (2001) TO (5001); }
step vacuum { VACUUM (TRUNCATE off) t; }
step read_log { BEGIN ISOLATION LEVEL SERIALIZABLE; SELECT count(*) FROM log; }
step add_low { INSERT INTO low VALUES (0, 1); }
step rollback { ROLLBACK; }
step commit { COMMIT; }

permutation start change sample own_sample rollback sample
permutation old_snapshot change vacuum sample finish sample

# Changes between the count and the fetches, and between the plan and the count.
permutation open first_row change vacuum read_on finish
permutation open attach first_row read_on finish sample

# Rows that are rechecked after a wait stay in the sample.
permutation start touch_all lock commit

# Write skew is caught, whether the write or the count comes first.
permutation read_log add_low count_pruned write_log commit
permutation read_log count_pruned add_low write_log commit
permutation read_log count_pruned write_log commit
