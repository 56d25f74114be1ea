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
	'postgres', q{
	CREATE EXTENSION vitter_tsm;
	CREATE TABLE t (id int) PARTITION BY RANGE (id);
	CREATE TABLE low PARTITION OF t FOR VALUES FROM (1) TO (5000);
	CREATE TABLE high PARTITION OF t DEFAULT;
	INSERT INTO t SELECT generate_series(1, 10000);
	ANALYZE t;

	CREATE EXTENSION file_fdw;
	CREATE SERVER files FOREIGN DATA WRAPPER file_fdw;
	CREATE TABLE shards (id int) PARTITION BY LIST (id);
	CREATE FOREIGN TABLE far PARTITION OF shards DEFAULT
	  SERVER files OPTIONS (filename '/dev/null');
	CREATE VIEW some_shards AS SELECT * FROM shards TABLESAMPLE VITTER(5);
});

my $sample = 'SELECT count(*) FROM t TABLESAMPLE VITTER(10);';
my $explain = 'SET vitter_tsm.random_order = on;
	EXPLAIN SELECT * FROM t ORDER BY random() LIMIT 3;';

for my $order ([ $other, 'vitter_tsm' ], [ 'vitter_tsm', $other ])
{
	my $name = $order->[0] eq $other ? 'loaded second' : 'loaded first';
	my (undef, $output, $notices) = $node->psql('postgres',
		"LOAD '$order->[0]'; LOAD '$order->[1]'; $sample $explain");

	like($output, qr/^10\n.*Random Order/s, "$name: our hooks run");
	is(scalar(() = $notices =~ /saw a relation/g), 6, "$name: and theirs");
	is(scalar(() = $notices =~ /saw the final stage/g), 2, "$name: both");
}

my (undef, undef, $error) = $node->psql('postgres',
	"LOAD 'vitter_tsm'; LOAD '$other'; SET other_extension.rude = on; $sample");
like(
	$error,
	qr/cannot sample "low" as part of its parent/,
	'a hook that is not passed on gives an error, not a wrong sample');

$node->append_conf('postgresql.conf', 'shared_preload_libraries = vitter_tsm');
$node->restart;
like($node->safe_psql('postgres', $explain),
	qr/Random Order/, 'shared_preload_libraries');

# Nothing in this query would load the library.
(undef, undef, $error) = $node->psql('postgres', 'TABLE some_shards');
like(
	$error,
	qr/cannot sample table "far"/,
	'preloaded, it refuses a view over foreign partitions alone');

done_testing();
