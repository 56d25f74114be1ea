# Samples stay exact beside writers and VACUUM.
use strict;
use warnings FATAL => 'all';

use FastPlans;
use PostgreSQL::Test::Cluster;
use PostgreSQL::Test::Utils;
use Test::More;

# So few buffers that pages are evicted under the samplers.
my $node = PostgreSQL::Test::Cluster->new('load');
$node->init;
$node->append_conf(
	'postgresql.conf', q{
shared_buffers = 1MB
log_statement = none
session_preload_libraries = vitter_tsm
vitter_tsm.random_order = on
});
$node->start;
$node->safe_psql(
	'postgres', q{
	CREATE EXTENSION vitter_tsm;
	CREATE TABLE t (id int PRIMARY KEY, pad text) PARTITION BY RANGE (id);
	CREATE TABLE low PARTITION OF t FOR VALUES FROM (1) TO (3000);
	CREATE TABLE high PARTITION OF t DEFAULT WITH (fillfactor = 80);
	INSERT INTO t SELECT i, repeat('x', 60) FROM generate_series(1, 12000) i;
	ANALYZE t;

	-- STABLE, so that it sees the snapshot that the sample was drawn under.
	CREATE FUNCTION verify(n int, ids int[], addresses tid[]) RETURNS void
	LANGUAGE plpgsql STABLE AS $$
	BEGIN
	  ASSERT cardinality(ids) = (SELECT count(*) FROM (SELECT FROM t LIMIT n) s),
	    'wrong size';
	  ASSERT cardinality(ids) = (SELECT count(DISTINCT id) FROM unnest(ids) id),
	    'duplicate';
	  ASSERT NOT EXISTS (SELECT * FROM unnest(ids, addresses)
	                     EXCEPT SELECT id, ctid FROM t WHERE id = ANY (ids)),
	    'invisible row';
	END $$;
});

sub verify_script
{
	my ($n, $rows) = @_;
	return "\\set n $n\nSELECT verify(:n, array_agg(id), array_agg(ctid))
		FROM (SELECT id, ctid FROM t $rows) s;";
}

# The rollback undoes the settings.
sub watched_script
{
	my ($frame, $n, $rows) = @_;
	return "BEGIN; SET vitter_tsm.debug_frame = $frame;"
	  . report_plans('log') . "\n"
	  . verify_script($n, $rows // 'TABLESAMPLE VITTER(:n)')
	  . "\nROLLBACK;";
}

# One statement, so that both sides have one snapshot.  A difference divides by 0.
sub listing_script
{
	my ($ordinary_pages) = @_;
	my $rows = 'ARRAY(SELECT (id, ctid) FROM t WHERE %1$s > :from / 10.0 ORDER BY %1$s LIMIT :n)';

	return "\\set seed random(1, 1000)\n\\set from random(0, 9)\n\\set n random(1, 400)\n"
	  . "BEGIN; SET vitter_tsm.debug_ordinary_pages = $ordinary_pages;"
	  . report_plans('log')
	  . sprintf("\nSELECT 1 / (%s = %s)::int;\nROLLBACK;",
		map { sprintf $rows, "stable_random(id, :seed)$_" } '', ' + 0');
}

my $range = "\\set low random(1, 15000)\n";
my $locked = 'id IN (SELECT id FROM t WHERE id BETWEEN :low AND :low + 60
	FOR UPDATE SKIP LOCKED)';

# The part after "@" is a script's weight.
$node->pgbench(
	'--no-vacuum --client=6 --transactions=340 --random-seed=1',
	0,
	[qr{actually processed: 2040/2040}],
	[qr{^(pgbench: setting random seed to 1\n)?$}],
	'samplers beside writers',
	{
		'probe@20' => verify_script('random(1, 12)', 'TABLESAMPLE VITTER(:n)'),
		'seeded@10' => verify_script(
			'random(1, 300)', 'TABLESAMPLE VITTER(:n) REPEATABLE (:n)'),
		'everything@1' => verify_script(20000, 'TABLESAMPLE VITTER(:n)'),
		'keys@10' => watched_script('key_range', 'random(1, 300)'),
		'every_key@2' => watched_script('key_range', 20000),
		'entries@10' => watched_script('index_entries', 'random(1, 300)'),
		'every_entry@2' => watched_script('index_entries', 20000),
		'paths@10' => watched_script('btree', 'random(1, 300)'),
		'every_path@2' => watched_script('btree', 20000),
		'shuffle@10' =>
		  watched_script('by_cost', 'random(1, 10)', 'ORDER BY random() LIMIT :n'),
		'listing@10' => listing_script(100000),
		'remainder@10' => listing_script(150),
		'update@20' =>
		  "$range UPDATE t SET pad = repeat('y', :low % 150) WHERE $locked;",
		'delete@10' => "$range DELETE FROM t WHERE $locked;",
		'insert@15' => "$range INSERT INTO t SELECT i, ''
			FROM generate_series(:low::int, :low + 60) i ON CONFLICT DO NOTHING;",
		'abort@5' => "$range BEGIN; UPDATE t SET pad = '' WHERE $locked; ROLLBACK;",
		'vacuum@3' => 'VACUUM t;',
	});

$node->stop;
my $log = slurp_file($node->logfile);
is(frames_in($log), 'B-tree, index entries, key range', 'the forced frames served');
cmp_ok(scalar(grep { $_ eq 'answered' } outcomes_in($log)),
	'>', 80, 'and Random Order answered most of about 160 times');
is(stable_ways_in($log), 'lookups, pass, fallback', 'Stable Scans went every way');
unlike(
	$log,
	qr/WARNING|ERROR|PANIC|terminated by signal/,
	'no leaked pin, error or crash in the log');

done_testing();
