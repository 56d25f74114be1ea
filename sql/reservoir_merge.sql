-- reservoir_merge: one sample from the samples of disjoint parts.
CREATE TABLE daily AS
SELECT i / 100 AS day, reservoir_sample(i, 10) AS sample, count(*) AS population
FROM generate_series(97, 2999) i GROUP BY 1 ORDER BY 1;

-- n of the parts' values, in input order
SELECT cardinality(s) AS size,
       s = ARRAY(SELECT v FROM daily, unnest(sample) v WHERE v = ANY (s) ORDER BY v)
         AS in_input_order
FROM (SELECT reservoir_merge(sample, population, 10) s FROM daily) merged;

-- The result can be merged again, to the same size or less.
SELECT cardinality(reservoir_merge(sample, population, 10)) AS ten,
       cardinality(reservoir_merge(sample, population, 4)) AS four,
       reservoir_merge(sample, population, 0) AS none, sum(population)
FROM (SELECT reservoir_merge(sample, population, 10) AS sample,
             sum(population)::bigint AS population
      FROM daily GROUP BY day / 7) weekly;

-- Whole parts come through whole, NULL values too.  Empty parts are ignored.
SELECT reservoir_merge(sample, population, 9223372036854775807)
FROM (VALUES (NULL, 0), ('{a,NULL}'::text[], 2), ('{}', 0), (NULL, NULL),
             ('[5:6]={b,c}', 2)) part(sample, population);
SELECT reservoir_merge(sample, 0, 5) IS NULL AS nothing
FROM (VALUES (NULL), ('{}'::int[])) part(sample);
SELECT reservoir_merge('{}'::int[], 7, 0) AS from_samples_of_none;

-- Stacked arrays are merged as arrays, not as elements.
SELECT array_dims(s), s[1][0] = -s[1][1] AND s[2][0] = -s[2][1] AS intact
FROM (SELECT reservoir_merge(sample, population, 2) s
      FROM (VALUES ('[1:2][0:1]={{1,-1},{2,-2}}'::int[], 9),
                   ('[1:3][0:1]={{3,-3},{4,-4},{5,-5}}', 8)) part(sample, population)
     ) merged;
SELECT reservoir_merge(sample, 1, 5)
FROM (VALUES ('{{a,NULL}}'::text[]), ('{{b,c}}')) part(sample);
SELECT reservoir_merge(sample, 1, 1)
FROM (VALUES ('{{1,2}}'::int[]), ('{{1}}')) part(sample);
SELECT reservoir_merge(sample, 1, 1)
FROM (VALUES ('{1}'::int[]), ('{{1}}')) part(sample);

-- Anonymous rows
SELECT reservoir_merge(ARRAY[ROW(i, 'r' || i)], 1, 2) FROM generate_series(1, 2) i;

-- Populations may add up to bigint's maximum.
SELECT reservoir_merge(sample, population, 2)
FROM (VALUES ('{1}'::int[], 1), ('{2,3}', 9223372036854775806)) part(sample, population);
SELECT reservoir_merge(sample, population, 2)
FROM (VALUES ('{0,1}'::int[], 2), ('{2,3}', 9223372036854775806)) part(sample, population);

-- A part that cannot be a large enough sample of its population
SELECT reservoir_merge(sample, population, 11) FROM daily;
SELECT reservoir_merge('{1,2}'::int[], 3, 5);
SELECT reservoir_merge(NULL::int[], 3, 5);
SELECT reservoir_merge('{1,2}'::int[], 1, 5);
SELECT reservoir_merge('{1,2}'::int[], 0, 5);
SELECT reservoir_merge('{1,2}'::int[], -2, 5);
SELECT reservoir_merge('{1,2}'::int[], NULL, 5);

-- Other bad arguments
SELECT reservoir_merge(sample, population, NULL) FROM daily;
SELECT reservoir_merge(sample, population, -1) FROM daily;
SELECT reservoir_merge(sample, population, day) FROM daily;
SELECT reservoir_merge(sample, population, 1, day) FROM daily;
SELECT reservoir_merge('1 2'::int2vector, 2, 1);
SELECT reservoir_merge(histogram_bounds, 1000, 1) FROM pg_stats;

DROP TABLE daily;
