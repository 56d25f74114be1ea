-- These values are frozen: people index and store them.  Every bit is shown.
SELECT key, stable_random(key, 42) AS "42", stable_random(key, -1) AS "-1"
FROM unnest('{0,1,2,3,1000000,-1,-2,-1000000,2147483647,
              9223372036854775807,-9223372036854775808}'::bigint[]) key;

SELECT key, stable_random(key, 42) AS "42", stable_random(key, 9223372036854775807) AS largest
FROM unnest('{"",a,b,12345678x,"eight by",017,"a key of more than sixteen bytes"}'::text[]) key;

SELECT key, stable_random(key, 42) AS "42"
FROM unnest('{00000000-0000-0000-0000-000000000000,
              A0EEBC99-9C0B-4EF8-BB6D-6BB9BD380A11}'::uuid[]) key;

-- Keys of every length, which take each branch of the logarithms.
SELECT md5(string_agg(float8send(stable_random(i * 4611686018427387 >> bits, i)), ''
                      ORDER BY i, bits))
FROM generate_series(-2000, 2000, 37) i, generate_series(0, 63) bits;
