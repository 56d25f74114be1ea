-- Our Algorithm Z beside PostgreSQL's reservoir_get_next_S: the skips of one
-- sample, without a reservoir.  Prints sampler_bench's CSV, in about 2 seconds.
-- The server must be able to read the directory.
--
--   make -C bench/sampler BUILD=/some/directory module
--   scripts/with-server psql -Xq -v module=/some/directory/reservoir_skips.so \
--     -f bench/sampler/reservoir_skips.sql
\set ON_ERROR_STOP on

CREATE FUNCTION pg_temp.time_reservoir_skips(
  ours boolean, population bigint, n int, repeats int
) RETURNS float8 AS :'module', 'time_reservoir_skips' LANGUAGE C STRICT;

COPY (
  WITH rounds AS MATERIALIZED (
    SELECT ours, population, n,
           pg_temp.time_reservoir_skips(ours, population, n, 20000 / n) AS seconds
    FROM unnest('{1000000,100000000,10000000000}'::bigint[]) population,
         unnest('{10,100,1000,10000}'::int[]) n,
         generate_series(1, 7) round,
         unnest('{true,false}'::boolean[]) ours
    ORDER BY population, n, round, ours
  )
  SELECT 'reservoir_skips' AS experiment,
         CASE WHEN ours THEN 'z' ELSE 'reservoir_get_next_S' END AS method,
         population AS "N", n,
         round((percentile_cont(0.5) WITHIN GROUP (ORDER BY seconds)
                * 1e9 / n)::numeric, 2) AS ns_per_position,
         NULL AS variates, 0 AS bytes
  FROM rounds GROUP BY population, n, ours ORDER BY population, n, ours
) TO STDOUT (FORMAT csv, HEADER);
