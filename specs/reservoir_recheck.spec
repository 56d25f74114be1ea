# A statement that waits for a row rechecks it against the same sample.

setup
{
  CREATE EXTENSION vitter_tsm;
  CREATE TABLE t AS SELECT id, id % 2 AS parity, 0 AS touched FROM generate_series(1, 200) id;
  CREATE TABLE faces AS SELECT generate_series(1, 1000) AS face;
  CREATE VIEW thrown AS
    SELECT *, (SELECT (reservoir_sample(face, 1))[1] FROM faces WHERE face > -t.id) AS face FROM t;

  -- Is the second draw that it is given for a row the same as the first?
  CREATE SEQUENCE tests;
  CREATE FUNCTION repeats(face int) RETURNS boolean LANGUAGE plpgsql AS $$
  BEGIN
    IF nextval('tests') % 2 = 1 THEN
      RETURN set_config('test.face', face::text, false) IS NOT NULL;
    END IF;
    RETURN face = current_setting('test.face')::int;
  END $$;
}

teardown
{
  DROP VIEW thrown;
  DROP TABLE t, faces;
  DROP FUNCTION repeats;
  DROP SEQUENCE tests;
  DROP EXTENSION vitter_tsm;
}

session sampler
setup { LOAD 'vitter_tsm'; }
step keep_sample
{
  DELETE FROM t WHERE id NOT IN (SELECT unnest(reservoir_sample(id, 50)) FROM t);
}
step keep_series { DELETE FROM t WHERE id NOT IN (SELECT sample_series(1, 200, 50)); }
step keep_rows
{
  DELETE FROM t
  WHERE id NOT IN (SELECT * FROM reservoir_rows('SELECT id FROM t', 50) r(id int));
}
step keep_by_exists
{
  WITH ids AS (SELECT id FROM t)
  DELETE FROM t
  WHERE touched < 0 OR NOT EXISTS (
    SELECT FROM (SELECT unnest(reservoir_sample(id, 50)) AS id FROM ids) s WHERE s.id = t.id);
}
step keep_by_join
{
  DELETE FROM t
  WHERE id NOT IN (SELECT id FROM t WHERE id IN (SELECT sample_series(1, 200, 50)));
}
step keep_by_lateral
{
  DELETE FROM t
  WHERE id NOT IN (SELECT s FROM generate_series(0, 1) half,
                                 sample_series(100 * half + 1, 100 * half + 100, 25) s);
}
step lock
{
  SELECT count(*) FROM (
    SELECT FROM t WHERE id NOT IN (SELECT unnest(reservoir_sample(id, 50)) FROM t UNION SELECT 0)
    FOR UPDATE) locked;
}
step keep_by_search
{
  DELETE FROM t
  WHERE touched < 0 OR NOT EXISTS (SELECT FROM sample_series(1, 200, 50) s WHERE s = t.id LIMIT 1 OFFSET 0);
}
step lock_view { SELECT count(*) FROM (SELECT FROM thrown WHERE repeats(face) FOR UPDATE) locked; }
step lock_sorted
{
  SELECT count(DISTINCT face) > 100 AS independent
  FROM (SELECT (SELECT (reservoir_sample(face, 1))[1] FROM faces WHERE face > t.parity) AS face
        FROM t ORDER BY 1 FOR UPDATE) locked;
}
step draw_if_touched
{
  UPDATE t SET touched = CASE WHEN touched = 1 THEN
    (SELECT (reservoir_sample(face, 1))[1] FROM faces WHERE face > t.parity * 0) END;
}
step count_draws { SELECT count(DISTINCT touched) > 100 AS independent FROM t; }
step count { SELECT count(*), sum(touched) FROM t; }

# Each of these is the statement that loads the library in its connection.
session newcomer
step first
{
  DELETE FROM t WHERE id NOT IN (SELECT unnest(reservoir_sample(id, 50)) FROM t);
}

session newcomer_with_series
step first_series { DELETE FROM t WHERE id NOT IN (SELECT sample_series(1, 200, 50)); }

session newcomer_with_rows
step first_rows
{
  DELETE FROM t
  WHERE id NOT IN (SELECT * FROM reservoir_rows('SELECT id FROM t', 50) r(id int));
}

session newcomer_with_view
step first_view
{
  WITH changed AS (UPDATE thrown SET touched = face WHERE repeats(face) RETURNING *)
  SELECT count(*), bool_and(touched = face) AS same FROM changed;
}

session writer
step touch_all { BEGIN; UPDATE t SET touched = 1; }
step commit { COMMIT; }

permutation touch_all keep_sample commit count
permutation touch_all keep_series commit count
permutation touch_all keep_rows commit count
permutation touch_all keep_by_exists commit count
permutation touch_all keep_by_join commit count
permutation touch_all keep_by_lateral commit count
permutation touch_all lock commit
permutation touch_all keep_by_search commit count
permutation touch_all lock_view commit
permutation touch_all lock_sorted commit
permutation touch_all draw_if_touched commit count_draws
permutation touch_all first commit count
permutation touch_all first_series commit count
permutation touch_all first_rows commit count
permutation touch_all first_view commit
