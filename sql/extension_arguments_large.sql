-- Every call that users can make, with every combination of extreme arguments,
-- gives a result or an error meant for users: no crash, hang or internal error.
CREATE TEMP TABLE three AS SELECT generate_series(1, 3) AS id;

CREATE TEMP TABLE extremes (type regtype, value text);
INSERT INTO extremes
  SELECT type::regtype, format('%L::%s', value, type)
  FROM (VALUES
    ('bigint', '{NULL,-9223372036854775808,-1,0,2,9223372036854775807}'::text[]),
    ('float8', '{NULL,-Infinity,-0,5e-324,1.7976931348623157e308,NaN}'),
    ('uuid', '{NULL,ffffffff-ffff-ffff-ffff-ffffffffffff}'),
    ('boolean', '{NULL,false,true}'),
    ('text', '{NULL,"",auto,TABLE three}')) AS list(type, vals),
    unnest(vals) AS value;
INSERT INTO extremes VALUES
  ('anynonarray', 'NULL::int'), ('anynonarray', 'three'),
  ('anynonarray', 'ROW()'),
  ('anyelement', 'NULL::three'), ('anyelement', 'NULL::record'),
  ('anyelement', '1'),
  ('anyarray', 'NULL::int[]'), ('anyarray', $$'{}'::text[]$$),
  ('anyarray', $$'[2147483645:2147483646]={1,NULL}'::int[]$$),
  ('anyarray', 'array_fill(id, ARRAY[2,1,1,1,1,1])');

CREATE FUNCTION argument_lists(types oid[]) RETURNS SETOF text LANGUAGE sql AS $$
  WITH RECURSIVE lists(length, list) AS (
    SELECT 0, NULL
    UNION ALL
    SELECT length + 1, concat_ws(', ', list, value)
    FROM lists JOIN extremes ON type = types[length])
  SELECT list FROM lists WHERE length = cardinality(types)
$$;

CREATE FUNCTION outcome(query text) RETURNS text LANGUAGE plpgsql AS $$
BEGIN
  EXECUTE query;
  RETURN 'ok';
EXCEPTION WHEN OTHERS THEN
  RETURN SQLSTATE;
END $$;

CREATE TEMP VIEW functions AS
  SELECT p.* FROM pg_proc p JOIN pg_depend d ON d.objid = p.oid
  WHERE classid = 'pg_proc'::regclass AND deptype = 'e'
    AND refobjid = (SELECT oid FROM pg_extension WHERE extname = 'vitter_tsm');

SELECT proname, count(*) AS calls, string_agg(DISTINCT outcome, ' ') AS outcomes
FROM functions, argument_lists(proargtypes) arguments,
  outcome(format(CASE
    WHEN prorettype = 'record'::regtype THEN 'SELECT * FROM %s(%s) AS r(id int)'
    WHEN prorettype = 'anyelement'::regtype THEN 'SELECT * FROM %s(%s)'
    ELSE 'SELECT %s(%s) FROM three LIMIT 3' END, proname, arguments))
GROUP BY 1 ORDER BY 1;

SELECT count(*) AS calls, string_agg(DISTINCT outcome, ' ') AS outcomes
FROM extremes n, extremes seed,
  outcome(format('SELECT * FROM three TABLESAMPLE VITTER(%s) REPEATABLE (%s)',
                 n.value, seed.value))
WHERE n.type = 'bigint'::regtype AND seed.type = 'float8'::regtype;

-- SQL can pass the handler and the planner's helper only a NULL, and newer
-- servers reject even that.
SELECT proname, outcome(format('SELECT %s(NULL) IS NULL', proname))
                  IN ('ok', '0A000', '42883') AS harmless
FROM functions WHERE proargtypes::oid[] <@ ARRAY['internal'::regtype::oid]
  AND proname NOT LIKE 'reservoir%'
ORDER BY 1;

DROP VIEW functions;
DROP FUNCTION argument_lists, outcome;
DROP TABLE three, extremes;
