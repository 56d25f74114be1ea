# The planner hooks work however the library is loaded, and beside others'.
use strict;
use warnings FATAL => 'all';

use Cwd qw(abs_path);
use PostgreSQL::Test::Cluster;
use PostgreSQL::Test::Utils;
use Test::More;

my $build = PostgreSQL::Test::Utils::tempdir;
command_ok([ 'make', '-C', $build, '-f', abs_path('t/hooks/Makefile') ],
	'another extension builds');
my $other = abs_path($build) . '/other_extension';

my $node = PostgreSQL::Test::Cluster->new('hooks');
$node->init;
$node->start;
$node->safe_psql(
	'postgres', slurp_file('sql/setup.sql') . q{
	CREATE TABLE t (id int) PARTITION BY RANGE (id);
	CREATE TABLE low PARTITION OF t FOR VALUES FROM (1) TO (5000);
	CREATE TABLE high PARTITION OF t DEFAULT;
	INSERT INTO t SELECT generate_series(1, 10000);
	ANALYZE t;

	CREATE EXTENSION file_fdw;
	CREATE SERVER files FOREIGN DATA WRAPPER file_fdw;
	CREATE TABLE shards (id int) PARTITION BY LIST (id);
	CREATE FOREIGN TABLE far PARTITION OF shards DEFAULT
	  SERVER files OPTIONS (program 'seq 100');
	CREATE VIEW some_shards AS SELECT * FROM shards TABLESAMPLE VITTER(5);

	-- The other extension goes by these names.  A packed table has the ids
	-- from -1000 to -1, but not in its heap.
	CREATE TABLE late (id int);
	CREATE TABLE early_half (CHECK (id <= 50000)) INHERITS (late);
	CREATE TABLE other_half (CHECK (id > 50000)) INHERITS (late);
	INSERT INTO early_half SELECT generate_series(1, 50000);
	INSERT INTO other_half SELECT generate_series(50001, 100000);

	CREATE TABLE late_mixed (id int);
	CREATE TABLE packed (CHECK (id < 0)) INHERITS (late_mixed);
	CREATE TABLE plain (CHECK (id > 0)) INHERITS (late_mixed);
	INSERT INTO plain SELECT generate_series(1, 20000);

	CREATE TABLE fickle AS SELECT generate_series(1, 1000) id;
	ANALYZE;

	CREATE ACCESS METHOD other TYPE TABLE HANDLER heap_tableam_handler;
	CREATE TABLE choosy USING other AS TABLE fickle;
	CREATE VIEW some_choosy AS SELECT * FROM choosy TABLESAMPLE VITTER(7);
	CREATE VIEW some_packed AS SELECT * FROM packed TABLESAMPLE VITTER(10);
	CREATE VIEW some_mixed AS SELECT * FROM late_mixed TABLESAMPLE VITTER(20500);
	CREATE FUNCTION inlined() RETURNS SETOF shards LANGUAGE sql STABLE
	  AS 'TABLE some_shards';
});

my $sample = 'SELECT count(*) FROM t TABLESAMPLE VITTER(10);';
my $explain = 'SET vitter_tsm.random_order = on;
	EXPLAIN SELECT * FROM t ORDER BY random() LIMIT 3;';

my $seeded = 'late TABLESAMPLE VITTER(100) REPEATABLE (1)';
my $seeded_ids = "SELECT array_agg(id ORDER BY id) FROM $seeded";
my %undisturbed = map { $_ => $node->safe_psql('postgres', "$seeded_ids $_") } '',
  'WHERE id > 50000';

for my $order ([ $other, 'vitter_tsm' ], [ 'vitter_tsm', $other ])
{
	my $name = $order->[0] eq $other ? 'loaded second' : 'loaded first';
	my $load = "LOAD '$order->[0]'; LOAD '$order->[1]';";
	my $result = sub { return $node->safe_psql('postgres', "$load $_[0]") };
	my $messages = sub { return ($node->psql('postgres', "$load $_[0]"))[2] };

	like($result->("$sample $explain"), qr/^10\n.*Random Order/s, "$name: our hooks run");
	like(
		$messages->('SET client_min_messages = debug1; EXPLAIN TABLE low'),
		qr/saw a relation.*saw the final stage/s,
		"$name: and theirs");

	is($result->("$seeded_ids $_"),
		$undisturbed{$_}, "$name: late children change no sample $_")
	  for sort keys %undisturbed;
	is( $result->(
			"SELECT buffers_of('SELECT FROM late TABLESAMPLE VITTER(10)') < 100"),
		't',
		"$name: and are not scanned");

	is( $result->(
			'SELECT count(*) FROM packed TABLESAMPLE VITTER(10);
			 SELECT count(*) FROM late_mixed TABLESAMPLE VITTER(10);
			 SELECT count(*) FROM late_mixed TABLESAMPLE VITTER(30000)'),
		"10\n10\n21000",
		"$name: the rows of a replaced scan are sampled");

	# Were the packed rows left out, all 20000 would be plain ones.
	is( $result->(
			'SELECT count(*) BETWEEN 19000 AND 19999
			 FROM late_mixed TABLESAMPLE VITTER(20000) WHERE id > 0'),
		't',
		"$name: even if it is pruned");
	like(
		$messages->('SELECT FROM late_mixed TABLESAMPLE VITTER(1) REPEATABLE (1)'),
		qr/with a seed\nDETAIL:  Another extension supplies rows of "late_mixed"/,
		"$name: but not with a seed");
	like(
		$messages->('SELECT FROM fickle TABLESAMPLE VITTER(1) WHERE id <> 0'),
		qr/cannot sample table "fickle"\nDETAIL:  Its sample scan was replaced/,
		"$name: a scan that is replaced without warning is an error");

	my $shuffled = sub {
		my ($from, $what) = @_;
		return $result->(
			"SET vitter_tsm.random_order = always; SET vitter_tsm.debug_seed = 1;
			 SET seed = 0;
			 SELECT $what FROM (SELECT id FROM $from ORDER BY random() LIMIT 40) s");
	};
	is($shuffled->($_, 'count(*) FILTER (WHERE id < 0)'),
		40, "$name: random order has the rows of a replaced scan in $_")
	  for 'packed', 'late_mixed WHERE id < 0', 'fickle WHERE id <> 0';
	is( $shuffled->(
			'late_mixed WHERE id <= 1000',
			q{fits(ARRAY[count(*) FILTER (WHERE id < 0), count(*) FILTER (WHERE id > 0)], '{1,1}')}),
		't',
		"$name: and gives them their share");
	for my $from ('late', 'late WHERE id > 50000', 'late_mixed WHERE id > 0')
	{
		is( $result->(
				"SET vitter_tsm.random_order = always; SET seed = 0;
				 SELECT buffers_of('SELECT id FROM $from ORDER BY random() LIMIT 2')
				   < buffers_of('SELECT id FROM $from') / 3"),
			't',
			"$name: but does not scan $from");
	}
}

is($node->safe_psql('postgres', "LOAD '$other'; SELECT count(*) FROM $_->[0]"),
	$_->[1], "loaded by $_->[0], it samples what the other extension scans")
  for [ 'some_choosy', 7 ], [ 'some_packed', 10 ], [ 'some_mixed', 20500 ];

my $rude = "LOAD 'vitter_tsm'; LOAD '$other'; SET other_extension.rude =";
is($node->safe_psql('postgres', "$rude paths; $sample"),
	10, 'one of our hooks can do without the other');
like(
	($node->psql('postgres', "$rude 'both'; $sample"))[2],
	qr/cannot sample "low" as part of its parent/,
	'without both there is an error, not a wrong sample');
like(
	($node->psql('postgres', "$rude paths; SELECT FROM inlined()"))[2],
	qr/planning had begun before the sample of table "shards"/,
	'as there is if a late clause is found only after the joins');

# Another's hooks mean a trial plan, which takes in the pruned partitions.
$node->safe_psql('postgres', 'CREATE INDEX high_id ON high (id)');
is( $node->safe_psql(
		'postgres', qq{
		LOAD '$other'; LOAD 'vitter_tsm'; BEGIN;
		SELECT FROM t TABLESAMPLE VITTER(0) WHERE id = 1;
		SELECT relation::regclass FROM pg_locks
		WHERE relation IN ('high'::regclass, 'high_id'::regclass)}),
	'high',
	'the trial keeps a pruned table locked, but not its index');

$node->append_conf('postgresql.conf', 'shared_preload_libraries = pg_stat_statements');
$node->restart;
is( $node->safe_psql(
		'postgres', q{
		CREATE EXTENSION dblink;
		SELECT FROM dblink_connect(format('host=%s port=%s dbname=postgres',
		  current_setting('unix_socket_directories'), current_setting('port')));
		SELECT FROM dblink_exec('BEGIN; REINDEX INDEX high_id');
		SET lock_timeout = '20s';
		SELECT count(*) FROM t TABLESAMPLE VITTER(10000) WHERE id BETWEEN 1 AND 4999}),
	4999,
	'under a mere planner hook it does not wait for that index');

$node->append_conf('postgresql.conf', 'shared_preload_libraries = vitter_tsm');
$node->restart;
like($node->safe_psql('postgres', $explain),
	qr/Random Order/, 'shared_preload_libraries');

# Nothing in this query would load the library.
is($node->safe_psql('postgres', 'SELECT count(*) FROM some_shards'),
	5, 'preloaded, it samples a view over foreign partitions alone');
is($node->safe_psql('postgres', 'SELECT count(*) FROM inlined()'),
	5, 'and a function that the planner inlines');

done_testing();
