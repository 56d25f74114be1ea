-- Generated queries on generated tables give the rows that they give with "+ 0".
-- STABLE_QUERIES=20000 in the environment tries more.
\set queries 700
\getenv queries STABLE_QUERIES
CREATE SCHEMA generated;
SET search_path = generated, public;
SET max_parallel_workers_per_gather = 0;
SET jit = off;
LOAD 'vitter_tsm';
SELECT setseed(0);

CREATE FUNCTION one_of(VARIADIC choices anyarray) RETURNS anyelement LANGUAGE sql AS $$
  SELECT choices[1 + floor(random() * cardinality(choices))]
$$;

-- Each kind of key, in each layout.  The column n tells the rows apart.
CREATE TABLE tables AS
SELECT 't' || row_number() OVER () AS name, *
FROM (VALUES
  ('int', 'n'),
  ('int', 'CASE WHEN n % 9 > 0 THEN n / 5 - 100 END'),
  ('int', 'CASE WHEN n % 2 = 0 THEN 7 ELSE n * 3 END'),
  ('smallint', 'CASE WHEN n < 600 THEN n - 32769 ELSE 33367 - n END'),
  ('bigint', 'CASE n WHEN 1 THEN 9223372036854775807 WHEN 2 THEN -9223372036854775807 - 1 ELSE n END'),
  ('bigint', 'n % 4 * 1000000000000 + n / 3'),
  ('bigint', 'nullif(hashint8extended(n, 0), hashint8extended(5, 0))')) keys (type, key),
  unnest('{plain,hash,range,inherited}'::text[]) layout;

CREATE ROLE regress_generated_reader;
DO $$
DECLARE
  t record;
BEGIN
  FOR t IN SELECT * FROM tables LOOP
    EXECUTE format('CREATE TABLE %I (id %s, n int, v int, pad text) %s', t.name, t.type,
      CASE t.layout WHEN 'hash' THEN 'PARTITION BY HASH (id)' WHEN 'range' THEN 'PARTITION BY RANGE (n)' END);
    IF t.layout <> 'plain' THEN
      -- The second child has its columns elsewhere.
      EXECUTE format('CREATE TABLE %1$I_a (LIKE %1$I);
        CREATE TABLE %1$I_b (gone int, pad text, v int, n int, id %2$s);
        ALTER TABLE %1$I_b DROP gone;' || CASE t.layout
        WHEN 'hash' THEN 'ALTER TABLE %1$I ATTACH PARTITION %1$I_a FOR VALUES WITH (MODULUS 2, REMAINDER 0);
          ALTER TABLE %1$I ATTACH PARTITION %1$I_b FOR VALUES WITH (MODULUS 2, REMAINDER 1)'
        WHEN 'range' THEN 'ALTER TABLE %1$I ATTACH PARTITION %1$I_a FOR VALUES FROM (0) TO (400);
          ALTER TABLE %1$I ATTACH PARTITION %1$I_b DEFAULT'
        ELSE 'ALTER TABLE %1$I_a INHERIT %1$I; ALTER TABLE %1$I_b INHERIT %1$I;
          INSERT INTO %1$I_a VALUES (7, 2001, 1), (NULL, 2002, 2);
          INSERT INTO %1$I_b (id, n, v) SELECT i, 3000 + i, i %% 10 FROM generate_series(1, 200) i;
          CREATE INDEX ON %1$I_b (id)' END, t.name, t.type);
    END IF;
    EXECUTE format('INSERT INTO %I SELECT %s, n, n * 7 %% 10, repeat($x$x$x$, n %% 200)
                    FROM generate_series(1, 1200) n ORDER BY %s', t.name, t.key, one_of('n'::text, 'random()'));
    EXECUTE format('CREATE INDEX ON %I %s', t.name,
      one_of('(id)'::text, '(id DESC)', '(id NULLS FIRST, v)', '(id) INCLUDE (n, v)'));
    EXECUTE format(one_of('ANALYZE %1$I; CREATE INDEX ON %1$I (v)'::text, 'ANALYZE %I', 'SELECT'), t.name);

    -- Dead rows, and versions both in and out of HOT chains.
    EXECUTE format('DELETE FROM %1$I WHERE n %% 11 = 0;
      UPDATE %1$I SET pad = NULL WHERE n %% 5 = 0;
      ALTER TABLE %1$I ENABLE ROW LEVEL SECURITY;
      CREATE POLICY most ON %1$I USING (n %% 4 <> 1);
      GRANT ALL ON %1$I TO regress_generated_reader', t.name);
  END LOOP;
END $$;
GRANT USAGE ON SCHEMA generated TO regress_generated_reader;

-- $1 is the seed, $2 and $3 are bounds, and $4 is a limit.
CREATE FUNCTION generate(tab text) RETURNS text LANGUAGE plpgsql AS $$
DECLARE
  shape text := one_of('plain'::text, 'plain', 'joined', 'locked', 'rescanned', 'values');
  call text := CASE shape WHEN 'rescanned' THEN 'stable_random(t.id, $1 + o.i / 2)'
                          ELSE 'stable_random(t.id, $1)' END;
  source text := tab || ' t' || CASE shape WHEN 'joined'
    THEN one_of(' JOIN'::text, ' LEFT JOIN') || ' t1 other ON other.n = t.n + 1 AND other.v < 3' ELSE '' END;
  filter text := one_of('true'::text, 'true', 'v < 7', 'v = 3', 'v + 0 > 9', 'n > 1000',
    'id IS NULL', 'n % 50 = 0', 'v NOT IN (SELECT n FROM t1 WHERE n < 4)');
  bounds text := replace(one_of('true'::text, '@ < $3', '@ > $2', '@ BETWEEN $2 AND $3',
    '(@, t.n) > ($2, 9)', '$3 >= @ AND @ < 0.7'), '@', call);
  query text := format('SELECT %s FROM %s WHERE %s AND %s',
    CASE shape WHEN 'values' THEN call ELSE one_of('t.n, t.id'::text, 't.*', 't.ctid, t.n') END,
    source, regexp_replace(filter, '^(?=[vni])', 't.'), bounds);
BEGIN
  IF shape = 'rescanned' THEN query := query || ' AND t.v <> o.i'; END IF;
  query := query || CASE WHEN shape = 'values' THEN ' ORDER BY 1'
    WHEN bounds <> 'true' AND random() < 0.3 THEN ' ORDER BY t.n'
    ELSE format(' ORDER BY %s, t.n', call) END
    || one_of(''::text, ' LIMIT $4', ' LIMIT $4', ' LIMIT $4 OFFSET 30');
  RETURN CASE shape
    WHEN 'locked' THEN query || ' FOR UPDATE'
    WHEN 'rescanned' THEN format('SELECT * FROM generate_series(1, 3) o (i), LATERAL (%s) q', query)
    ELSE query END;
END $$;

-- The rows that a scroll cursor gives as it wanders.
CREATE FUNCTION wander(query text) RETURNS text[] LANGUAGE plpgsql AS $$
DECLARE
  rows refcursor;
  next record;
  result text[];
  step int;
BEGIN
  OPEN rows SCROLL FOR EXECUTE query;
  FOREACH step IN ARRAY '{1,3,-2,15,-9,-50,2,60,-1,5000,-1,-3}'::int[] LOOP
    FETCH RELATIVE step FROM rows INTO next;
    result := result || next::text;
  END LOOP;
  CLOSE rows;
  RETURN result;
END $$;

CREATE FUNCTION try(tab text, OUT query text, OUT run text, OUT ways text, OUT same boolean)
LANGUAGE plpgsql SET role = none SET plan_cache_mode = force_generic_plan AS $$
DECLARE
  low float8 := one_of(0::float8, random() / 50, random(), 0.99::float8);
  arguments text[] := ARRAY[floor(random() * 1000), low, low + one_of(0.002, 0.02, 0.3),
                            one_of(1, 5, 40, 2000)];
  fast text;
  reference text;
BEGIN
  query := generate(tab);
  run := one_of('literal'::text, 'generic', CASE WHEN query ~ 'UPDATE' THEN 'literal' ELSE 'scroll' END);
  PERFORM set_config('work_mem', one_of('64kB'::text, '4MB'), true),
    set_config('vitter_tsm.debug_ordinary_pages', one_of(0, 1, 60, 200, 600, 1000000)::text, true),
    set_config('role', one_of('none'::text, 'regress_generated_reader'), true);
  IF run = 'generic' THEN
    EXECUTE 'PREPARE fast (bigint, float8, float8, int) AS ' || query;
    EXECUTE 'PREPARE reference (bigint, float8, float8, int) AS ' || plus_zero(query);
    fast := format('EXECUTE fast (%s)', array_to_string(arguments, ', '));
    reference := replace(fast, 'fast', 'reference');
  ELSE
    fast := format(regexp_replace(replace(query, '%', '%%'), '\$(\d)', '%\1$s', 'g'), VARIADIC arguments);
    reference := plus_zero(fast);
  END IF;
  same := CASE run WHEN 'scroll' THEN wander(fast) = wander(reference)
                   ELSE rows_in_order(fast) = rows_in_order(reference) END;
  ways := stable_ways(fast);
  query := concat_ws(' -- ', query, arguments, current_user, current_setting('work_mem'),
                     current_setting('vitter_tsm.debug_ordinary_pages'));
  IF run = 'generic' THEN DEALLOCATE fast; DEALLOCATE reference; END IF;
END $$;

CREATE TABLE trials AS
SELECT try.* FROM generate_series(1, :queries) i, try('t' || i % (SELECT count(*) FROM tables) + 1);

SELECT run, ways, query FROM trials WHERE same IS NOT TRUE LIMIT 10;

-- Each way of running them met each thing that the node can do.
SELECT run, count(*) FILTER (WHERE ways = 'lookups') > 5 AS lookups,
       count(*) FILTER (WHERE ways = 'pass') > 5 AS pass,
       count(*) FILTER (WHERE ways = 'fallback') > 5 AS fallback_at_once,
       count(*) FILTER (WHERE ways ~ ', fallback') > 5 AS fallback_later,
       count(*) FILTER (WHERE ways <> 'not planned') > count(*) * 0.7 AS mostly_planned
FROM trials GROUP BY run ORDER BY run;

SET client_min_messages = warning;
DROP SCHEMA generated CASCADE;
DROP ROLE regress_generated_reader;
