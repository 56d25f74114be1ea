# A stored clause that needs one pass, as the first statement of a connection.
# Nothing is preloaded, so the planner has begun when the library is loaded.
use strict;
use warnings FATAL => 'all';

use PostgreSQL::Test::Cluster;
use PostgreSQL::Test::Utils;
use Test::More;

my $node = PostgreSQL::Test::Cluster->new('main');
$node->init;
$node->append_conf('postgresql.conf', "jit = off\nautovacuum = off");
$node->start;
$node->safe_psql(
	'postgres', q{
	CREATE EXTENSION vitter_tsm;
	CREATE EXTENSION file_fdw;
	CREATE SERVER files FOREIGN DATA WRAPPER file_fdw;
	CREATE ACCESS METHOD other TYPE TABLE HANDLER heap_tableam_handler;

	CREATE TABLE mixed (gone int, id int, label text) PARTITION BY RANGE (id);
	ALTER TABLE mixed DROP gone;
	CREATE TABLE mixed_heap PARTITION OF mixed FOR VALUES FROM (1) TO (21);
	CREATE TABLE mixed_other PARTITION OF mixed FOR VALUES FROM (21) TO (51) USING other;
	CREATE FOREIGN TABLE mixed_far PARTITION OF mixed FOR VALUES FROM (51) TO (101)
	  SERVER files OPTIONS (program 'seq 51 100 | sed "s/.*/&,row &/"', format 'csv');
	INSERT INTO mixed SELECT i, 'row ' || i FROM generate_series(1, 50) i;

	CREATE TABLE alike (id int) PARTITION BY RANGE (id);
	CREATE TABLE alike_1 PARTITION OF alike FOR VALUES FROM (1) TO (21);
	CREATE TABLE alike_2 PARTITION OF alike FOR VALUES FROM (21) TO (51);
	CREATE TABLE alike_3 PARTITION OF alike FOR VALUES FROM (51) TO (101);
	INSERT INTO alike SELECT generate_series(1, 100);

	CREATE TABLE parent AS TABLE mixed_heap;
	CREATE TABLE child () INHERITS (parent) USING other;
	INSERT INTO child TABLE mixed_other;
	CREATE TABLE plain AS SELECT id, '' AS note FROM generate_series(1, 100) id;
	ALTER TABLE plain ADD PRIMARY KEY (id);
	CREATE TABLE big USING other AS SELECT generate_series(1, 20000) id;
	ANALYZE;

	CREATE VIEW few AS SELECT * FROM mixed TABLESAMPLE VITTER(30);
	CREATE VIEW every AS SELECT * FROM mixed TABLESAMPLE VITTER(101);
	CREATE VIEW nothing AS SELECT * FROM mixed TABLESAMPLE VITTER(0);
	CREATE VIEW lone AS SELECT * FROM mixed_other TABLESAMPLE VITTER(10);
	CREATE VIEW of_big AS SELECT * FROM big TABLESAMPLE VITTER(10);
	CREATE VIEW heirs AS SELECT * FROM parent TABLESAMPLE VITTER(30);
	CREATE VIEW special AS
	  SELECT m AS whole, tableoid::regclass AS tab, ctid AS address
	  FROM mixed m TABLESAMPLE VITTER(30);
	CREATE VIEW barrier WITH (security_barrier) AS TABLE few;
	CREATE VIEW by_subquery AS SELECT * FROM mixed
	  TABLESAMPLE VITTER((SELECT count(*) / 10 FROM plain));
	CREATE VIEW by_hashed AS SELECT * FROM mixed
	  TABLESAMPLE VITTER(9 + (5 IN (SELECT id FROM plain))::int);
	CREATE VIEW by_sample AS SELECT * FROM mixed
	  TABLESAMPLE VITTER((SELECT count(*) FROM lone));
	CREATE VIEW by_volatile AS SELECT * FROM mixed
	  TABLESAMPLE VITTER(10 + length(left(timeofday(), 0)));
	CREATE FUNCTION atomic(n int) RETURNS int[] BEGIN ATOMIC
	  SELECT array_agg(id ORDER BY id) FROM mixed TABLESAMPLE VITTER(n);
	END;
	CREATE TABLE trigger_of_rule (id int);
	CREATE RULE draw AS ON INSERT TO trigger_of_rule DO INSTEAD
	  INSERT INTO plain SELECT -id FROM mixed TABLESAMPLE VITTER(5);

	CREATE ROLE reader;
	CREATE TABLE guarded (id int) USING other;
	CREATE VIEW own_rights WITH (security_invoker) AS
	  SELECT id FROM guarded TABLESAMPLE VITTER(30);
	ALTER TABLE guarded ADD visible boolean, ENABLE ROW LEVEL SECURITY;
	INSERT INTO guarded SELECT id, id % 2 = 0 FROM plain;
	CREATE POLICY even ON guarded USING (visible);
	CREATE FUNCTION peek(id int) RETURNS boolean LANGUAGE plpgsql COST 0.001
	  AS $$ BEGIN ASSERT id % 2 = 0; RETURN true; END $$;
	ALTER TABLE plain ENABLE ROW LEVEL SECURITY;
	CREATE POLICY drawn ON plain
	  USING (id IN (SELECT id FROM parent TABLESAMPLE VITTER(10)));
	CREATE VIEW no_rights WITH (security_invoker) AS
	  SELECT * FROM parent TABLESAMPLE VITTER(5);
	GRANT SELECT ON few, own_rights, no_rights, plain TO reader;
	GRANT SELECT (id) ON guarded, parent TO reader;

	CREATE VIEW seeded AS SELECT * FROM mixed TABLESAMPLE VITTER(5) REPEATABLE (1);
	CREATE VIEW percent AS SELECT * FROM mixed TABLESAMPLE VITTER_PERCENT(5);
	CREATE VIEW negative AS SELECT * FROM mixed TABLESAMPLE VITTER(-1);
	CREATE VIEW no_size AS SELECT * FROM mixed TABLESAMPLE VITTER(NULL);
	CREATE VIEW lateral_size AS SELECT s.id FROM plain p,
	  LATERAL (SELECT * FROM mixed TABLESAMPLE VITTER(p.id)) s;
	CREATE VIEW placeholder_size AS SELECT s.id
	  FROM plain p LEFT JOIN (SELECT 5 AS n) x ON p.id = 1,
	  LATERAL (SELECT * FROM mixed TABLESAMPLE VITTER(x.n)) s;
	CREATE VIEW outer_size AS
	  SELECT (SELECT count(*) FROM mixed TABLESAMPLE VITTER(p.id)) FROM plain p;
	CREATE VIEW deep_size AS
	  SELECT (SELECT count(*) FROM mixed TABLESAMPLE VITTER((SELECT (SELECT p.id))))
	  FROM plain p;
});

# Both routes draw by random(), so one seed must give both the same rows.
sub late_and_early
{
	my ($sql) = @_;

	return map {
		join "\n", ($node->psql('postgres', "$_ BEGIN; SET seed = 0.5; $sql"))[ 1, 2 ]
	} '', q{LOAD 'vitter_tsm';};
}

my $loops = 'SET enable_hashjoin = off; SET enable_mergejoin = off;
	SET enable_material = off; SET enable_memoize = off;';
my $partitionwise =
  'SET enable_partitionwise_join = on; SET enable_partitionwise_aggregate = on;';
my $parallel = 'SET parallel_setup_cost = 0; SET parallel_tuple_cost = 0;
	SET min_parallel_table_scan_size = 0; SET parallel_leader_participation = off;';
my $changed = q{SELECT * FROM plain WHERE note <> '' ORDER BY id};

# A name, the number of rows if that is certain, and the statements.
for my $case (
	[ 'a tree', 30, 'TABLE few' ],
	[ 'more than all', 100, 'TABLE every' ],
	[ 'no rows', 1, 'SELECT count(*) FROM nothing' ],
	[ 'no columns', 1, 'SELECT count(*) FROM few' ],
	[ 'one table', 10, 'TABLE lone' ],
	[ 'inheritance', 30, 'TABLE heirs' ],
	[ 'whole rows and system columns', 30, 'TABLE special' ],
	[ 'pruned to a heap', undef, 'SELECT label FROM few WHERE id <= 20' ],
	[ 'pruned in part', undef, 'SELECT label FROM few WHERE id > 20' ],
	[ 'pruned at run time', undef, 'SELECT label FROM few WHERE id > (SELECT 50)' ],
	[ 'a one-time condition', 30, 'SELECT id FROM few WHERE now() IS NOT NULL' ],
	[ 'a security barrier', undef, 'SELECT * FROM barrier WHERE id < 40' ],
	[ 'min and max', 1, 'SELECT min(id), max(id) FROM few' ],
	[ 'a join', 30, 'SELECT * FROM plain JOIN few USING (id) ORDER BY id' ],
	[ 'rescans', 100, "$loops SELECT * FROM plain LEFT JOIN few USING (id) ORDER BY id" ],
	[   'a placeholder', 100,
		q{SELECT * FROM plain FULL JOIN (SELECT id, coalesce(label, '') FROM few) s
		  USING (id) ORDER BY id}
	],
	[   'a lateral placeholder', 100,
		'SELECT * FROM plain p LEFT JOIN LATERAL
		  (SELECT id, coalesce(p.note, label) FROM few) s USING (id) ORDER BY id'
	],
	[   'a lateral subquery', 30,
		'SELECT s.* FROM plain p, LATERAL (SELECT * FROM few WHERE id = p.id OFFSET 0) s'
	],
	[   'UNION ALL', 40,
		'SELECT id + 1 FROM (TABLE few UNION ALL TABLE lone) s WHERE id > 0'
	],
	[   'a lateral UNION ALL', 40,
		'SELECT s.* FROM plain p, LATERAL (SELECT id, p.note FROM few UNION ALL
		  SELECT id, label FROM lone) s WHERE s.id = p.id ORDER BY 1, 2'
	],
	[ 'IN', 30, 'SELECT id FROM plain WHERE id IN (SELECT id FROM few) ORDER BY id' ],
	[ 'NOT IN', 70, 'SELECT id FROM plain WHERE id NOT IN (SELECT id FROM few)' ],
	[   'a correlated subquery', 30,
		'SELECT id FROM plain p WHERE (SELECT count(*) FROM few WHERE id = p.id) = 1'
	],
	[   'other WITH queries', 30,
		'WITH "VITTER sample 1" AS MATERIALIZED (TABLE plain)
		 SELECT * FROM "VITTER sample 1" JOIN few USING (id) ORDER BY id'
	],
	[   'recursion', 1,
		'WITH RECURSIVE r (round, id) AS (SELECT 0, 0 UNION
		   SELECT round + 1, few.id FROM r, few WHERE round < 3)
		 SELECT count(DISTINCT id) FROM r'
	],
	[   'no partitionwise join', 30,
		"$partitionwise SELECT id FROM few JOIN alike USING (id) ORDER BY id"
	],
	[   'no partitionwise aggregate', 30,
		"$partitionwise SELECT id, count(*) FROM few GROUP BY id ORDER BY id"
	],
	[   'a parallel join', 10,
		"$parallel SELECT id FROM alike JOIN lone USING (id) ORDER BY id"
	],
	[   'Random Order', 1,
		'SET vitter_tsm.random_order = always;
		 SELECT count(DISTINCT id) FROM (TABLE few ORDER BY random() LIMIT 40) s'
	],
	[ 'a size from a subquery', 10, 'TABLE by_subquery' ],
	[ 'a size from a hashed one', 10, 'TABLE by_hashed' ],
	[ 'a size from a sample', 10, 'TABLE by_sample' ],
	[ 'a volatile size', 10, 'TABLE by_volatile' ],
	[   'a size from a subquery, rescanned', 10,
		'SELECT id FROM plain p WHERE (SELECT true FROM by_subquery WHERE id = p.id)'
	],
	[ 'a function', 7, 'SELECT unnest(atomic(7))' ],
	[   'a rule', 5,
		'INSERT INTO trigger_of_rule VALUES (1); SELECT id FROM plain WHERE id < 0'
	],
	[   'UPDATE', 30,
		"UPDATE plain p SET note = label FROM few WHERE p.id = few.id; $changed"
	],
	[   'UPDATE from an outer join', 100,
		"UPDATE plain p SET note = coalesce(label, 'none')
		 FROM alike LEFT JOIN few USING (id) WHERE p.id = alike.id; $changed"
	],
	[   'DELETE', 70,
		'DELETE FROM plain p USING special WHERE p.id = (whole).id; TABLE plain'
	],
	[   'RETURNING what a recheck would have used', 30,
		'WITH gone AS (DELETE FROM plain p USING special WHERE p.id = (whole).id
		   RETURNING p.id, tab, address) TABLE gone ORDER BY id'
	],
	[   'MERGE', 30,
		"MERGE INTO plain USING few ON plain.id = few.id
		 WHEN MATCHED THEN UPDATE SET note = label; $changed"
	],
	[   'locks on another table', 30,
		'SELECT * FROM plain JOIN few USING (id) ORDER BY id FOR UPDATE OF plain'
	],
	[   'a generic plan', 60,
		'SET plan_cache_mode = force_generic_plan;
		 PREPARE p(int) AS SELECT id FROM few WHERE id > $1; EXECUTE p(0); EXECUTE p(0)'
	],
	[   'a cached plan, once the tree has changed', 50,
		'PREPARE q AS SELECT 1 FROM heirs; EXECUTE q;
		 ALTER TABLE child NO INHERIT parent; EXECUTE q'
	],
	[   'a cursor', 63,
		'DECLARE c CURSOR FOR TABLE few; FETCH 2 c; FETCH PRIOR c;
		 MOVE ABSOLUTE 0 c; FETCH ALL c; FETCH BACKWARD ALL c'
	],
	[   'a held cursor', 30,
		'DECLARE c CURSOR WITH HOLD FOR TABLE few; FETCH 2 c; COMMIT; FETCH ALL c'
	],
	[ "the view's rights", 30, 'SET ROLE reader; TABLE few' ],
	[   'a policy filters it', undef,
		'SET ROLE reader; SELECT * FROM own_rights WHERE peek(id)'
	],
	[ 'a policy takes it', 10, 'SET ROLE reader; TABLE plain' ])
{
	my ($name, $rows, $sql) = @$case;
	my ($late, $early) = late_and_early($sql);
	my $count = $rows // '1,29';

	like($late, qr/\A(?:(?!psql:).+\n){$count}\z/, "$name: the rows are there");
	is($late, $early, "$name: as with the library loaded");
}

my $dependent = 'with a size that refers to the rest of the query';
for my $case (
	[ 'SET ROLE reader; TABLE no_rights', 'permission denied for table parent' ],
	[ 'SELECT * FROM seeded WHERE id = 1', 'with a seed' ],
	[ 'TABLE percent', 'with VITTER_PERCENT' ],
	[ 'TABLE lone FOR SHARE', 'with row locks' ],
	[ 'TABLE negative', 'must not be negative' ],
	[ 'TABLE no_size', 'cannot be null' ],
	map { [ "TABLE ${_}_size", $dependent ] } qw(lateral placeholder outer deep))
{
	my ($sql, $error) = @$case;
	my ($late, $early) = late_and_early($sql);

	like($late, qr/ERROR: .*$error/, "$sql is refused");
	is($late, $early, 'as with the library loaded');
}

like(
	$node->safe_psql('postgres', 'EXPLAIN (ANALYZE, VERBOSE) SELECT label FROM few WHERE id > 9'),
	qr/\ACustom Scan \(One Pass\).*Filter: \(mixed.id > 9\).*CTE Scan on "VITTER sample 1"/s,
	'a first statement does take the late route');
like(
	$node->safe_psql('postgres', "$parallel EXPLAIN (COSTS OFF) TABLE of_big"),
	qr/Sort Key: \(random\(\)\)\s+->  Gather\n/,
	'workers may read the table, but do not draw');

done_testing();
