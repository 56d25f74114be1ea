-- Every subset is as likely as it should be.  Each test is also run on samples
-- with a planted bias, which it must reject.
SET jit = off;
SET work_mem = '64MB';

-- Samples of the values 1 to population are recorded as bit masks.
CREATE FUNCTION mask(sample int[]) RETURNS int LANGUAGE sql IMMUTABLE
AS 'SELECT sum(1 << (v - 1))::int FROM unnest(sample) v';

-- The chance that successive draws in proportion to weight give each subset
CREATE FUNCTION subsets(weights numeric[], n int)
RETURNS TABLE (mask int, chance float8) LANGUAGE sql AS $$
  WITH RECURSIVE item(bit, weight) AS (
    SELECT 1 << (i::int - 1), w FROM unnest(weights) WITH ORDINALITY u(w, i)
  ), drawn(mask, size, chance) AS (
    SELECT 0, 0, 1::numeric
    UNION ALL
    SELECT mask | bit, size + 1,
           round(chance * weight / (SELECT sum(weight) FROM item WHERE bit & mask = 0), 30)
    FROM drawn, item WHERE bit & mask = 0 AND size < n)
  SELECT mask, sum(chance)::float8 FROM drawn WHERE size = n AND chance > 0
  GROUP BY mask $$;
-- {1,2} is 1/6 x 2/5 + 2/6 x 1/4, and so on.
SELECT mask::bit(3), round(chance * 60) AS sixtieths FROM subsets('{1,2,3}', 2) ORDER BY 1;

-- Whether a query's samples have those chances.  An impossible one fails it.
CREATE FUNCTION drawn_as(weights numeric[], n int, query text) RETURNS bool
LANGUAGE plpgsql AS $$
DECLARE
  result bool;
BEGIN
  EXECUTE format(
    'SELECT CASE WHEN every(chance IS NOT NULL)
            THEN fits(array_agg(coalesce(times, 0)), array_agg(chance)) ELSE false END
     FROM (SELECT mask(sample), sum(times)::bigint AS times
           FROM (SELECT sample, count(*) AS times FROM (%s) q(sample) GROUP BY 1) q
           GROUP BY 1) observed
     FULL JOIN subsets($1, $2) USING (mask)', query)
  INTO result USING weights, n;
  RETURN result;
END $$;
CREATE FUNCTION uniform(population int, n int, query text) RETURNS bool
LANGUAGE sql AS 'SELECT drawn_as(array_fill(1, ARRAY[population]), n, query)';

-- Seven values in each trial, in parts of one, two and four.  The table is not
-- analyzed, so that the planner expects few groups and aggregates each
-- partition on its own when allowed to.
CREATE TEMP TABLE trials (trial int, part int, v int) PARTITION BY LIST (part);
CREATE TEMP TABLE part_1 PARTITION OF trials FOR VALUES IN (1);
CREATE TEMP TABLE part_2 PARTITION OF trials FOR VALUES IN (2);
CREATE TEMP TABLE part_3 PARTITION OF trials FOR VALUES IN (3);
INSERT INTO trials
SELECT trial, width_bucket(v, '{1,2,4}'::int[]), v
FROM generate_series(1, 8000) trial, generate_series(1, 7) v;

--
-- reservoir_sample.  Planted: in one trial of five the last row is lost.
--
SELECT n, uniform(7, n, format(query, n, 'true')),
       uniform(7, n, format(query, n, 'v < 7 OR trial % 5 > 0')) AS planted
FROM unnest('{1,3,5}'::int[]) n,
     concat('SELECT reservoir_sample(v, %s, 1) FROM trials WHERE %s GROUP BY trial') query;

-- Past 22 n rows Algorithm Z takes over.  Which sixths of 300 rows are the two
-- from?  Planted: the stream ends 20 rows early.
CREATE FUNCTION sixths_fit(query text) RETURNS bool LANGUAGE plpgsql AS $$
DECLARE
  result bool;
BEGIN
  EXECUTE format(
    'SELECT fits(array_agg(coalesce(times, 0)),
                 array_agg(CASE WHEN a = b THEN 50 * 49 / 2 ELSE 50 * 50 END))
     FROM (SELECT s[1] / 50 AS a, s[2] / 50 AS b, count(*) AS times
           FROM (%s) q(s) GROUP BY 1, 2) observed
     RIGHT JOIN (SELECT a, b FROM generate_series(0, 5) a, generate_series(a, 5) b) cell
     USING (a, b)', query)
  INTO result;
  RETURN result;
END $$;
SELECT label, sixths_fit(format(query, 299)) AS uniform,
       sixths_fit(format(query, 279)) AS planted
FROM (VALUES
  ('reservoir_sample',
   'SELECT (SELECT reservoir_sample(v, 2, seed) FROM (SELECT generate_series(0, %s)) t(v))
    FROM generate_series(1, 3000) seed'),
  ('equal weights',
   'SELECT (SELECT reservoir_sample_weighted(v, 1e308, 2, seed)
            FROM (SELECT generate_series(0, %s)) t(v))
    FROM generate_series(1, 3000) seed'),
  ('reservoir_rows',
   'SELECT ARRAY(SELECT * FROM reservoir_rows(''SELECT generate_series(0, %s)'', 2, seed) r(v int))
    FROM generate_series(1, 3000) seed')) t(label, query);

--
-- reservoir_rows.  Planted: in one trial of three the last row is lost.
--
SELECT uniform(6, 3, format(query, '6')),
       uniform(6, 3, format(query, '5 + (seed % 3 > 0)::int')) AS planted
FROM concat($$SELECT ARRAY(SELECT * FROM reservoir_rows(
                'SELECT generate_series(1, ' || %s || ')', 3, seed) r(v int))
              FROM generate_series(1, 3000) seed$$) query;

--
-- The combine step.  The real aggregate is either seeded or parallel, so these
-- join its seeded transition function to its combine function.  The seed
-- differs between parts: it would be an error unless each is sampled alone.
--
CREATE AGGREGATE combined(anynonarray, bigint, bigint) (
  SFUNC = reservoir_sample_transfn, STYPE = internal,
  FINALFUNC = reservoir_finalfn, FINALFUNC_EXTRA,
  SERIALFUNC = reservoir_serialize, DESERIALFUNC = reservoir_deserialize,
  COMBINEFUNC = reservoir_combine);
CREATE AGGREGATE combined(anynonarray, float8, bigint, bigint) (
  SFUNC = reservoir_weighted_transfn, STYPE = internal,
  FINALFUNC = reservoir_finalfn, FINALFUNC_EXTRA,
  SERIALFUNC = reservoir_serialize, DESERIALFUNC = reservoir_deserialize,
  COMBINEFUNC = reservoir_weighted_combine);
SET enable_partitionwise_aggregate = on;
SELECT n, uniform(7, n, format(
  'SELECT combined(v, %s, part) FROM trials GROUP BY trial', n))
FROM unnest('{1,2,3,5}'::int[]) n;
SELECT drawn_as('{1,2,3,4,5,6,7}', 3,
  'SELECT combined(v, v, 3, part) FROM trials GROUP BY trial') AS weighted;
RESET enable_partitionwise_aggregate;

-- Planted: a coin for each slot, between {1,2,3} and {4,5,6}.  Every row has
-- the right chance, so a test of rows passes; the test of subsets does not.
CREATE TEMP VIEW by_coins AS
SELECT reservoir_sample(v, heads, 1) FILTER (WHERE v <= 3) ||
       reservoir_sample(v, 2 - heads, 2) FILTER (WHERE v BETWEEN 4 AND 6) AS sample
FROM trials, LATERAL (SELECT trial % 2 + trial / 2 % 2) coins(heads) GROUP BY trial;
SELECT uniform(6, 1, 'SELECT ARRAY[unnest(sample)] FROM by_coins') AS rows,
       uniform(6, 2, 'TABLE by_coins') AS subsets;

--
-- reservoir_merge, under the seed that sampled the parts.  Planted: a part's
-- population is taken to be the size of its sample.
--
CREATE TEMP TABLE parts AS
SELECT trial, part, reservoir_sample(v, 3, 1) AS sample, count(*) AS population
FROM trials GROUP BY trial, part ORDER BY trial, part;
SELECT n, direction, uniform(7, n, format(query, 'population', n, direction)),
       uniform(7, n, format(query, 'cardinality(sample)', n, direction)) AS planted
FROM (VALUES (1, 'ASC'), (2, 'DESC'), (3, 'ASC')) t(n, direction),
     concat('SELECT reservoir_merge(sample, %s, %s, 1 ORDER BY part %s)
             FROM parts GROUP BY trial') query;

-- Under one seed and one group key: sampled, merged, and merged again.
SELECT uniform(7, 2, $$
  SELECT reservoir_merge(sample, population, 2, 1 ORDER BY population DESC) FROM (
    SELECT trial, reservoir_merge(sample, population, 2, 1 ORDER BY population DESC), 6
    FROM (SELECT trial, reservoir_sample(v, 2, 1), 4 FROM part_3 GROUP BY trial
          UNION ALL
          SELECT trial, '{2,3}', 2 FROM part_1) first(trial, sample, population)
    GROUP BY trial
    UNION ALL
    SELECT trial, '{1}', 1 FROM part_1) second(trial, sample, population)
  GROUP BY trial $$) AS merged_again;

-- Populations near bigint's limit, one twice the other: of two values, 0, 1 or
-- 2 come from the larger as 1 to 4 to 4.  Planted: 2.5 times the other.
SELECT larger, fits(array_agg(times ORDER BY taken), '{1,4,4}')
FROM (SELECT larger, s[1] + s[2] AS taken, count(*) AS times
      FROM (SELECT larger, reservoir_merge(ARRAY[side, side], population, 2, 1) AS s
            FROM part_1, unnest('{4e18,5e18}'::numeric[]::bigint[]) larger,
                 LATERAL (VALUES (0, 2e18::bigint), (1, larger)) t(side, population)
            GROUP BY larger, trial) merged
      GROUP BY 1, 2) counted
GROUP BY larger ORDER BY larger;

--
-- reservoir_sample_weighted, at every scale.  Planted: the square roots of the
-- weights.
--
SELECT label, drawn_as(weights, n, format(query, weights, '', n)),
       drawn_as(weights, n, format(query, weights, 'sqrt', n)) AS planted
FROM (VALUES
  ('one draw', 1, '{1,2,3,4,5,6,7}'::numeric[]),
  ('falling', 3, '{9,6,5,0,3,2,1}'),
  ('tiny', 2, '{1e-300,2e-300,3e-300,4e-300,5e-300,6e-300,7e-300}'),
  ('subnormal', 2, '{5e-324,1e-323,1.5e-323,2e-323,2.5e-323,3e-323,3.5e-323}'),
  ('sum overflows', 2, '{3e307,5e307,7e307,9e307,11e307,13e307,17e307}'),
  ('mixed, huge win', 2, '{1e-300,1e300,2e-300,2e300,1,4e300,3e300}'),
  ('mixed, tiny too', 4, '{1e-300,1e300,2e-300,1,3e-300,4e-300,5e-300}')
) t(label, n, weights),
  concat('SELECT reservoir_sample_weighted(v, %2$s((%1$L::float8[])[v]), %3$s, 1)
          FROM trials GROUP BY trial') query;

--
-- Independence under one seed: all 7 x 7 pairs of two groups' picks are equally
-- likely.  Planted: one pair in ten picks alike.
--
CREATE FUNCTION independent(query text, OUT independent bool, OUT planted bool)
LANGUAGE plpgsql AS $$
BEGIN
  EXECUTE format(
    'WITH pair(nth, a, b) AS (SELECT row_number() OVER (), a[1], b[1] FROM (%s) q(a, b))
     SELECT fits(array_agg(times), array_agg(1)), fits(array_agg(biased), array_agg(1))
     FROM (SELECT count(*) FILTER (WHERE b = y) AS times,
                  count(*) FILTER (WHERE CASE nth %% 10 WHEN 0 THEN a ELSE b END = y) AS biased
           FROM generate_series(1, 7) x CROSS JOIN generate_series(1, 7) y
           LEFT JOIN pair ON a = x GROUP BY x, y) cell', query)
  INTO independent, planted;
END $$;
SELECT label, i.* FROM (VALUES
  ('neighbouring groups',
   'SELECT min(s) FILTER (WHERE trial % 2 = 0), min(s) FILTER (WHERE trial % 2 = 1)
    FROM (SELECT trial, reservoir_sample(v, 1, 1) s FROM trials GROUP BY trial) q
    GROUP BY (trial - 1) / 2'),
  ('grouping sets with equal keys',
   'SELECT min(s) FILTER (WHERE twin IS NULL), min(s) FILTER (WHERE trial IS NULL)
    FROM (SELECT trial, twin, reservoir_sample(v, 1, 1) s
          FROM (SELECT trial, trial + 0 AS twin, v FROM trials) t
          GROUP BY GROUPING SETS (trial, twin)) q
    GROUP BY coalesce(trial, twin)'),
  ('window partitions',
   'SELECT min(s) FILTER (WHERE trial % 2 = 0), min(s) FILTER (WHERE trial % 2 = 1)
    FROM (SELECT trial, reservoir_sample(v, 1, 1) OVER (PARTITION BY trial) s
          FROM trials) q
    GROUP BY (trial - 1) / 2'),
  ('window frames',
   'SELECT min(s) FILTER (WHERE trial % 2 = 0), min(s) FILTER (WHERE trial % 2 = 1)
    FROM (SELECT trial, reservoir_sample(v, 1, 1) OVER (ORDER BY trial RANGE CURRENT ROW) s
          FROM trials) q
    GROUP BY (trial - 1) / 2'),
  ('different functions',
   'SELECT reservoir_sample(v, 1, 1), reservoir_merge(ARRAY[v], 1, 1, 1)
    FROM trials GROUP BY trial')
) t(label, query), independent(query) i;

DROP VIEW by_coins;
DROP TABLE trials, parts;
DROP AGGREGATE combined(anynonarray, bigint, bigint),
               combined(anynonarray, float8, bigint, bigint);
DROP FUNCTION mask, subsets, drawn_as, uniform, sixths_fit, independent;
