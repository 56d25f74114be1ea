# A streaming standby samples, and a seed gives the primary's sample.
use strict;
use warnings FATAL => 'all';

use FastPlans;
use IPC::Run;
use PostgreSQL::Test::Cluster;
use PostgreSQL::Test::Utils;
use Test::More;

my $primary = PostgreSQL::Test::Cluster->new('primary');
$primary->init(allows_streaming => 1);
$primary->append_conf('postgresql.conf',
	"session_preload_libraries = vitter_tsm\nvitter_tsm.random_order = always");
$primary->start;
$primary->safe_psql(
	'postgres', q{
	CREATE EXTENSION vitter_tsm;
	CREATE TABLE t (id int PRIMARY KEY) PARTITION BY RANGE (id);
	CREATE TABLE low PARTITION OF t FOR VALUES FROM (1) TO (9000);
	CREATE TABLE high PARTITION OF t FOR VALUES FROM (9000) TO (99000);
	INSERT INTO t SELECT generate_series(1, 50000);
	CREATE VIEW samples AS
	  SELECT n, count(*), md5(string_agg(id::text, ','))
	  FROM unnest('{20,2000}'::int[]) n,
	    LATERAL (SELECT id FROM t TABLESAMPLE VITTER(n) REPEATABLE (7)) s
	  GROUP BY n ORDER BY n;
	VACUUM ANALYZE t;
});
$primary->backup('base');

my $standby = PostgreSQL::Test::Cluster->new('standby');
$standby->init_from_backup($primary, 'base', has_streaming => 1);
$standby->start;

sub both_agree
{
	my ($query, $shape, $name) = @_;

	$primary->wait_for_catchup($standby);
	my $result = $standby->safe_psql('postgres', $query);
	like($result, $shape, "$name: the size is right");
	is($result, $primary->safe_psql('postgres', $query),
		"$name: as on the primary");
	return;
}

my $sizes = qr/^20\|20\|\w+\n2000\|2000\|\w+$/;
both_agree('TABLE samples', $sizes, 'all-visible pages');

$primary->safe_psql(
	'postgres', q{
	DELETE FROM t WHERE id % 5 = 0 OR id > 45000;
	UPDATE t SET id = id WHERE id % 7 = 0;
	BEGIN;
	INSERT INTO t SELECT generate_series(60001, 70000);
	ROLLBACK;
});
both_agree('TABLE samples', $sizes, 'dead rows');

$primary->safe_psql('postgres', 'VACUUM t');
both_agree('TABLE samples', $sizes, 'after VACUUM');

for my $frame ('key range', 'index entries')
{
	my $force = "SET vitter_tsm.debug_frame = '" . ($frame =~ tr/ /_/r) . "';";
	my ($result, $reports) = run_watched(
		$standby, qq{
		$force
		SELECT ARRAY(SELECT id FROM t TABLESAMPLE VITTER(99999))
		     = ARRAY(SELECT id FROM t ORDER BY id >= 9000, ctid);
		SELECT count(DISTINCT id) FROM t TABLESAMPLE VITTER(2000);
	});
	is(frames_in($reports), $frame, "$frame: serves");
	is($result, "t\n2000", "$frame: every row, and a sample");
}

my $page = 'SELECT id FROM t ORDER BY stable_random(id, 7)%s LIMIT 3';
my ($listed, $how) = run_watched($standby, sprintf $page, '');
is(stable_ways_in($how), 'lookups', 'a Stable Scan answers');
is($listed, $primary->safe_psql('postgres', sprintf $page, ' + 0'),
	'with the rows that a sort gives on the primary');

# The primary knows nothing of the standby's snapshot, and rebuilds the index
# without rows that it sees.  The heap keeps them until it is pruned.
$primary->safe_psql(
	'postgres', q{
	CREATE TABLE rebuilt (id int PRIMARY KEY) WITH (autovacuum_enabled = off);
	INSERT INTO rebuilt SELECT generate_series(1, 100);
});
$primary->wait_for_catchup($standby);
my ($input, $output) = ('', '');
my $timeout = IPC::Run::timeout($PostgreSQL::Test::Utils::timeout_default);
my $reader = IPC::Run::start(
	[ 'psql', '-XAtq', '-d', $standby->connstr('postgres') ],
	\$input, \$output, $timeout);
$input = "BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT 'ready';\n";
$reader->pump until $output =~ /ready/;
$primary->safe_psql('postgres',
	'DELETE FROM rebuilt WHERE id > 50; REINDEX TABLE rebuilt');
$primary->wait_for_catchup($standby);
$input = join '', map {
	"SET vitter_tsm.debug_frame = $_;
	 SELECT count(*) FROM rebuilt TABLESAMPLE VITTER(999);\n"
} qw(key_range index_entries btree);
$input .= "SET vitter_tsm.debug_ordinary_pages = 100000;
	SELECT count(*) FROM rebuilt WHERE stable_random(id, 7) < 1;\n\\q\n";
$reader->finish;
is($output, "ready\n100\n100\n100\n100\n", 'an index rebuilt since the snapshot is not used');

for my $frame (qw(heap key_range index_entries btree))
{
	my $random = "SET vitter_tsm.debug_frame = $frame; SET seed = 0.5;
		SELECT id FROM t WHERE id > 20000 ORDER BY random() LIMIT 3";
	my (undef, $reports) = run_watched($standby, $random);
	my $name = frame_name($frame);

	is_deeply([ outcomes_in($reports) ], ['answered'], "random order by $name answers");
	like($reports, qr/Frame: $name$/m, 'in that frame');
	both_agree($random, qr/^([234]\d{4}\n?){3}$/, "random order by $name");
}

# An unlogged partition has no rows here, and pruning must not hide that.
$primary->safe_psql('postgres',
	'CREATE UNLOGGED TABLE fleeting PARTITION OF t FOR VALUES FROM (-9) TO (0)');
$primary->wait_for_catchup($standby);
my (undef, undef, $error) = $standby->psql('postgres',
	'SELECT * FROM t TABLESAMPLE VITTER(5) WHERE id > 0');
like(
	$error,
	qr/cannot sample unlogged table "fleeting" during recovery/,
	'a pruned unlogged partition is refused');

done_testing();
