# On a table much larger than shared buffers, a pass does not flush them, and
# every loop can be cancelled.
use strict;
use warnings FATAL => 'all';

use FastPlans;
use List::Util qw(min);
use PostgreSQL::Test::Cluster;
use PostgreSQL::Test::Utils;
use Test::More;

my $node = PostgreSQL::Test::Cluster->new('large');
$node->init;
$node->append_conf(
	'postgresql.conf', q{
shared_buffers = 16MB
autovacuum = off
jit = off
effective_io_concurrency = 16
session_preload_libraries = vitter_tsm
vitter_tsm.random_order = always
});
$node->start;
$node->safe_psql(
	'postgres', q{
	CREATE EXTENSION vitter_tsm;
	CREATE EXTENSION pg_buffercache;
	CREATE UNLOGGED TABLE live (id int) WITH (fillfactor = 10);
	INSERT INTO live SELECT generate_series(1, 660000);
	CREATE UNLOGGED TABLE dead (id int) WITH (fillfactor = 10);
	BEGIN;
	INSERT INTO dead TABLE live;
	ROLLBACK;
	VACUUM (TRUNCATE off) live, dead;
	CREATE UNLOGGED TABLE keyed AS SELECT generate_series(1, 2000000) AS id;
	ALTER TABLE keyed ADD PRIMARY KEY (id);
});

my $probing = 'SELECT count(*) FROM live TABLESAMPLE VITTER(1000) REPEATABLE (1)';
my $counting = 'SELECT count(*) FROM live TABLESAMPLE VITTER(20000)';
my $trimming = 'SELECT count(*) FROM dead TABLESAMPLE VITTER(1) REPEATABLE (1)';
my $shuffling = 'SELECT FROM live WHERE id % 97 = 0 ORDER BY random() LIMIT 15';
my $passing = 'SELECT FROM live WHERE id + 0 = 0 ORDER BY random() LIMIT 1';

# Without a forced frame the long attempt would give up, as the hopeless one does.
sub settings_for
{
	my ($query) = @_;

	return 'SET enable_seqscan = off; SET seed = 0;'
	  . ($query eq $shuffling ? 'SET vitter_tsm.debug_frame = heap;' : '');
}

sub reports_of
{
	my ($query) = @_;

	return (run_watched($node, settings_for($query) . $query))[1];
}

is(frames_in(reports_of($probing)), 'heap', 'one sample probes');
like(frames_in(reports_of($counting)), qr/counting/, 'another counts');
is_deeply(
	[ map { outcomes_in(reports_of($_)) } $shuffling, $passing ],
	[ 'answered', 'gave up' ],
	'one attempt answers, and another gives up');

# Of 2,048 buffers, from an empty pool.
sub buffers_filled
{
	my ($query) = @_;

	$node->restart;
	$node->safe_psql('postgres', settings_for($query) . $query);
	return $node->safe_psql(
		'postgres', q{
		SELECT count(*) FROM pg_buffercache WHERE relfilenode IN
		  (pg_relation_filenode('live'), pg_relation_filenode('dead'))
	});
}

cmp_ok(buffers_filled($counting), '<', 100, 'counting keeps to its rings');

# These use a ring once they have read a quarter of the pool.
cmp_ok(buffers_filled($probing), '<', 640, 'so does a long probe');
cmp_ok(buffers_filled($trimming), '<', 640, 'and a long dead tail');
cmp_ok(buffers_filled($shuffling), '<', 640, 'and a long attempt');
cmp_ok(buffers_filled($passing), '<', 640, 'and one that gives up');
cmp_ok(
	buffers_filled(
		q{SELECT count(*) FROM live WHERE ctid = ANY (ARRAY(
		    SELECT format('(%s,1)', b)::tid FROM generate_series(1, 5000) b))}),
	'>', 1500,
	'reads without a ring would show');

# Returns the query's error, and how many pages it had read by then.
sub run_with_timeout
{
	my ($timeout, $query) = @_;
	my $settings = settings_for($query);
	my (undef, $output, $error) = $node->psql(
		'postgres', qq{
		$settings
		EXPLAIN $query \\g /dev/null
		BEGIN;
		SAVEPOINT attempt;
		SET statement_timeout = '$timeout';
		$query \\g /dev/null
		ROLLBACK TO attempt;
		SELECT pg_stat_get_xact_blocks_fetched('live'::regclass)
		     + pg_stat_get_xact_blocks_fetched('dead'::regclass);
	}, on_error_stop => 0);
	return ($error, $output);
}

# The work done shows that the loop was left early; no clock is read.
my %loops = (
	probing => $probing,
	counting => $counting,
	trimming => $trimming,
	shuffling => $shuffling,
	passing => $passing);
for my $loop (sort keys %loops)
{
	my (undef, $all) = run_with_timeout(0, $loops{$loop});
	my $timeout = $loop eq 'passing' ? '10ms' : '3ms';
	my ($error, $some) = run_with_timeout($timeout, $loops{$loop});

	like($error, qr/^[^\n]*statement timeout$/, "$loop: cancelled cleanly");
	cmp_ok($some, '<', min($all, 30_000) * 0.8, "$loop: part-way");
}

# The loops over an index, by the entries that they have read.
my %sizes = (key_range => 200_000, index_entries => 1);
for my $frame (sort keys %sizes)
{
	my $sample = "SELECT count(*) FROM keyed TABLESAMPLE VITTER($sizes{$frame})";

	is(frames_in(reports_of("SET vitter_tsm.debug_frame = $frame; $sample")),
		$frame =~ tr/_/ /r, "$frame: serves");

	my (undef, $entries, $error) = $node->psql(
		'postgres', qq{
		SET vitter_tsm.debug_frame = $frame;
		SELECT FROM keyed TABLESAMPLE VITTER(0) \\g /dev/null
		BEGIN;
		SAVEPOINT attempt;
		SET statement_timeout = '5ms';
		$sample \\g /dev/null
		ROLLBACK TO attempt;
		SELECT pg_stat_get_xact_tuples_returned('keyed_pkey'::regclass);
	}, on_error_stop => 0);

	like($error, qr/^[^\n]*statement timeout$/, "$frame: cancelled cleanly");
	cmp_ok($entries, '<', $frame eq 'key_range' ? 160_000 : 1_600_000,
		"$frame: part-way");
}

# The index is larger than shared buffers, so its leaves are read ahead.
my ($found, $reports) = run_watched(
	$node, q{
	SET vitter_tsm.debug_frame = key_range;
	SELECT count(DISTINCT id) FROM keyed TABLESAMPLE VITTER(3000);
	SELECT count(*), sum(id) FROM keyed TABLESAMPLE VITTER(2000000);
});
is($found, "3000\n2000000|2000001000000", 'keys are found in an index that is not cached');
is(frames_in($reports), 'key range', 'by looking them up');

done_testing();
