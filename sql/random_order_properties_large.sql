-- Random schemas, queries and settings: Random Order against the ordinary plan.
LOAD 'vitter_tsm';
SET jit = off;
SET client_min_messages = warning;
CREATE SCHEMA generator;
SET search_path = generator, public;

\getenv source PG_ABS_SRCDIR
\set generator :source '/t/generator.sql'
\set ECHO none
\i :generator
\set ECHO all

-- A query of one array, of picks that are each marked with their turn.  It has
-- the parameters $1, a number, and $2, the limit.
CREATE FUNCTION any_query() RETURNS text LANGUAGE plpgsql AS $f$
DECLARE
  pick text := any_pick(one_of('0', '0', '1', '1', '1', '2', '2', '3')::int);
  turns text := $$(SELECT *, $2 AS n FROM unnest('{1,2,2,0,4}'::int[])
                   WITH ORDINALITY o (given, turn) OFFSET 0) o$$;
  place text := one_of('once', 'once', 'once', 'CTE', 'joined', 'lateral', 'lateral', 'subplan');
  correlated boolean := place IN ('lateral', 'subplan');
BEGIN
  pick := replace(pick, '?', CASE WHEN correlated THEN 'o.given' ELSE '$1' END);
  pick := replace(pick, '{n}', CASE WHEN correlated THEN one_of('o.n', '$2') ELSE '$2' END);
  RETURN any_with()
    || format(CASE place
      WHEN 'once' THEN $$SELECT array_agg('0' || pick) FROM (%s) p$$
      WHEN 'CTE' THEN $$, p AS MATERIALIZED (%s) SELECT array_agg('0' || pick) FROM p$$
      WHEN 'subplan' THEN
        'SELECT array_agg(turn || pick) FROM (SELECT turn,
           unnest(ARRAY(SELECT pick FROM (%s) p)) AS pick FROM %s) s'
      WHEN 'lateral' THEN 'SELECT array_agg(turn || pick) FROM %2$s, LATERAL (%1$s) p'
      ELSE 'SELECT array_agg(turn || pick) FROM %2$s, (%1$s) p' END, pick, turns);
END $f$;

-- Once seeded, "on" must also give the very rows of "off", in their order.
CREATE FUNCTION compare(query text, settings text, given int, n int,
  OUT fault text, OUT attempted boolean, OUT fell_back boolean)
LANGUAGE plpgsql AS $$
DECLARE
  run text := format('EXECUTE picks(%s, %s)', given, n);
  population text[];
  sample text[];
  usual text[];
  seeded text[];
  plan jsonb;
BEGIN
  EXECUTE 'PREPARE picks(int, bigint) AS ' || query;
  SET LOCAL vitter_tsm.random_order = off;
  EXECUTE format('EXECUTE picks(%s, 1000000)', given) INTO population;

  -- The exception at the end undoes the settings.
  BEGIN
    EXECUTE settings || 'DEALLOCATE picks; PREPARE picks(int, bigint) AS ' || query;
    PERFORM setseed(0);
    EXECUTE run INTO usual;

    SET vitter_tsm.random_order = on;
    EXECUTE 'DEALLOCATE picks; PREPARE picks(int, bigint) AS ' || query;
    PERFORM setseed(0);
    EXECUTE run INTO seeded;

    SET vitter_tsm.random_order = always;
    EXECUTE 'DEALLOCATE picks; PREPARE picks(int, bigint) AS ' || query;
    PERFORM setseed(0);
    EXECUTE run INTO sample;
    PERFORM setseed(0);
    plan := plan_of(run, 'ANALYZE, VERBOSE, TIMING OFF');
    RAISE SQLSTATE 'UNDO0';
  EXCEPTION
    WHEN SQLSTATE 'UNDO0' THEN
      fault := coalesce(fault_of(sample, population, n),
                        CASE WHEN seeded IS DISTINCT FROM usual THEN 'seed' END);
    WHEN OTHERS THEN fault := SQLERRM;
  END;
  DEALLOCATE picks;
  attempted := plan @? 'strict $.**."Rows Matched" ? (@ > 0)';
  fell_back := plan @? 'strict $.**.Fallbacks ? (@ > 0)';
END $$;

CREATE TABLE trials (seed int, query text, settings text, given int, n int,
                     fault text, attempted boolean, fell_back boolean);

-- A schema and its queries depend on the seed alone.
CREATE PROCEDURE explore(first_seed int, last_seed int, queries int)
LANGUAGE plpgsql AS $$
BEGIN
  FOR seed IN first_seed..last_seed LOOP
    DROP TABLE IF EXISTS t0, t1, t2 CASCADE;
    PERFORM setseed(1.0 / seed);
    CALL build_table('t0');
    CALL build_table('t1');
    CALL build_table('t2');
    COMMIT;
    INSERT INTO trials
    WITH cases AS MATERIALIZED (
      SELECT any_query() AS query, any_settings() AS settings, below(5) AS given,
             one_of('1', '2', '5', '20', '1000')::int AS n
      FROM generate_series(1, queries) ORDER BY 1)
    SELECT seed, * FROM cases, compare(query, settings, given, n);
    COMMIT;
  END LOOP;
END $$;

CALL explore(1, 10, 50);
SELECT * FROM trials WHERE fault IS NOT NULL;

-- Both sides of giving up were reached, in each kind of query.
SELECT kind, avg((attempted AND NOT fell_back)::int) > 0.1 AS finished,
       avg(fell_back::int) > 0.04 AS gave_up
FROM trials JOIN (VALUES
  ('all', ''), ('joins', 'JOIN \w+ r1'), ('groups', 'GROUP BY r0'),
  ('subqueries', 'IN \(SELECT'), ('rescans', 'o\.given'), ('windows', 'row_number'),
  ('generic plans', 'generic')) kinds (kind, pattern) ON query || settings ~ pattern
GROUP BY kind ORDER BY kind;

-- The comparison catches queries that go wrong under one value of the setting.
CREATE TABLE planted AS SELECT generate_series(1, 9) AS id;
SELECT mode, c.fault
FROM (VALUES ('always', 'id', '$2'), ('always', 'id', '$2 - 1'), ('always', '1', '$2'),
             ('always', '-id', '$2'), ('on', '10 - id', '$2')) faults (mode, pick, n),
  format('CASE current_setting(''vitter_tsm.random_order'') WHEN %L THEN', mode) test,
  compare(format('SELECT array_agg(''0'' || pick) FROM (
                    SELECT %s %s ELSE id END AS pick FROM planted
                    ORDER BY random() LIMIT %1$s %3$s ELSE $2 END) p', test, pick, n),
          'SET vitter_tsm.debug_frame = heap;', 0, 3) c;

DROP SCHEMA generator CASCADE;
