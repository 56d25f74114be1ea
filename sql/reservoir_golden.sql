-- What a seed gives, on every CPU and major.  Users keep seeds in order to get
-- their samples back, so these results must not change once released.
CREATE TEMP VIEW numbers AS SELECT generate_series(1, 20000) AS i;

-- Algorithm X alone, then Algorithm Z
SELECT reservoir_sample(i, 5, 42) FILTER (WHERE i <= 50) AS short,
       reservoir_sample(i, 5, 42) AS long,
       reservoir_sample(i, 1, -1) AS one,
       md5(reservoir_sample(i, 500, 42)::text) AS many
FROM numbers;

SELECT reservoir_sample_weighted(i, i, 5, 42) AS rising,
       reservoir_sample_weighted(i, 1e-300::float8 / i, 5, 42) AS tiny,
       md5(reservoir_sample_weighted(i, i % 7, 500, 42)::text) AS many
FROM numbers;

SELECT reservoir_merge(sample, population, 5, 42 ORDER BY part) AS few,
       md5(reservoir_merge(sample, population, 500, 42 ORDER BY part)::text) AS many,
       reservoir_merge(sample, population * 100000000000000, 5, 42 ORDER BY part) AS vast
FROM (SELECT length(i::text) AS part, reservoir_sample(i, 500, 42 ORDER BY i) AS sample,
             count(*) AS population
      FROM numbers WHERE i >= 10 GROUP BY 1) parts;

SELECT array_agg(i) FROM reservoir_rows('TABLE numbers', 5, 42) r(i int);

-- Each kind of group key
CREATE FUNCTION sample_by(key anyelement) RETURNS int[] LANGUAGE sql AS $$
  SELECT reservoir_sample(i, 3, 42 ORDER BY i)
  FROM (SELECT ROW(key) OFFSET 0) t(k), generate_series(1, 100) i GROUP BY k $$;
SELECT sample_by(7) AS integer, sample_by(NULL::int) AS "null",
       sample_by(text 'longer than eight') AS text, sample_by(-1.50) AS numeric,
       sample_by(date '2020-02-29') AS date, sample_by('{1,NULL}'::int[]) AS array;
DROP FUNCTION sample_by;

SELECT i % 2 AS a, i % 3 AS b, reservoir_sample(i, 3, 42 ORDER BY i)
FROM numbers GROUP BY 1, 2 ORDER BY 1, 2;

-- Window partitions and frames
SELECT i, sample
FROM (SELECT i, reservoir_sample(i, 3, 42)
                  OVER (PARTITION BY i % 2 ORDER BY i ROWS 20 PRECEDING) AS sample
      FROM generate_series(1, 100) i) q
WHERE i > 96 ORDER BY i;

DROP VIEW numbers;
