-- What a seed gives is frozen: on any CPU, libm and PostgreSQL major.
CREATE TEMP TABLE methods AS
  SELECT * FROM unnest('{auto,s,a,b,c,d,d_geometric,sg,sg_star,hidden_shuffle,
                         beta_binomial,hypergeometric,r,x,y,z,l,fisher_yates,
                         sparse_fisher_yates,membership,floyd}'::text[]) name;

CREATE FUNCTION pg_temp.digest(stop bigint, n bigint, method text,
                               with_replacement boolean DEFAULT false)
RETURNS text LANGUAGE sql AS $$
  SELECT left(encode(sha256(convert_to(
    ARRAY(SELECT sample_series(1, stop, n, -1, method, with_replacement))::text,
    'UTF8')), 'hex'), 8)
$$;

SELECT name, ARRAY(SELECT sample_series(1, 1000, 5, 42, name)),
       pg_temp.digest(20000, 500, name) AS sparse,
       pg_temp.digest(400, 300, name) AS dense
FROM methods;

-- Skips so long that their low bits are drawn apart
SELECT name, pg_temp.digest(1e15::bigint, 20, name) FROM methods
WHERE name NOT IN ('s', 'a', 'r', 'x', 'fisher_yates');

-- Samples that auto splits, and samples with replacement
SELECT stop, pg_temp.digest(stop, 5000, 'auto') AS auto,
       pg_temp.digest(stop, 5000, 'auto', true) AS with_replacement
FROM unnest('{6000,100000,500000,9223372036854775807}'::bigint[]) stop;

SELECT sample_series(-9223372036854775808, 9223372036854775807, 3, 42);

DROP FUNCTION pg_temp.digest;
DROP TABLE methods;
