# A sample is of the rows that its snapshot sees, whatever others do.

setup
{
  CREATE EXTENSION vitter_tsm;
  CREATE TABLE t (id int, version int) WITH (autovacuum_enabled = off);
  INSERT INTO t SELECT i, 0 FROM generate_series(1, 20000) i;

  -- Sizes that probe, that count, and that take every row.
  CREATE VIEW samples AS
    SELECT n, ARRAY(SELECT t FROM t TABLESAMPLE VITTER(n) REPEATABLE (1)) AS rows
    FROM unnest(ARRAY[5, 500, 99999]) n;
  CREATE TABLE original AS TABLE samples;
  CREATE VIEW report AS
    SELECT n, cardinality(s.rows) AS size, s.rows = o.rows AS as_before,
      NOT EXISTS (SELECT * FROM unnest(s.rows) EXCEPT TABLE t) AS all_visible
    FROM samples s JOIN original o USING (n) ORDER BY n;
}

teardown
{
  SET client_min_messages = warning;
  DROP TABLE t, original CASCADE;
  DROP EXTENSION vitter_tsm;
}

session sampler
step old_snapshot { BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT count(*) FROM t; }
step sample { TABLE report; }
step finish { COMMIT; }

# The addresses are fixed at the first row; the others are fetched later.
step open
{
  BEGIN;
  DECLARE c CURSOR FOR
    SELECT count(*) OVER w AS size, sum(version) OVER w AS changed
    FROM t TABLESAMPLE VITTER(500) WINDOW w AS (ROWS UNBOUNDED PRECEDING);
  FETCH c;
}
step read_on { MOVE 498 IN c; FETCH ALL c; }

# Three scans, of which the second waits for the table to grow.
step rescan
{
  SELECT count(*) AS scans, count(DISTINCT ids) AS samples
  FROM (SELECT ARRAY(SELECT id FROM t TABLESAMPLE VITTER(n)) AS ids
        FROM unnest(ARRAY[5, 6, 5]) n
        WHERE n = 5 OR pg_advisory_xact_lock(1)::text = '') s;
}

session writer
step start { BEGIN; }
step change
{
  INSERT INTO t SELECT -i, 1 FROM generate_series(1, 9000) i;
  DELETE FROM t WHERE id % 2 = 0;
  UPDATE t SET version = 1 WHERE id % 3 = 0;
}
step own_sample { TABLE report; }
step rollback { ROLLBACK; }
step vacuum { VACUUM (TRUNCATE off) t; }
step hold { SELECT pg_advisory_lock(1); }
step release { SELECT pg_advisory_unlock(1); }

# Uncommitted changes are seen by their own transaction alone.
permutation start change sample own_sample rollback sample vacuum sample
permutation old_snapshot change vacuum sample finish vacuum sample
permutation open change vacuum read_on finish
permutation hold rescan change release
