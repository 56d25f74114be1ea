# A Stable Scan beside a writer: rechecks, skipped rows, old snapshots and write
# skew.  With this seed, the table "places" has the ids in their order.

setup
{
  CREATE EXTENSION vitter_tsm;
  CREATE TABLE log (id int);
  CREATE TABLE t (id int PRIMARY KEY, open boolean, note text);
  INSERT INTO t SELECT i, true, '' FROM generate_series(1, 300) i;
  CREATE TABLE places AS
    SELECT id, row_number() OVER (ORDER BY stable_random(id, 1) + 0) AS place FROM t;
  CREATE FUNCTION id_at(wanted int) RETURNS int
    RETURN (SELECT id FROM places WHERE place = wanted);
  CREATE FUNCTION place_of(key int) RETURNS int
    RETURN (SELECT place FROM places WHERE id = key);

  CREATE FUNCTION listing(OUT lookups boolean, OUT fallbacks int) LANGUAGE plpgsql AS $$
  DECLARE
    plan jsonb;
  BEGIN
    EXPLAIN (ANALYZE, FORMAT JSON)
      SELECT * FROM t WHERE open ORDER BY stable_random(id, 1) LIMIT 3 FOR UPDATE INTO plan;
    lookups := jsonb_path_query_first(plan, 'strict $.**."Keys Looked Up"')::int > 0;
    fallbacks := jsonb_path_query_first(plan, 'strict $.**.Fallbacks');
  END $$;
}

teardown
{
  DROP TABLE t, log, places CASCADE;
  DROP FUNCTION listing;
  DROP EXTENSION vitter_tsm;
}

session reader
setup { LOAD 'vitter_tsm'; SET client_min_messages = warning; }
step by_lookups { SET vitter_tsm.debug_ordinary_pages = 100000; }
step by_fallback { SET vitter_tsm.debug_ordinary_pages = 1; }
step how { SELECT * FROM listing(); }
step lock
{
  SELECT place_of(id), note
  FROM (SELECT * FROM t WHERE open ORDER BY stable_random(id, 1) LIMIT 3 FOR UPDATE) q;
}
step skip
{
  SELECT place_of(id)
  FROM (SELECT * FROM t ORDER BY stable_random(id, 1) LIMIT 3 FOR UPDATE SKIP LOCKED) q;
}
step append_to_sample
{
  WITH changed AS (
    UPDATE t SET note = note || ' and read'
    WHERE open AND stable_random(id, 1) <= stable_random((SELECT id_at(4)), 1) RETURNING *)
  SELECT place_of(id), note FROM changed ORDER BY 1;
}
step open
{
  BEGIN ISOLATION LEVEL SERIALIZABLE;
  DECLARE shuffle CURSOR FOR SELECT place_of(id), note FROM t ORDER BY stable_random(id, 1);
  FETCH 1 FROM shuffle;
}
step fetch { FETCH 3 FROM shuffle; }
step write_log { INSERT INTO log VALUES (1); }
step finish { COMMIT; }

session writer
setup { SET client_min_messages = warning; }
step change
{
  BEGIN;
  UPDATE t SET note = 'written' WHERE id = id_at(1);
  UPDATE t SET open = false WHERE id = id_at(2);
  DELETE FROM t WHERE id = id_at(3);
}
step read_log { BEGIN ISOLATION LEVEL SERIALIZABLE; SELECT * FROM log; }
step insert_beyond_the_end { INSERT INTO t VALUES (9999); }
step commit { COMMIT; }
step vacuum { VACUUM t; }

# A changed row is tested again, and the next ones take the places of those lost.
permutation by_lookups how change lock commit
permutation by_fallback how change lock commit
permutation by_lookups change append_to_sample commit
permutation by_fallback change append_to_sample commit
permutation by_lookups change skip commit

# A cursor keeps its snapshot.
permutation by_lookups open change commit vacuum fetch finish

# A key that was never looked up is covered by the search for the index's end.
permutation by_lookups open read_log insert_beyond_the_end commit write_log finish
