-- Random tables and sizes: every sampler against the plain query.
LOAD 'vitter_tsm';
SET vitter_tsm.random_order = always;
SET enable_seqscan = off;
SET jit = off;

-- Every query reads its rows in physical order.
SET enable_indexscan = off;
SET enable_indexonlyscan = off;
SET enable_bitmapscan = off;
SET max_parallel_workers_per_gather = 0;

CREATE FUNCTION below(bound int) RETURNS int
  LANGUAGE sql AS 'SELECT floor(random() * bound)::int';

-- One table, a partition tree or an inheritance tree, with a random history.
CREATE PROCEDURE build_table() LANGUAGE plpgsql AS $$
DECLARE
  shape text := (ARRAY['single', 'partitioned', 'inherited'])[1 + below(3)];
  parts int := CASE shape WHEN 'single' THEN 1 ELSE 1 + below(5) END;
  next_id int := 0;
  part text;
  size int;
  width int;
BEGIN
  EXECUTE 'CREATE TABLE t (id int, part int, pad text)'
    || CASE shape WHEN 'partitioned' THEN ' PARTITION BY LIST (part)' ELSE '' END;
  FOR i IN 1..parts LOOP
    part := CASE WHEN i = 1 AND shape <> 'partitioned' THEN 't' ELSE 't' || i END;
    IF shape = 'partitioned' THEN
      EXECUTE format('CREATE TABLE %s PARTITION OF t FOR VALUES IN (%s)', part, i);
    ELSIF i > 1 THEN
      EXECUTE format('CREATE TABLE %s () INHERITS (t)', part);
    END IF;
    EXECUTE format('ALTER TABLE %s SET (fillfactor = %s, autovacuum_enabled = off)',
                   part, 10 + below(91));
    EXECUTE format((ARRAY['CREATE UNIQUE INDEX ON %s (id)',
                          'CREATE UNIQUE INDEX ON %s (id DESC)',
                          'CREATE INDEX ON %s (part)',
                          'CREATE INDEX ON %s (id) WHERE id %% 2 = 0'])[1 + below(4)],
                   part);

    FOR stretch IN 1..below(4) LOOP
      width := (ARRAY[0, 20, 200, 1500])[1 + below(4)];
      size := below(150000 / (40 + width));
      EXECUTE format('INSERT INTO %s SELECT id, $1, repeat(''x'', below($2 + 1))
                      FROM generate_series($3 + 1, $3 + $4) id', part)
        USING i, width, next_id, size;
      next_id := next_id + size;
    END LOOP;
  END LOOP;

  FOR change IN 1..below(5) LOOP
    size := below(next_id);
    width := 2 + below(6);
    CASE below(6)
      WHEN 0 THEN DELETE FROM t WHERE id BETWEEN size AND size + next_id / 3;
      WHEN 1 THEN DELETE FROM t WHERE id % width = 0;
      WHEN 2 THEN UPDATE t SET pad = pad WHERE id % width = 1;
      WHEN 3 THEN UPDATE t SET pad = repeat('y', 300) WHERE id % (9 * width) = 1;
      WHEN 4 THEN ANALYZE t;
      WHEN 5 THEN UPDATE t SET id = -id WHERE id % width = 1;
    END CASE;
  END LOOP;
END $$;

-- Each is a query of ids, given n as $1 and a seed as $2.
CREATE TABLE samplers (name text, query text, frame text DEFAULT 'by_cost');
INSERT INTO samplers
  SELECT name || ', ' || frame, query, frame
  FROM (VALUES ('VITTER', 'SELECT id FROM t TABLESAMPLE VITTER($1)'),
               ('random order', 'SELECT id FROM t ORDER BY random() LIMIT $1')) s (name, query),
    unnest('{by_cost,key_range,index_entries}'::text[]) frame;
INSERT INTO samplers VALUES
  ('VITTER', 'SELECT id FROM t TABLESAMPLE VITTER($1) REPEATABLE ($2)'),
  ('reservoir_sample', 'SELECT unnest(reservoir_sample(id, $1, $2)) FROM t'),
  ('reservoir_sample_weighted',
   'SELECT unnest(reservoir_sample_weighted(id, 1 + length(pad), $1, $2)) FROM t'),
  ('reservoir_merge',
   'SELECT unnest(reservoir_merge(sample, population, $1, $2 ORDER BY part))
    FROM (SELECT part, reservoir_sample(id, $1, $2 ORDER BY ctid), count(*)
          FROM t GROUP BY part) s (part, sample, population)'),
  ('reservoir_rows',
   'SELECT id FROM reservoir_rows(NULL::t, ''TABLE t'', $1, $2)'),
  ('sample_series',
   'SELECT ids[sample_series(1, cardinality(ids), $1, $2)]
    FROM (SELECT array_agg(id) AS ids FROM t) s');

CREATE TABLE outcomes (name text, n int, population int, sized boolean,
  members boolean, different boolean, ordered boolean, repeats boolean,
  indexed boolean, outcome text);

CREATE PROCEDURE seed_generators(round int) LANGUAGE sql AS $$
  SELECT setseed(round / 1000.0), set_config('vitter_tsm.debug_seed', round::text, true)
$$;

CREATE PROCEDURE try_samplers(round int) LANGUAGE plpgsql AS $$
DECLARE
  everything int[] := ARRAY(SELECT id FROM t);
  population int := cardinality(everything);
  sampler samplers;
  n int;
  ids int[];
  again int[];
  entries numeric;
  outcome text;
BEGIN
  FOREACH n IN ARRAY ARRAY[below(5), below(60), below(population * 6 / 5)] LOOP
    FOR sampler IN TABLE samplers LOOP
      PERFORM set_config('vitter_tsm.debug_frame', sampler.frame, true);
      CALL seed_generators(round);
      EXECUTE format('SELECT ARRAY(%s)', sampler.query) INTO ids USING n, round;
      entries := entries_read('t');
      CALL seed_generators(round);
      EXECUTE format('SELECT ARRAY(%s)', sampler.query) INTO again USING n, round;
      entries := entries_read('t') - entries;
      CALL seed_generators(round);
      outcome := CASE WHEN sampler.name ~ 'random order'
                      THEN outcome_of(replace(sampler.query, '$1', n::text)) END;

      INSERT INTO outcomes SELECT sampler.name, n, population,
        cardinality(ids) = least(n, population),
        count(*) = cardinality(ids),
        count(DISTINCT id) = count(*),
        ids = coalesce(array_agg(id ORDER BY place), '{}'),
        ids = again, entries > 10, outcome
      FROM unnest(ids) id
        JOIN unnest(everything) WITH ORDINALITY AS plain (id, place) USING (id);
    END LOOP;
  END LOOP;
END $$;

-- Separate transactions, so that dead rows are pruned between the steps.
\set ECHO none
SET client_min_messages = warning;
SELECT format('SET seed = %s', round / 100.0), 'CALL build_table()',
  CASE WHEN round % 3 = 0 THEN 'VACUUM t' END,
  format('CALL try_samplers(%s)', round), 'DROP TABLE t CASCADE'
FROM generate_series(1, 40) round \gexec
\set ECHO all

-- Random order is not in order, which shows that the check can fail.
SELECT name, count(*) AS cases, bool_and(sized) AS sized,
       bool_and(members) AS members, bool_and(different) AS different,
       bool_and(ordered) AS ordered, bool_and(repeats) AS repeats
FROM outcomes GROUP BY name ORDER BY name COLLATE "C";

-- The indexes serve, and Random Order answers, in a good part of the cases.
SELECT name, avg(indexed::int) > 0.15 AS indexed
FROM outcomes WHERE name ~ 'key_range|index_entries' GROUP BY name ORDER BY name COLLATE "C";
SELECT name, avg((outcome = 'answered')::int) > 0.15 AS answered
FROM outcomes WHERE name ~ 'random order, (key|index)' GROUP BY name ORDER BY name COLLATE "C";
SELECT avg((outcome = 'gave up')::int) > 0.15 AS gave_up
FROM outcomes WHERE name = 'random order, by_cost';

-- The cases reach the corners.
SELECT bool_or(population = 0) AS empty, bool_or(n = 0) AS none,
       bool_or(n > population AND population > 0) AS all_rows,
       bool_or(n > 0 AND population > 1000 * n) AS probed
FROM outcomes;

DROP TABLE samplers, outcomes;
DROP ROUTINE below, build_table, seed_generators, try_samplers;
