-- The labels of the reservoir functions, and calling their support functions.
CREATE TEMP VIEW functions AS
SELECT p.* FROM pg_proc p JOIN pg_depend d ON d.objid = p.oid
WHERE d.classid = 'pg_proc'::regclass AND d.deptype = 'e'
  AND proname LIKE 'reservoir%';

SELECT oid::regprocedure, provolatile, proparallel
FROM functions WHERE NOT 'internal'::regtype = ANY (proargtypes)
ORDER BY oid::regprocedure::text COLLATE "C";
SELECT count(*), count(obj_description(oid, 'pg_proc')) AS commented FROM functions;

-- SQL can reach them only with a NULL state.  The strict ones do not run; the
-- others refuse.  Newer servers reject such a call before it gets that far.
CREATE FUNCTION call_directly(function oid) RETURNS text LANGUAGE plpgsql AS $$
DECLARE
  is_null bool;
BEGIN
  EXECUTE (
    SELECT format('SELECT %s(%s) IS NULL', proname, string_agg(
      CASE type::regtype::text WHEN 'internal' THEN 'NULL'
                               WHEN 'anyarray' THEN 'ARRAY[1]'
                               WHEN 'anyelement' THEN '1'
                               WHEN 'anynonarray' THEN '1'
                               ELSE format('%L::%s', 1, type::regtype) END,
      ', ' ORDER BY nth))
    FROM pg_proc, unnest(proargtypes) WITH ORDINALITY AS argument(type, nth)
    WHERE oid = function GROUP BY proname)
  INTO is_null;
  RETURN CASE WHEN is_null THEN 'no result' ELSE 'a result' END;
EXCEPTION WHEN feature_not_supported OR undefined_function THEN
  RETURN 'no result';
END $$;
SELECT proname, count(*), call_directly(oid)
FROM functions WHERE 'internal'::regtype = ANY (proargtypes)
GROUP BY 1, 3 ORDER BY 1;

DROP FUNCTION call_directly;
DROP VIEW functions;
