# Random Order stands aside where an attempt might not act as the ordinary plan.

setup
{
  CREATE TABLE parents (id int PRIMARY KEY, name text);
  INSERT INTO parents VALUES (1, 'old'), (2, 'other');
  CREATE TABLE children (parent int);
  INSERT INTO children VALUES (1), (2);

  CREATE VIEW families AS
    SELECT p.id, count(*) FROM parents p JOIN children c ON c.parent = p.id
    GROUP BY p.id ORDER BY random() LIMIT 9;
  CREATE VIEW lone AS SELECT * FROM parents ORDER BY random() LIMIT 9;

  CREATE FUNCTION reason(view text) RETURNS text LANGUAGE plpgsql AS $$
  DECLARE
    plan jsonb;
  BEGIN
    EXECUTE 'EXPLAIN (ANALYZE, FORMAT JSON) TABLE ' || view INTO plan;
    ASSERT plan @? 'strict $.**."Custom Plan Provider"';
    ASSERT NOT plan @? 'strict $.**.Fallbacks ? (@ > 0)';
    RETURN jsonb_path_query_array(plan, 'strict $.**."Stands Aside"') ->> 0;
  END $$;
}

teardown
{
  DROP VIEW families, lone;
  DROP TABLE parents, children;
  DROP FUNCTION reason;
}

session picker
setup
{
  LOAD 'vitter_tsm';
  SET vitter_tsm.random_order = on;
  SET vitter_tsm.debug_frame = heap;
}
step read_committed { BEGIN; }
step repeatable_read { BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT 1 AS taken; }
step serializable { BEGIN ISOLATION LEVEL SERIALIZABLE; }
step reuse_key { INSERT INTO parents VALUES (1, 'new'); }
step reasons { SELECT reason('families') AS families, reason('lone') AS lone; }
step pick { SELECT id FROM families ORDER BY id; }
step pick_lone { SELECT * FROM lone ORDER BY id, name; }
step finish { COMMIT; }

session other
step delete_key { DELETE FROM parents WHERE id = 1; }

# The snapshot has two rows with one key, and they make one group.
permutation repeatable_read reasons delete_key reuse_key reasons pick pick_lone finish reasons
permutation read_committed delete_key reuse_key reasons pick pick_lone finish

# A join would take other predicate locks.
permutation serializable reasons pick finish
