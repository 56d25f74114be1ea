-- The extension, and the helpers that the other tests share.
CREATE EXTENSION vitter_tsm;

-- The chance that a chi-square variable is at least this large.
CREATE FUNCTION chi_square_tail(statistic float8, df int)
RETURNS float8 LANGUAGE plpgsql STRICT AS $$
DECLARE
  half float8 := statistic / 2;
  shape float8 := df / 2.0;
  log_term float8;
  lower_tail float8 := 0;
BEGIN
  IF half = 0 THEN RETURN 1; END IF;
  IF half > 2 * df + 100 THEN RETURN 0; END IF;

  -- The series for the incomplete gamma function, from its first term:
  -- half^(df/2) e^-half / Gamma(df/2 + 1).
  log_term := shape * ln(half) - half - (df % 2) * ln(pi()) / 2
    - (SELECT sum(ln(k / 2.0::float8)) FROM generate_series(df, 1, -2) k);
  WHILE shape < half OR log_term > -40 LOOP
    lower_tail := lower_tail + exp(greatest(log_term, -700));
    shape := shape + 1;
    log_term := log_term + ln(half / shape);
  END LOOP;
  RETURN greatest(1 - lower_tail, 0);
END $$;

-- Pearson's test of observed counts against cell probabilities (or weights in
-- proportion to them).  List every cell, the empty ones too.
CREATE FUNCTION chi_square_p(observed bigint[], weights float8[])
RETURNS float8 LANGUAGE plpgsql STRICT AS $$
DECLARE
  df int := cardinality(observed) - 1;
  total float8 := (SELECT sum(o) FROM unnest(observed) o);
  weight float8 := (SELECT sum(w) FROM unnest(weights) w);
BEGIN
  ASSERT df >= 1 AND cardinality(weights) = df + 1, 'cells do not match';
  ASSERT array_position(observed, NULL) IS NULL, 'a count is missing';
  ASSERT (SELECT min(w) FROM unnest(weights) w) * total / weight >= 5,
    'too few trials';
  RETURN (SELECT chi_square_tail(sum((o - total * w / weight) ^ 2 / (total * w / weight)), df)
          FROM unnest(observed, weights) AS cell(o, w));
END $$;

-- Every statistical test fails at this one level.
CREATE FUNCTION fits(observed bigint[], weights float8[])
RETURNS boolean LANGUAGE sql AS 'SELECT chi_square_p(observed, weights) >= 1e-6';

-- Published values: chi-square of 4 on 1 degree of freedom has p = 0.0455,
-- 6 on 2 has p = 0.0498, and 25 on 1 has p = 5.73e-7.
SELECT round(chi_square_p('{60,40}', '{1,1}')::numeric, 4) AS one,
       round(chi_square_p('{120,90,90}', '{1,1,1}')::numeric, 4) AS two,
       round(chi_square_p('{75,25}', '{1,1}')::numeric, 9) AS tail,
       fits('{74,26}', '{1,1}') AS just_fits, fits('{75,25}', '{1,1}');

-- The top node of a query's plan, as JSON.  With ANALYZE the query is run.
CREATE FUNCTION plan_of(query text, options text DEFAULT 'COSTS')
RETURNS jsonb LANGUAGE plpgsql AS $$
DECLARE
  plan jsonb;
BEGIN
  EXECUTE format('EXPLAIN (FORMAT JSON, %s) %s', options, query) INTO plan;
  RETURN plan -> 0 -> 'Plan';
END $$;

-- Does any node of the plan have these properties?
CREATE FUNCTION plan_has(query text, properties jsonb)
RETURNS boolean LANGUAGE sql AS $$
  SELECT bool_or(node @> properties)
  FROM jsonb_path_query(plan_of(query), 'strict $.**') node
$$;

-- How Random Order fared in a plan that was run.  The ordinary plan's rows would
-- pass any test of its result, so such a test shows this too.
CREATE FUNCTION outcome_in(plan jsonb) RETURNS text LANGUAGE sql AS $$
  SELECT CASE WHEN count(*) = 0 THEN 'not planned'
              WHEN bool_or(node ? 'Stands Aside') THEN 'stood aside'
              WHEN bool_or(node -> 'Fallbacks' > '0') THEN 'gave up'
              WHEN bool_and(node -> 'Slots Probed' > '0') THEN 'answered'
              ELSE 'probed nothing' END
  FROM jsonb_path_query(plan,
    'strict $.** ? (@."Custom Plan Provider" == "Random Order")') node
$$;

CREATE FUNCTION outcome_of(query text) RETURNS text LANGUAGE sql AS $$
  SELECT outcome_in(plan_of(query, 'ANALYZE, TIMING OFF'))
$$;

-- The frames that served anywhere in a plan that was run, and in a query's run.
CREATE FUNCTION frames_in(plan jsonb) RETURNS text LANGUAGE sql AS $$
  SELECT string_agg(DISTINCT frame #>> '{}', ', ')
  FROM jsonb_path_query(plan, 'strict $.**.Frame[*]') frame
$$;

CREATE FUNCTION frames_used(query text) RETURNS text LANGUAGE sql AS $$
  SELECT frames_in(plan_of(query, 'ANALYZE, TIMING OFF'))
$$;

-- What the Stable Scans did in a plan that was run, and in a query's run.
CREATE FUNCTION stable_ways_in(plan jsonb) RETURNS text LANGUAGE sql AS $$
  SELECT CASE WHEN count(*) = 0 THEN 'not planned' ELSE concat_ws(', ',
    CASE WHEN bool_or(node -> 'Keys Looked Up' > '0') THEN 'lookups' END,
    CASE WHEN bool_or(node -> 'Index Passes' > '0') THEN 'pass' END,
    CASE WHEN bool_or(node -> 'Fallbacks' > '0') THEN 'fallback' END) END
  FROM jsonb_path_query(plan,
    'strict $.** ? (@."Custom Plan Provider" == "Stable Scan")') node
$$;

CREATE FUNCTION stable_ways(query text) RETURNS text LANGUAGE sql AS $$
  SELECT stable_ways_in(plan_of(query, 'ANALYZE, TIMING OFF'))
$$;

-- The same query for PostgreSQL's own plan.
CREATE FUNCTION plus_zero(query text) RETURNS text LANGUAGE sql AS $$
  SELECT regexp_replace(query, 'stable_random\((?:[^()]|\([^()]*\))*\)', '(\& + 0)', 'g')
$$;

-- A query's rows in the order in which they come.
CREATE FUNCTION rows_in_order(query text) RETURNS text[] LANGUAGE plpgsql AS $$
DECLARE
  result text[] := '{}';
  next record;
BEGIN
  FOR next IN EXECUTE query LOOP
    result := result || next::text;
  END LOOP;
  RETURN result;
END $$;

-- A query's rows, and the outcome of the very run that gave them.
CREATE FUNCTION with_outcome(query text) RETURNS TABLE (result json, outcome text)
LANGUAGE plpgsql AS $$
BEGIN
  outcome := outcome_of(format(
    'CREATE TEMPORARY TABLE rows_of_run AS SELECT to_json(q.*) FROM (%s) q', query));

  -- Through text, since a TOAST pointer would not outlast its table.
  RETURN QUERY EXECUTE 'SELECT to_json::text::json, $1 FROM rows_of_run' USING outcome;
  DROP TABLE rows_of_run;
END $$;

-- The entries that have been read in the indexes of a table and its children.
-- Compare two readings within one transaction.
CREATE FUNCTION entries_read(tab regclass) RETURNS numeric LANGUAGE sql AS $$
  SELECT coalesce(sum(pg_stat_get_xact_tuples_returned(indexrelid)), 0)
  FROM pg_index WHERE indrelid = tab OR indrelid IN
    (SELECT inhrelid FROM pg_inherits WHERE inhparent = tab)
$$;

-- Does a frame other than the heap serve a sample?  Finding the ends of a range
-- reads two entries.
CREATE FUNCTION reads_index(tab regclass, query text) RETURNS boolean
LANGUAGE plpgsql AS $$
DECLARE
  before numeric := entries_read(tab);
BEGIN
  EXECUTE query;
  RETURN entries_read(tab) - before > 2;
END $$;

-- The page accesses that running a query takes.
CREATE FUNCTION buffers_of(query text) RETURNS bigint LANGUAGE sql AS $$
  SELECT (plan ->> 'Shared Hit Blocks')::bigint
    + (plan ->> 'Shared Read Blocks')::bigint
  FROM plan_of(query, 'ANALYZE, BUFFERS, TIMING OFF') plan
$$;

CREATE FUNCTION pages_of(tab regclass) RETURNS bigint LANGUAGE sql AS $$
  SELECT pg_relation_size(tab) / current_setting('block_size')::int
$$;

-- Runs a query many times, and tests that it gives each subset of size n of the
-- numbers from 1 to population equally often, and never anything else.  $1 is
-- the number of the trial.
CREATE FUNCTION subsets_are_uniform(query text, population int, n int, trials int)
RETURNS boolean LANGUAGE plpgsql AS $$
DECLARE
  seen bigint[] := array_fill(0, ARRAY[1 << population], ARRAY[0]);
  subset int;
  size int;
  member int;
BEGIN
  FOR trial IN 1..trials LOOP
    subset := 0;
    size := 0;
    FOR member IN EXECUTE query USING trial LOOP
      subset := subset | (1 << (member - 1));
      size := size + 1;
    END LOOP;
    IF size <> n OR bit_count(subset::bit(32)) <> n THEN RETURN false; END IF;
    seen[subset] := seen[subset] + 1;
  END LOOP;
  RETURN (SELECT fits(array_agg(seen[s]), array_agg(1::float8))
          FROM generate_series(0, (1 << population) - 1) s
          WHERE bit_count(s::bit(32)) = n);
END $$;
