-- What the catalogs say of every object in the extension.
CREATE TEMP VIEW members AS
  SELECT classid, objid, pg_describe_object(classid, objid, 0) AS object
  FROM pg_depend
  WHERE deptype = 'e' AND refclassid = 'pg_extension'::regclass
    AND refobjid = (SELECT oid FROM pg_extension WHERE extname = 'vitter_tsm');

-- It has functions only: no type or table whose format could go out of date.
SELECT DISTINCT classid::regclass FROM members;

-- Each has a comment.
SELECT object AS uncommented FROM members JOIN pg_class c ON c.oid = classid
WHERE coalesce(obj_description(objid, c.relname), '') = '';

-- Anyone may call each, with nobody's rights but their own.
SELECT object AS restricted FROM members JOIN pg_proc p ON p.oid = objid
WHERE prosecdef OR NOT has_function_privilege('public', p.oid, 'EXECUTE');

-- Only one, which has no errors, may be run on rows that its caller cannot see.
SELECT object AS leakproof FROM members JOIN pg_proc p ON p.oid = objid WHERE proleakproof;

-- Whatever draws is volatile.  An aggregate's own label is always "immutable",
-- so its transition function's stands for it.  A seeded aggregate is kept out
-- of parallel plans, where the order of its input would vary.
SELECT p.oid::regprocedure AS function,
       coalesce(transition.provolatile, p.provolatile) AS volatility,
       p.proparallel AS parallel
FROM members JOIN pg_proc p ON p.oid = objid
  LEFT JOIN pg_aggregate ON aggfnoid = p.oid
  LEFT JOIN pg_proc transition ON transition.oid = aggtransfn
WHERE 'internal'::regtype <> ALL (p.prorettype || p.proargtypes::oid[]) OR p.proname = 'vitter'
ORDER BY object COLLATE "C";

-- The planner asks only the aggregate, which must not promise more than its parts.
SELECT object, part::regprocedure AS not_parallel_safe
FROM members JOIN pg_proc p ON p.oid = objid JOIN pg_aggregate ON aggfnoid = p.oid,
  unnest(ARRAY[aggtransfn, aggfinalfn, aggcombinefn, aggserialfn, aggdeserialfn]) part
WHERE p.proparallel = 's' AND (SELECT proparallel FROM pg_proc WHERE oid = part) <> 's';

-- Every version that can be installed can be updated to the current one.
SELECT source AS stranded
FROM pg_extension_update_paths('vitter_tsm') JOIN pg_available_extensions
  ON name = 'vitter_tsm' AND target = default_version
WHERE path IS NULL;

DROP VIEW members;
