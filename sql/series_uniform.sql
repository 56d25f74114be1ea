-- sample_series: distributions as a user meets them.  Each method's own are
-- tested in sampler/test.

-- Consecutive seeds give all 20 subsets of 3 from 6 equally often.  The planted
-- bias puts the first value in the place of the last in one sample of four.
WITH samples AS (
  SELECT name, planted, (SELECT sum(1 << CASE WHEN planted AND seed % 4 = 0
                                                   AND v = 6 AND NOT 1 = ANY (sample)
                                              THEN 1 ELSE v::int END)
                         FROM unnest(sample) v) AS subset
  FROM (VALUES ('auto', false), ('d', false), ('z', false), ('floyd', false),
               ('auto', true)) AS call(name, planted),
       generate_series(1, 10000) seed,
       LATERAL (SELECT ARRAY(SELECT sample_series(1, 6, 3, seed, name))
                OFFSET 0) AS drawn(sample)
)
SELECT name, planted, fits(array_agg(count), array_fill(1, '{20}'))
FROM (SELECT name, planted, count(*) FROM samples GROUP BY name, planted, subset) s
GROUP BY name, planted ORDER BY planted, name COLLATE "C";

-- Over the whole bigint range, the three highest bits crossed with the three
-- lowest.  The planted bias passes each value through a double.
WITH draws AS (
  SELECT name, sample_series(-9223372036854775808, 9223372036854775807, 20000, 1,
                             'auto', name = 'with replacement') AS v
  FROM unnest('{auto,with replacement,planted}'::text[]) name
), counts AS (
  SELECT name, (v >> 61 & 7) * 8
               + (CASE name WHEN 'planted' THEN v::float8::bigint ELSE v END & 7)
           AS cell, count(*)
  FROM draws GROUP BY 1, 2
)
SELECT name, fits(array_agg(coalesce(count, 0)), array_fill(1, '{64}'))
FROM (SELECT DISTINCT name FROM counts) names CROSS JOIN generate_series(0, 63) cell
     LEFT JOIN counts USING (name, cell)
GROUP BY name ORDER BY name COLLATE "C";
