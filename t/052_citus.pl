# TABLESAMPLE on Citus: one sample of the whole table, or an error.
use strict;
use warnings FATAL => 'all';

use Engines;
use PostgreSQL::Test::Utils;
use Test::More;

need_engine('citus');
my @nodes = start_citus();
my ($coordinator, $worker) = @nodes;
answer(
	$coordinator, slurp_file('t/citus_tables.sql') . q{
	CREATE TABLE own AS SELECT generate_series(0, 9999) AS id;
	CREATE TABLE own_tree (id int) PARTITION BY RANGE (id);
	CREATE TABLE own_low PARTITION OF own_tree FOR VALUES FROM (0) TO (1000);
	CREATE TABLE own_high PARTITION OF own_tree DEFAULT;

	CREATE TABLE hashed (id int PRIMARY KEY);
	CREATE TABLE reference (id int);
	CREATE TABLE one_shard (id int);
	CREATE TABLE managed (id int);
	CREATE TABLE tree (id int) PARTITION BY RANGE (id);
	CREATE TABLE low PARTITION OF tree FOR VALUES FROM (0) TO (1000);
	CREATE TABLE high PARTITION OF tree DEFAULT;
	CREATE EXTENSION IF NOT EXISTS citus_columnar;
	CREATE TABLE columns (id int) USING columnar;
	SELECT create_distributed_table('hashed', 'id');
	SELECT create_distributed_table('tree', 'id');
	SELECT create_distributed_table('one_shard', NULL);
	SELECT create_reference_table('reference');
	SELECT citus_add_local_table_to_metadata('managed');
	SELECT format('INSERT INTO %s TABLE own', name)
	FROM unnest('{own_tree,hashed,reference,one_shard,managed,tree,columns}'::text[]) name
	\gexec

	CREATE VIEW few AS SELECT * FROM hashed TABLESAMPLE VITTER(100);
	CREATE FUNCTION on_one_shard() RETURNS bigint BEGIN ATOMIC
	  SELECT count(*) FROM hashed TABLESAMPLE VITTER(0) WHERE id = 1;
	END;
});

sub test_sizes
{
	for my $table (qw(hashed reference one_shard managed tree high columns own own_tree))
	{
		my $sample = "$table TABLESAMPLE VITTER(100)";

		is( answer(
				$coordinator, "EXPLAIN SELECT * FROM $sample \\g /dev/null
				SELECT count(*), count(DISTINCT id) FROM $sample;
				SELECT count(*) FROM uneven JOIN $sample USING (id);
				SELECT count(*) FROM uneven JOIN (SELECT * FROM $sample) s USING (id);
				SELECT count(*) FROM uneven WHERE id IN (SELECT id FROM $sample)"),
			"100|100\n100\n100\n100",
			"$table: n rows in all, and the same ones for every shard");
		is( answer(
				$coordinator, "WITH s AS NOT MATERIALIZED (SELECT * FROM $sample)
				SELECT count(*) FROM s JOIN s again USING (id) JOIN uneven USING (id);
				WITH drawn AS (SELECT * FROM $sample), s AS NOT MATERIALIZED (TABLE drawn)
				SELECT count(*) FROM s JOIN s again USING (id) JOIN uneven USING (id)"),
			"100\n100",
			"$table: a WITH query that is read twice is one sample");
	}
	is( answer(
			$coordinator, join ';',
			map { "SELECT count(*) FROM six TABLESAMPLE VITTER($_)" } 0, 6, '9223372036854775807'),
		"0\n6\n6",
		'none, and all');
	is(answer($worker, 'SELECT count(*) FROM uneven TABLESAMPLE VITTER(100)'),
		100, 'from a worker');
	return;
}

# Sampled apart, the shard or partition would give its row every time.
sub test_filters
{
	for my $case ([ six => 'tenant = :tenant' ], [ tree => 'id < 1000' ])
	{
		my ($table, $filter) = @$case;
		my $query = "SELECT count(*) FROM $table TABLESAMPLE VITTER(1) WHERE $filter;";

		like(
			seeded_on_workers(
				$coordinator,
				"SELECT tenant FROM six WHERE id = 1 \\gset\n" . $query x 40),
			qr/^(?=.*0)(?=.*1)[01\n]+$/s,
			"$filter filters a sample of the whole table");
	}
	return;
}

sub test_statements
{
	is( answer(
			$coordinator, 'PREPARE draw(int) AS
			SELECT count(*) FROM uneven TABLESAMPLE VITTER($1);'
			  . join('', map { "EXECUTE draw($_);" } 1 .. 8)),
		join("\n", 1 .. 8),
		'a parameter, past the five custom plans');
	my @samples = split /\n/, answer(
		$coordinator, 'PREPARE draw AS
		SELECT array_agg(id ORDER BY id) FROM uneven TABLESAMPLE VITTER(9);
		EXECUTE draw; EXECUTE draw');
	isnt($samples[0], $samples[1], 'a cached plan draws anew');
	is( answer(
			$coordinator, q{BEGIN;
			INSERT INTO six SELECT * FROM uneven TABLESAMPLE VITTER(10);
			SELECT count(*) FROM six TABLESAMPLE VITTER(99);
			UPDATE six SET id = -1 FROM six s TABLESAMPLE VITTER(99)
			  WHERE (s.tenant, s.id) = (six.tenant, six.id);
			SELECT count(*) FROM six WHERE id = -1;
			DELETE FROM hashed WHERE id IN (SELECT id FROM hashed TABLESAMPLE VITTER(10));
			SELECT count(*) FROM hashed;
			CREATE TEMP TABLE kept AS SELECT * FROM uneven TABLESAMPLE VITTER(7);
			SELECT count(*) FROM kept;
			ROLLBACK}),
		"16\n16\n9990\n7",
		'statements that write, and a sample of what they wrote');
	return;
}

sub test_repartition_joins
{
	my $sample = 'hashed TABLESAMPLE VITTER(100)';
	my $joins = 'JOIN uneven a USING (id) JOIN uneven b USING (id)';

	for my $case (
		[ "SELECT count(*) FROM $sample $joins", 100 ],
		[ "WITH s AS (SELECT * FROM $sample) SELECT count(*) FROM s $joins", 100 ],
		[ "SELECT count(b) FROM $sample $joins", 100 ],
		[
			'SELECT sum(b.id) FROM six s TABLESAMPLE VITTER(6), six a, six b
			 WHERE a.id = s.id AND b.id = a.id AND b.id > 3', 15
		])
	{
		is(answer($coordinator, "SET citus.enable_repartition_joins = on; $case->[0]"),
			$case->[1], "tables that are not co-located: $case->[0]");
	}
	return;
}

sub test_refusals
{
	my $not_constant = 'a size that is not a constant or a parameter';

	for my $case (
		[ 'hashed TABLESAMPLE VITTER(1) REPEATABLE (1)', 'a seed' ],
		[ 'hashed TABLESAMPLE VITTER(1) REPEATABLE (1) WHERE id = 1', 'a seed' ],
		[ 'uneven JOIN reference TABLESAMPLE VITTER(1) REPEATABLE (1) USING (id)', 'a seed' ],
		[ 'hashed TABLESAMPLE VITTER_PERCENT(1)', 'VITTER_PERCENT' ],
		[ 'hashed TABLESAMPLE VITTER(1) FOR UPDATE', 'row locks' ],
		[ 'hashed TABLESAMPLE VITTER((SELECT 1))', $not_constant ],
		[ 'one_shard TABLESAMPLE VITTER(pg_backend_pid())', $not_constant ],
		[
			'hashed TABLESAMPLE VITTER(1) JOIN tree USING (id) ORDER BY hashed',
			'its whole row or a system column in a JOIN'
		])
	{
		like(
			error_of($coordinator, "SELECT 1 FROM $case->[0]"),
			qr/0A000: cannot sample table "\w+" with $case->[1]\nDETAIL:  Citus .*\nHINT: /,
			"refused: $case->[0]");
	}
	like(
		error_of($coordinator,
			'SELECT c::text FROM columns c TABLESAMPLE VITTER(1) JOIN one_shard USING (id)'),
		qr/0A000: cannot sample table "columns" with its whole row/,
		'refused: the whole row of a local table, in a JOIN that Citus plans');
	is( answer(
			$coordinator,
			'SELECT count(c.*) FROM columns c TABLESAMPLE VITTER(9) JOIN own USING (id)'),
		9,
		'but not in a local one');
	return;
}

for my $libraries ('citus', 'citus, vitter_tsm')
{
	preload($libraries, @nodes);
	subtest "preloading $libraries" => sub {
		test_sizes();
		test_filters();
		test_statements();
		test_refusals();
	};
}

test_repartition_joins();
is( answer(
		$coordinator, 'BEGIN;
		INSERT INTO reference SELECT -id - floor(random()) FROM six TABLESAMPLE VITTER(6);
		SELECT sum(id) FROM reference WHERE id < 0'),
	-21,
	'a volatile column is inserted from the sampled row');

my $drawn = 'SELECT array_agg(id ORDER BY id) FROM uneven TABLESAMPLE VITTER(20)';
is(seeded_on_workers($coordinator, $drawn),
	seeded_on_workers($coordinator, $drawn),
	'the statistical tests are seeded');
is( seeded_on_workers(
		$coordinator, q{
		SELECT subsets_are_uniform('SELECT id FROM six TABLESAMPLE VITTER(2)', 6, 2, 750);
		SELECT spreads_evenly('SELECT id FROM uneven TABLESAMPLE VITTER(500)', 10)}),
	"t\nt",
	'uniform over uneven shards');
is( seeded_on_workers(
		$coordinator, q{
		SELECT subsets_are_uniform('SELECT id FROM six
		  ORDER BY random() * CASE WHEN id > 3 THEN 1.6 ELSE 1 END LIMIT 2', 6, 2, 750);
		SELECT spreads_evenly('SELECT id FROM uneven
		  ORDER BY random() * CASE WHEN id >= 70000 THEN 1.3 ELSE 1 END LIMIT 500', 10)}),
	"f\nf",
	'the tests catch a bias against the largest shard');

is(answer($coordinator, 'SELECT count(*) FROM few; SELECT on_one_shard()'),
	"100\n0", 'stored clauses, with the library preloaded');
is( answer(
		$coordinator, q{SELECT string_agg(result, ' ' ORDER BY shardid)
		FROM run_command_on_shards('six', 'SELECT count(*) FROM %s TABLESAMPLE VITTER(2)')}),
	'0 1 2 2',
	'each shard can be sampled on purpose');

answer(
	$coordinator, 'CREATE ROLE reader LOGIN;
	GRANT SELECT ON hashed TO reader;
	ALTER TABLE hashed ENABLE ROW LEVEL SECURITY;
	CREATE POLICY even ON hashed TO reader USING (id % 2 = 0)');
is( answer(
		$coordinator,
		'SET ROLE reader; SELECT count(*), max(id % 2) FROM hashed TABLESAMPLE VITTER(100)'),
	'100|0',
	'a policy applies before the draw');
for my $table (qw(columns own))
{
	answer(
		$coordinator, "GRANT SELECT ON $table, one_shard, reference TO reader;
		ALTER TABLE $table ENABLE ROW LEVEL SECURITY;
		CREATE POLICY thirds ON $table TO reader USING (id % 3 = 0 AND $table IS NOT NULL)");
	is( answer(
			$coordinator, "SET ROLE reader;
			SELECT count(*), max(id % 3) FROM $table TABLESAMPLE VITTER(10000) JOIN hashed USING (id);
			SELECT count(*) < 500, max(id % 3)
			FROM $table TABLESAMPLE VITTER(500) JOIN one_shard USING (id);
			SELECT max(id % 3) FROM $table TABLESAMPLE VITTER(500) JOIN reference USING (id)"),
		"1667|0\nt|0\n0",
		"$table: the policy of a local table filters its sample in a distributed query");
}
is( answer(
		$coordinator, 'CREATE VIEW older WITH (security_invoker) AS
		  SELECT id FROM hashed TABLESAMPLE VITTER(100) JOIN reference USING (id);
		GRANT SELECT ON older TO reader;
		ALTER TABLE hashed ADD newer boolean DEFAULT true;
		ALTER POLICY even ON hashed USING (id % 2 = 0 AND newer);
		SET ROLE reader;
		SELECT count(*), max(id % 2) FROM older'),
	'100|0',
	'a policy may read a column that is newer than a view');
like(
	error_of($coordinator, 'SET ROLE reader; SELECT FROM uneven TABLESAMPLE VITTER(1)'),
	qr/42501: permission denied for table uneven/,
	'the right to read the table is needed');

preload('citus', @nodes);
like(
	error_of($coordinator, 'SELECT count(*) FROM few'),
	qr/0A000: planning had begun.*HINT: .*shared_preload_libraries/s,
	'loaded too late, a view is an error');
like(
	error_of($_, 'SELECT on_one_shard()'),
	qr/0A000: cannot sample shard .*HINT: .*shared_preload_libraries/s,
	'and so is the fast path for one shard, from ' . $_->name) for @nodes;

$coordinator->stop;
$coordinator->append_conf('postgresql.conf',
	q{shared_preload_libraries = 'vitter_tsm, citus'});
ok(!$coordinator->start(fail_ok => 1), 'Citus does not start after vitter_tsm');
like(slurp_file($coordinator->logfile), qr/Citus has to be loaded first/, 'and says why');

done_testing();
