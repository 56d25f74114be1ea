-- stable_random(key, seed), as a function.

-- It is strict.
SELECT stable_random(NULL::int, 1) AS integer, stable_random(NULL::text, 1) AS text,
       stable_random(NULL::uuid, 1) AS uuid, stable_random(1, NULL) AS seed;

-- Equal integers have equal values, in any type that holds them, and so has their text.
SELECT count(*) AS keys, count(DISTINCT stable_random(key, 7)) AS different,
       bool_and(stable_random(key, 7) = stable_random(key::smallint, 7))
         FILTER (WHERE key BETWEEN -32768 AND 32767) AS smallint,
       bool_and(stable_random(key, 7) = stable_random(key::int, 7))
         FILTER (WHERE key BETWEEN -2147483648 AND 2147483647) AS int,
       bool_and(stable_random(key, 7) = stable_random(key::text, 7)) AS text
FROM unnest('{0,1,-1,32767,-32768,32768,2147483647,-2147483648,4294967295,
              9223372036854775807,-9223372036854775808}'::bigint[]) key;

-- So a parameter of no type, which is taken for text, gives the key's value.
PREPARE untyped AS SELECT stable_random($1, 7) = stable_random(17, 7) AS integer,
  stable_random($2, 7) = stable_random('a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11'::uuid, 7) AS uuid;
EXECUTE untyped(17, 'a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11');
DEALLOCATE untyped;

-- Neither the collation nor the way that a long text is stored matters.
CREATE TABLE long_keys AS SELECT repeat('long', 10000) AS key;
SELECT stable_random(key, 7) = stable_random(repeat('long', 10000), 7) AS compressed,
       stable_random(key, 7) <> stable_random(key || '.', 7) AS read_to_the_end,
       stable_random(key COLLATE "C", 7) = stable_random(key::varchar, 7) AS collated
FROM long_keys;
DROP TABLE long_keys;

-- A value does not depend on the call before it, whose steps are kept.
SELECT count(*) AS calls, count(DISTINCT (key, seed, stable_random(key, seed))) AS different
FROM (SELECT hashint4(i) % 20 AS key, i / 7 % 3 AS seed FROM generate_series(1, 3000) i) pairs;
SELECT count(DISTINCT (hashint4(i) % 20, i / 7 % 3)) AS pairs FROM generate_series(1, 3000) i;

-- It can be stored and indexed.
CREATE TABLE stored_values (id int, value float8 GENERATED ALWAYS AS (stable_random(id, 7)) STORED);
CREATE INDEX ON stored_values (stable_random(id, 7));
INSERT INTO stored_values SELECT generate_series(1, 100);
SELECT bool_and(value = stable_random(id, 7) AND value > 0 AND value < 1) FROM stored_values;
DROP TABLE stored_values;
