-- reservoir_sample_weighted: successive draws in proportion to weight.

-- n distinct values of the input, in input order
SELECT cardinality(s) AS size,
       s = ARRAY(SELECT DISTINCT v FROM unnest(s) v
                 WHERE v BETWEEN 1 AND 5000 ORDER BY v DESC) AS in_input_order
FROM (SELECT reservoir_sample_weighted(i, i, 10) s
      FROM generate_series(5000, 1, -1) i) q;

-- A zero or NULL weight is never drawn, however large n is.  A NULL value is.
SELECT reservoir_sample_weighted(value, weight, 9223372036854775807)
FROM (VALUES ('zero', 0::float8), ('a', 1), ('null', NULL), (NULL, 2),
             ('minus zero', '-0'), ('b', 5e-324)) t(value, weight);

-- Nothing to draw gives an empty array, and no rows give NULL.
SELECT reservoir_sample_weighted(i, 0, 5) AS weightless,
       reservoir_sample_weighted(i, 1e308, 0) AS none_asked,
       reservoir_sample_weighted(i, 1, 5) FILTER (WHERE i < 0) IS NULL AS no_rows
FROM generate_series(1, 3) i;

-- Across float8's whole range the heaviest rows win, in whatever order they come.
SELECT reservoir_sample_weighted(e, 10::float8 ^ e, 3 ORDER BY e) AS rising,
       reservoir_sample_weighted(e, 10::float8 ^ e, 3 ORDER BY e DESC) AS falling,
       reservoir_sample_weighted(e, 10::float8 ^ e, 2 ORDER BY abs(e), e)
         FILTER (WHERE e NOT BETWEEN -280 AND 300) AS far_apart
FROM generate_series(-322, 308, 30) e;

-- Arrays stack.  A row that cannot be drawn need not hold one.
SELECT reservoir_sample_weighted(value, weight, 2)
FROM (VALUES ('{a,b}'::text[], 1), (NULL, 0), ('{c,d}', 2)) t(value, weight);
SELECT reservoir_sample_weighted(value, weight, 1)
FROM (VALUES ('{a,b}'::text[], 1), ('{c}', 1e-300)) t(value, weight);

-- Bad arguments, also on a row that would be skipped
SELECT reservoir_sample_weighted(1, w, 1) FROM unnest('{1,-1e-300}'::float8[]) w;
SELECT reservoir_sample_weighted(1, 'NaN', 0);
SELECT reservoir_sample_weighted(1, 'Infinity', 1);
SELECT reservoir_sample_weighted(1, '-Infinity', 1);
SELECT reservoir_sample_weighted(1, 1, NULL);
SELECT reservoir_sample_weighted(1, 1, -1);
SELECT reservoir_sample_weighted(i, 0, i) FROM generate_series(1, 2) i;
SELECT reservoir_sample_weighted(i, 1, 1, i) FROM generate_series(1, 2) i;
