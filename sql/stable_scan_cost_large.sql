-- What a Stable Scan costs, in buffers.  "bench/run stable" has larger tables.
CREATE SCHEMA stable_cost;
SET search_path = stable_cost, public;
SET max_parallel_workers_per_gather = 0;

-- Row i has the key that the expression gives.  A tenth of a page holds 7 or 8 rows.
CREATE PROCEDURE make(name text, key text, fillfactor int, rows int DEFAULT 30000)
LANGUAGE plpgsql AS $$ BEGIN
  EXECUTE format('CREATE UNLOGGED TABLE %1$I WITH (fillfactor = %3$s, autovacuum_enabled = off) AS
      SELECT %2$s AS id, 1 + i * 7919 %% 3000 AS owner, hashint4(i) & 1023 AS v, md5(i::text) || md5(i::text) AS pad
      FROM generate_series(1, %4$s) i;
    CREATE INDEX ON %1$I (id); ANALYZE %1$I', name, key, fillfactor, rows);
END $$;
CALL make('dense', 'i', 10);
CALL make('owners', 'i', 10, 3000);
CALL make('children', '1 + i * 7919 % 10000', 10);
CALL make('stray', 'CASE i WHEN 1 THEN 1::bigint << 62 ELSE i END', 10);
CALL make('clusters', 'i % 5 * 1000000000000 + i / 5', 10);
CALL make('shard', 'i * 32', 100);
CALL make('sparse', 'hashint8extended(i, 0)', 100);
CREATE INDEX ON dense (owner);
CREATE TABLE tree (LIKE dense INCLUDING INDEXES) PARTITION BY RANGE (id);
ALTER TABLE tree ATTACH PARTITION dense FOR VALUES FROM (1) TO (30001);
CALL make('later', 'i + 30000', 10, 10000);
ALTER TABLE tree ATTACH PARTITION later DEFAULT;
ANALYZE tree;

-- The first run fills the caches.
CREATE FUNCTION within(query text, most float8, OUT ways text, OUT cheap boolean, OUT same boolean)
LANGUAGE sql AS $$
  SELECT stable_ways(query), buffers_of(query) <= most, rows_in_order(query) = rows_in_order(plus_zero(query))
$$;

-- A scan takes over 3,000.
SELECT pages_of('dense') > 3000 AS large;
SELECT label, within.* FROM (VALUES
  ('first page', 100, 'dense ORDER BY stable_random(id, 42) LIMIT 20'),
  ('filter and offset', 1000, 'dense WHERE v > 100 ORDER BY stable_random(id, 42), id LIMIT 20 OFFSET 200'),
  ('deep page', 100, 'dense WHERE stable_random(id, 42) > 0.9 ORDER BY stable_random(id, 42) LIMIT 20'),
  ('last page', 100, 'dense WHERE stable_random(id, 42) > 0.9998 ORDER BY stable_random(id, 42) LIMIT 20'),
  ('joined', 400, 'dense d JOIN owners o ON o.id = d.owner WHERE d.v < 300 ORDER BY stable_random(d.id, 42) LIMIT 20'),
  ('sample', 200, 'dense WHERE stable_random(id, 42) < 0.001 ORDER BY v, id'),
  ('sample, filtered', 200, 'dense WHERE stable_random(id, 42) < 0.001 AND v < 5 LIMIT 2'),
  ('sample, joined', 400, 'dense d JOIN children c USING (id) WHERE stable_random(d.id, 42) < 0.001 ORDER BY d.v, c.pad'),
  ('sample of children', 200, 'children WHERE stable_random(id, 42) < 0.001 ORDER BY pad'),
  ('large sample', 1800, 'dense WHERE stable_random(id, 42) < 0.05 ORDER BY stable_random(id, 42)'),
  ('partitions', 120, 'tree ORDER BY stable_random(id, 42) LIMIT 20'),
  ('partitions, joined', 400, 'tree t JOIN children c USING (id) WHERE stable_random(t.id, 42) < 0.001 ORDER BY t.v, c.pad'),
  ('a stray key', 100, 'stray WHERE stable_random(id, 42) > 0.5 ORDER BY stable_random(id, 42) LIMIT 20'),
  ('five clusters', 150, 'clusters ORDER BY stable_random(id, 42) LIMIT 20'),
  ('one key in 32', 130, 'shard ORDER BY stable_random(id, 42) LIMIT 20'),
  ('random keys', 130, 'sparse ORDER BY stable_random(id, 42) LIMIT 20')
) queries (label, most, query), within('SELECT * FROM ' || query, most);

SET plan_cache_mode = force_generic_plan;
PREPARE page AS SELECT * FROM dense WHERE stable_random(id, $1) > $2 ORDER BY stable_random(id, $1) LIMIT $3;
PREPARE sample AS SELECT * FROM dense WHERE stable_random(id, $1) < $2;
PREPARE any_rows AS SELECT * FROM dense WHERE stable_random(id, $1) < $2 LIMIT 10;
PREPARE two_seeds AS SELECT * FROM dense WHERE stable_random(id, $1) > $2 ORDER BY stable_random(id, $3) LIMIT 20;
PREPARE band AS SELECT * FROM dense WHERE stable_random(id, 1) BETWEEN $1 AND $2 LIMIT 1;
SELECT query, stable_ways(query), buffers_of(query) <= most AS cheap FROM (VALUES
  ('EXECUTE page (7, 0, 20)', 100), ('EXECUTE page (8, 0.7, 20)', 100), ('EXECUTE sample (7, 0.001)', 200),
  ('EXECUTE any_rows (7, 0.002)', 50), ('EXECUTE any_rows (7, 0.5)', 10),
  ('EXECUTE two_seeds (7, 0.5, 7)', 100), ('EXECUTE band (0.9, 0.95)', 20),
  ('EXECUTE sample (7, 0.9)', 1.25 * pages_of('dense')),
  ('EXECUTE page (7, 0, 30000)', 1.25 * pages_of('dense'))) queries (query, most);
RESET plan_cache_mode;

-- At worst it takes a quarter more than PostgreSQL's plan, for each of ten seeds.
CREATE FUNCTION worst(query text, OUT ways text, OUT within_a_quarter boolean) LANGUAGE sql AS $$
  SELECT stable_ways(format(query, 1)),
         max(buffers_of(format(query, seed))) <= 1.25 * buffers_of(plus_zero(format(query, 1)))
  FROM generate_series(1, 10) seed
$$;
CALL make('unanalyzed', 'i', 100);
UPDATE unanalyzed SET id = hashint4(id);
CALL make('heavy', 'CASE WHEN i % 3 = 0 AND i < 24000 THEN 1 ELSE i END', 50);
DROP INDEX heavy_id_idx;
CREATE INDEX ON heavy (id, v);
SELECT label, worst.* FROM (VALUES
  ('no match', 'dense WHERE v + 0 < 0 ORDER BY stable_random(id, %s) LIMIT 20'),
  ('no match, one row', 'dense WHERE v + 0 < 0 ORDER BY stable_random(id, %s) LIMIT 1'),
  ('no match, indexed', 'dense WHERE id < 9000 AND v + 0 < 0 ORDER BY stable_random(id, %s) LIMIT 20'),
  ('no match, partitions', 'tree WHERE v + 0 < 0 ORDER BY stable_random(id, %s) LIMIT 20'),
  ('no match, sparse', 'shard WHERE v + 0 < 0 ORDER BY stable_random(id, %s) LIMIT 20'),
  ('few matches, sparse', 'shard WHERE v + 0 < 20 ORDER BY stable_random(id, %s) LIMIT 20'),
  ('sparse since ANALYZE', 'unanalyzed WHERE v < 500 ORDER BY stable_random(id, %s) LIMIT 20'),
  ('known to be sparse', 'sparse WHERE v < 500 ORDER BY stable_random(id, %s) LIMIT 20'),
  ('a quarter have one key', 'heavy WHERE stable_random(id, %1$s) >= stable_random(1, %1$s) ORDER BY stable_random(id, %1$s), pad LIMIT 20'),
  ('the same, filtered', 'heavy WHERE stable_random(id, %1$s) >= stable_random(1, %1$s) AND v >= 0 ORDER BY stable_random(id, %1$s), pad LIMIT 20'),
  ('the same, no match', 'heavy WHERE stable_random(id, %1$s) >= stable_random(1, %1$s) AND v + 0 < 0 ORDER BY stable_random(id, %1$s) LIMIT 20'),
  ('rare and indexed', 'dense WHERE owner = 77 ORDER BY stable_random(id, %s) LIMIT 5')
) queries (label, query), worst('SELECT * FROM ' || query);

-- Under a LIMIT, a fallback writes no more to disk than PostgreSQL's plan does.
SET work_mem = 256;
SELECT stable_ways_in(plan), plan -> 'Temp Written Blocks' AS written
FROM plan_of('SELECT * FROM unanalyzed WHERE v < 900 ORDER BY stable_random(id, 1) LIMIT 20',
             'ANALYZE, BUFFERS') plan;

SET client_min_messages = warning;
DROP SCHEMA stable_cost CASCADE;
