-- What docs/reservoirs.md promises.  Its examples are read from the page.
\getenv source PG_ABS_SRCDIR
\set page :source '/docs/reservoirs.md'
\set text `cat :'page'`
BEGIN;
SET LOCAL jit = off;
LOAD 'vitter_tsm';
SET LOCAL vitter_tsm.debug_seed = 1;
CREATE TABLE examples AS
  SELECT sql FROM regexp_matches(:'text', '```sql\n([^`]*)```', 'g') block,
                  regexp_split_to_table(block[1], ';\n') sql;
CREATE FUNCTION example(words text) RETURNS text LANGUAGE plpgsql AS $$
DECLARE
  result text;
BEGIN
  SELECT sql INTO STRICT result FROM examples WHERE strpos(sql, words) > 0;
  RETURN result;
END $$;

-- 40 days of 120 orders, 30 in each region
CREATE TABLE orders AS
  SELECT id, (ARRAY['north', 'south', 'east', 'west'])[id % 4 + 1] AS region,
         id % 997 + 0.5 AS total, current_date - ((id - 1) / 120)::int AS placed
  FROM generate_series(1, 4800::bigint) id;
ANALYZE orders;

SELECT example('(total, 10)') AS by_region, example('Whole rows') AS whole_rows,
       example('ROW(id, total)') AS pairs, example('string_to_array') AS ragged,
       example('_weighted') AS weighted, example('CREATE TABLE daily') AS daily,
       example('CREATE TABLE monthly') AS monthly, example('merged again') AS again,
       example('total > 100'', 5') AS typed, example('AS pair(') AS listed,
       example('$1') AS bound, example('MATERIALIZED VIEW') AS stored,
       example('random days') AS days, example('id + 0') AS two,
       example('AS lasting') AS lasting, example('Each night') AS nightly,
       example('array_agg') AS each_group, example('WITH picked') AS each_row,
       example('VIEW with_peers') AS peers, example('ALL (peers)') AS with_peers \gset

SELECT count(*), bool_and(cardinality(sample) = 10 AND
                          sample <@ ARRAY(SELECT total FROM orders WHERE region = q.region))
FROM (:by_region) q(region, sample);
SELECT region, count(DISTINCT id), bool_and(total > 100)
FROM (:whole_rows) q NATURAL JOIN orders GROUP BY 1 ORDER BY 1;
SELECT count(DISTINCT id) FROM (:pairs) q NATURAL JOIN orders;
SELECT count(DISTINCT id) FROM (:ragged) q JOIN orders ON id::text = array_to_string(digits, '');
SELECT count(DISTINCT id) FROM (:weighted) q(ids) JOIN orders ON id = ANY (ids);
:daily;
:monthly;
SELECT sum(population), bool_and(100 = (SELECT count(*) FROM orders WHERE id = ANY (sample)
                                        AND date_trunc('month', placed) = month))
FROM monthly;
SELECT count(DISTINCT id) FROM (:again) q(ids), monthly, unnest(sample) id WHERE id = ANY (ids);
SELECT count(DISTINCT id), bool_and(total > 100) FROM (:typed) q NATURAL JOIN orders;
SELECT count(DISTINCT first), bool_and(second = first + 1) FROM (:listed) q;
SELECT count(DISTINCT id), bool_and(region = 'north' AND total > 100) FROM (:bound) q;
SELECT count(DISTINCT placed), count(*) FROM (:days) q;
SELECT a <> b AS differ FROM (:two) q(a, b);
SELECT region, count(*) FROM (:each_row) q GROUP BY 1 ORDER BY 1;
:peers;
SELECT bool_and(id <> ALL (peers) AND cardinality(peers) = 3) FROM (:with_peers) q;
DROP VIEW with_peers;

-- A materialized view is filled without a search path.
:stored;
SET LOCAL search_path = '';
REFRESH MATERIALIZED VIEW public.some_orders;
SAVEPOINT unqualified;
CREATE MATERIALIZED VIEW public.unqualified AS
  SELECT * FROM public.reservoir_rows(NULL::public.orders, 'TABLE orders', 5);
ROLLBACK TO unqualified;
RESET search_path;
SELECT count(DISTINCT id) FROM some_orders;

-- Where people stumble, and what to write instead
CREATE FUNCTION outcome(call text) RETURNS text LANGUAGE plpgsql AS $$
DECLARE
  size int;
BEGIN
  EXECUTE format('SELECT cardinality(%s) FROM orders', call) INTO size;
  RETURN size;
EXCEPTION WHEN OTHERS THEN
  RETURN SQLERRM;
END $$;
SELECT arguments, outcome('reservoir_sample(id, ' || arguments || ')') FROM unnest(ARRAY[
  '1e6', '1e6::bigint', '(SELECT sum(population) FROM daily)',
  '(SELECT sum(population)::bigint FROM daily)', 'count(*) / 10',
  '(SELECT count(*) / 10 FROM orders)', '5, seed => 42', '5, 42']) arguments;

-- The samples that are to last are the same on every major, in any order of rows,
-- and under any filter or ORDER BY.
UPDATE orders SET placed = date '2020-02-09' - (current_date - placed);
CREATE VIEW lasting AS
  SELECT (:lasting),
         (SELECT sample FROM (:each_group) q WHERE placed = '2020-02-01') AS one_day,
         (SELECT md5(string_agg(sample::text, '' ORDER BY placed))
          FROM (:each_group ORDER BY placed DESC) q) AS all_days;
CREATE TABLE at_first AS TABLE lasting;
SELECT sample = one_day AS unfiltered
FROM (:each_group OFFSET 0) q, at_first WHERE placed = '2020-02-01';
UPDATE orders SET id = id WHERE id % 3 = 0;
SET LOCAL enable_hashagg = off;
TABLE lasting EXCEPT TABLE at_first;
RESET enable_hashagg;
SELECT lasting = (SELECT reservoir_sample(i, 5, 42) FROM generate_series(1::bigint, 4800) i)
       AND one_day = (SELECT reservoir_sample(i, 5, 7336) FROM generate_series(961::bigint, 1080) i)
       AS by_seed_and_rows_alone
FROM at_first;

-- Equal keys count as one once their bytes are alike.
SELECT count(DISTINCT (SELECT reservoir_sample(id, 5, 42 ORDER BY id) FROM orders
                       GROUP BY trim_scale(price + 0 * id), x * id + 0, lower(name || left('', id::int))))
FROM (VALUES (1.5, 0::float8, 'a'), (1.50, '-0', 'A')) k(price, x, name);

-- Nightly samples merge into a uniform one: here of 2, from two days of 3 orders.
CREATE FUNCTION two_nights(job text, trial int) RETURNS SETOF int LANGUAGE plpgsql AS $$
BEGIN
  DELETE FROM daily;
  FOR night IN 2 * trial .. 2 * trial + 1 LOOP
    EXECUTE replace(replace(job, 'current_date', '$1'), 'id, 100', 'id, 2')
    USING date '2020-01-01' + night;
  END LOOP;
  RETURN QUERY SELECT unnest(reservoir_merge(sample, population, 2, 7 * trial))::int FROM daily;
END $$;
DROP VIEW lasting;
DROP MATERIALIZED VIEW some_orders;
DROP TABLE orders;
CREATE TABLE orders AS
  SELECT 3 * (night % 2) + i AS id, date '2020-01-01' + night AS placed
  FROM generate_series(2, 1201) night, generate_series(1, 3) i;
CREATE INDEX ON orders (placed);
ANALYZE orders;
SELECT subsets_are_uniform(format('SELECT two_nights(%L, $1)', :'nightly'), 6, 2, 600) AS own_seeds,
       subsets_are_uniform(format('SELECT two_nights(%L, $1)',
         'INSERT INTO daily SELECT current_date, reservoir_sample(id, 100, 42), count(*)
          FROM orders WHERE placed = current_date'), 6, 2, 600) AS one_seed;

-- A frame with a fixed start carries the last one's sample on; a moving one does not.
SELECT count(DISTINCT fixed) < 30 AS carried_on, count(DISTINCT moving) > 500 AS afresh
FROM (SELECT reservoir_sample(i, 1, 42) OVER (ORDER BY i) AS fixed,
             reservoir_sample(i, 1, 42) OVER (ORDER BY i ROWS 20 PRECEDING) AS moving
      FROM generate_series(1, 1000) i) q;

-- The majors that drop a key which WHERE fixes are those that the page names.
SELECT (count(DISTINCT grouped) = 1) = (current_setting('server_version_num')::int >= 160000) AS groups,
       (count(DISTINCT windowed) = 1) = (current_setting('server_version_num')::int >= 170000) AS windows
FROM (SELECT (SELECT reservoir_sample(i, 5, 42 ORDER BY i)
              FROM generate_series(1, 2) day, generate_series(1, 99) i
              WHERE day = wanted GROUP BY day) AS grouped,
             (SELECT reservoir_sample(i, 5, 42) OVER (PARTITION BY day ORDER BY i
                       ROWS BETWEEN UNBOUNDED PRECEDING AND UNBOUNDED FOLLOWING)
              FROM generate_series(1, 2) day, generate_series(1, 99) i
              WHERE day = wanted LIMIT 1) AS windowed
      FROM generate_series(1, 2) wanted) q;
ROLLBACK;
