# A frame that has been measured stays right, whatever others do to the table
# and its index between two draws.

setup
{
  CREATE EXTENSION vitter_tsm;
  CREATE TABLE t (id int PRIMARY KEY, version int, pad text)
    WITH (fillfactor = 50, autovacuum_enabled = off);
  INSERT INTO t SELECT i * 2, 0 FROM generate_series(1, 6000) i;

  -- Dead entries, whose addresses VACUUM will free for other rows.
  DELETE FROM t WHERE id % 3 = 0;
  UPDATE t SET pad = 'hot' WHERE id % 10 = 0;

  -- Each row is a draw.  The later ones are made when they are fetched.
  CREATE VIEW draws AS
    SELECT n, count, distinct_keys, changed,
      ids = first_value(ids) OVER (ROWS UNBOUNDED PRECEDING) AS as_first
    FROM unnest(ARRAY[300, 99999, 300]) n,
      LATERAL (SELECT count(*), count(DISTINCT id) AS distinct_keys,
                 sum(version) AS changed, array_agg(id) AS ids
               FROM t TABLESAMPLE VITTER(n)) s;
}

teardown
{
  DROP VIEW draws;
  DROP TABLE t;
  DROP EXTENSION vitter_tsm;
}

session sampler
setup { LOAD 'vitter_tsm'; SET jit = off; SET enable_memoize = off; }
step by_key { SET vitter_tsm.debug_frame = key_range; }
step by_entries { SET vitter_tsm.debug_frame = index_entries; }
step by_btree { SET vitter_tsm.debug_frame = btree; }
step open { BEGIN; DECLARE c CURSOR FOR TABLE draws; }
step first { FETCH c; }
step rest { FETCH ALL c; }
step used_index
{
  SELECT sum(pg_stat_get_xact_tuples_returned(indexrelid)) >= 4000 AS used_index
  FROM pg_index WHERE indrelid = 't'::regclass;
}
step finish { COMMIT; }

session writer
step vacuum { VACUUM (TRUNCATE off) t; }

# HOT updates, others, changed keys, deletes, and keys that split the pages and
# lie beyond both ends.
step change
{
  UPDATE t SET version = 1 WHERE id % 7 = 0;
  UPDATE t SET version = 1, pad = repeat('x', 500) WHERE id % 11 = 0;
  UPDATE t SET version = 1, id = id + 20000 WHERE id % 13 = 0;
  DELETE FROM t WHERE id % 5 = 0 OR id < 1000;
  INSERT INTO t SELECT i, 1 FROM generate_series(-500, 13000) i
    ON CONFLICT DO NOTHING;
}
step start { BEGIN; }
step rollback { ROLLBACK; }
step add_index { CREATE UNIQUE INDEX CONCURRENTLY ON t (id DESC); }
step reindex { REINDEX INDEX CONCURRENTLY t_pkey; }

permutation by_key open first vacuum change vacuum rest used_index finish
permutation by_entries open first vacuum change vacuum rest used_index finish
permutation by_btree open first vacuum change vacuum rest used_index finish

# The frame is measured after the changes, with their entries in it.
permutation by_key open vacuum change vacuum first rest used_index finish
permutation by_entries open vacuum change vacuum first rest used_index finish

# The rows that it was measured with are rolled back and vacuumed away.
permutation by_key start change open first rollback vacuum rest used_index finish
permutation by_entries start change open first rollback vacuum rest used_index finish
permutation by_btree start change open first rollback vacuum rest used_index finish

# Indexes are built meanwhile.
permutation by_key open change add_index first rest used_index finish
permutation by_entries open change reindex first rest used_index finish
permutation by_key open first change reindex rest used_index finish
