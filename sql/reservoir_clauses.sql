-- The aggregates go wherever an aggregate goes.
CREATE TABLE numbers AS
SELECT i, i % 2 AS parity, i % 5 AS fifth FROM generate_series(1, 200) i;

-- Whether sample is n of the given values, in their order
CREATE FUNCTION is_sample(sample int[], input int[], n int) RETURNS bool
LANGUAGE sql AS $$
  SELECT sample IS NULL AND input IS NULL OR
         cardinality(sample) = least(n, cardinality(input)) AND
         sample = ARRAY(SELECT v FROM unnest(input) v WHERE v = ANY (sample))
         IS TRUE $$;
SELECT is_sample('{1,3}', '{1,2,3}', 2) AS right,
       is_sample('{3,1}', '{1,2,3}', 2) AS disordered,
       is_sample('{1,1}', '{1,2,3}', 2) AS repeated,
       is_sample('{1,4}', '{1,2,3}', 2) AS foreign,
       is_sample('{1}', '{1,2,3}', 2) AS short;

-- Runs each aggregate beside array_agg, with %s standing for the arguments.
CREATE FUNCTION check_calls(call text, value text, rest text,
                            OUT results bigint, OUT correct bigint)
LANGUAGE plpgsql AS $$
BEGIN
  EXECUTE format(
    'SELECT count(*), count(*) FILTER (
       WHERE is_sample(a, input, 3) AND is_sample(b, input, 3)
         AND is_sample(c, input, 3) AND is_sample(d, input, 3))
     FROM (SELECT array_agg%s, reservoir_sample%s, reservoir_sample%s,
                  reservoir_sample_weighted%s, reservoir_merge%s
           FROM numbers %s) q(input, a, b, c, d)',
    format(call, value), format(call, value || ', 3'),
    format(call, value || ', 3, 42'), format(call, value || ', 0.5, 3, 42'),
    format(call, 'ARRAY[' || value || '], 1, 3, 42'), rest)
  INTO results, correct;
END $$;

CREATE VIEW checks AS
SELECT label, c.* FROM (VALUES
  ('FILTER', '(%s) FILTER (WHERE fifth = 0)', 'i', 'GROUP BY i % 10'),
  ('ORDER BY', '(%s ORDER BY fifth, i DESC)', 'i', 'GROUP BY parity'),
  ('DISTINCT', '(DISTINCT %s)', 'fifth', 'GROUP BY parity'),
  ('CUBE', '(%s ORDER BY i)', 'i', 'GROUP BY CUBE (parity, fifth)'),
  ('grouping sets', '(%s)', 'i', 'GROUP BY GROUPING SETS (parity, fifth, ())'),
  ('whole partition', '(%s) OVER (PARTITION BY fifth)', 'i', ''),
  ('growing frame', '(%s) OVER (PARTITION BY parity ORDER BY i)', 'i', ''),
  ('moving frame', '(%s) OVER (ORDER BY i ROWS 9 PRECEDING EXCLUDE CURRENT ROW)',
   'i', '')
) t(label, call, value, rest), check_calls(call, value, rest) c;
TABLE checks;
SET enable_hashagg = off;
SELECT * FROM checks WHERE label = 'grouping sets';
RESET enable_hashagg;

-- Reading a growing frame's result does not disturb what follows.
SELECT count(DISTINCT sample) AS distinct_results
FROM (SELECT i, reservoir_sample(i, 5, 42) OVER (ORDER BY i) AS sample FROM numbers
      UNION ALL
      SELECT i, reservoir_sample(i, 5, 42) OVER () FROM numbers) q
WHERE i = 200;

-- PostgreSQL computes identical calls once; any difference separates them.
SELECT reservoir_sample(i, 20) = reservoir_sample(i, 20) AS identical,
       reservoir_sample(i, 20) = reservoir_sample(i, 20) FILTER (WHERE i > 0)
         AS different
FROM numbers;

DROP VIEW checks;
DROP FUNCTION check_calls, is_sample;
DROP TABLE numbers;
