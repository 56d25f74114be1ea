# What crosses the network when a sample is taken through postgres_fdw.
use strict;
use warnings FATAL => 'all';

use PostgreSQL::Test::Cluster;
use PostgreSQL::Test::Utils;
use Test::More;

my $node = PostgreSQL::Test::Cluster->new('main');
$node->init;
$node->start;
$node->safe_psql(
	'postgres', sprintf q{
	CREATE EXTENSION vitter_tsm;
	CREATE EXTENSION postgres_fdw;
	CREATE SERVER loopback FOREIGN DATA WRAPPER postgres_fdw
	  OPTIONS (host '%s', port '%d', dbname 'postgres');
	CREATE USER MAPPING FOR CURRENT_USER SERVER loopback;

	CREATE TABLE remote AS SELECT id, 'wide' AS label FROM generate_series(11, 1000) id;
	CREATE VIEW remote_sample AS SELECT * FROM remote TABLESAMPLE VITTER(7);
	CREATE FOREIGN TABLE few (id int) SERVER loopback OPTIONS (table_name 'remote_sample');

	CREATE TABLE t (id int, label text) PARTITION BY RANGE (id);
	CREATE TABLE near PARTITION OF t FOR VALUES FROM (1) TO (11);
	CREATE FOREIGN TABLE far PARTITION OF t DEFAULT
	  SERVER loopback OPTIONS (table_name 'remote');
	INSERT INTO near SELECT generate_series(1, 10);
}, $node->host, $node->port);

is( $node->safe_psql(
		'postgres', 'SELECT count(DISTINCT id) FROM t TABLESAMPLE VITTER(100);
		SELECT count(DISTINCT id) FROM t TABLESAMPLE VITTER(5000)'),
	"100\n1000",
	'exactly n rows of the whole tree');

my $explain = 'EXPLAIN (ANALYZE, VERBOSE, COSTS OFF, TIMING OFF)';
like(
	$node->safe_psql('postgres', "$explain SELECT id FROM t TABLESAMPLE VITTER(5) WHERE id > 500"),
	qr/Foreign Scan[^\n]*rows=990\b.*Remote SQL: SELECT id FROM public.remote\n/s,
	'one pass fetches every row, but only the columns in use');
like(
	$node->safe_psql('postgres', "$explain TABLE few"),
	qr/Foreign Scan[^\n]*rows=7\b/,
	'a remote view sends only its sample');

# Each of these plans the clause in a new connection, with nothing preloaded.
$node->safe_psql(
	'postgres', q{
	CREATE ACCESS METHOD other TYPE TABLE HANDLER heap_tableam_handler;
	CREATE TABLE unusual USING other AS TABLE remote;
	CREATE MATERIALIZED VIEW of_tree AS SELECT * FROM t TABLESAMPLE VITTER(100);
	CREATE MATERIALIZED VIEW of_unusual AS SELECT * FROM unusual TABLESAMPLE VITTER(50);
	CREATE UNIQUE INDEX ON of_unusual (id);
	CREATE DATABASE restored;});
my $sizes = 'SELECT count(*), count(DISTINCT id) FROM of_tree;
	SELECT count(*), count(DISTINCT id) FROM of_unusual';

$node->safe_psql('postgres', "REFRESH MATERIALIZED VIEW $_")
  for 'of_tree', 'of_unusual', 'CONCURRENTLY of_unusual';
is($node->safe_psql('postgres', $sizes), "100|100\n50|50", 'materialized views are refreshed');

my $dump = PostgreSQL::Test::Utils::tempdir . '/dump';
$node->command_ok([ qw(pg_dump --jobs=2 --format=directory --file), $dump, 'postgres' ],
	'dumped');
$node->command_ok([ qw(pg_restore --jobs=2 --exit-on-error --dbname=restored), $dump ],
	'and restored');
is($node->safe_psql('restored', $sizes), "100|100\n50|50", 'with samples of the right size');

$node->safe_psql('postgres',
	'CREATE VIEW listed AS SELECT ARRAY(SELECT id FROM unusual TABLESAMPLE VITTER(50)) AS ids');
is($node->safe_psql('postgres', 'SELECT ids = ids FROM listed'),
	't', 'a column that is used twice is one pass');

# An aggregate that the remote server runs is one call as well.
$node->safe_psql(
	'postgres', q{
	ALTER SERVER loopback OPTIONS (ADD extensions 'vitter_tsm');
	ANALYZE far;
	CREATE VIEW by_label AS SELECT label, reservoir_sample(id, 9) AS ids FROM far GROUP BY 1});
for my $query (
	'SELECT ids = ids FROM (SELECT (SELECT reservoir_sample(id, 9) FROM far) AS ids) s',
	q{SELECT count(DISTINCT (SELECT ids FROM by_label v WHERE v.label = w.label)) = 1
	  FROM (VALUES ('wide'), ('narrow'), ('wide')) w (label)})
{
	like(
		$node->safe_psql('postgres', "$query; EXPLAIN VERBOSE $query"),
		qr/\At\n.*Remote SQL: SELECT [^\n]*reservoir_sample/s, $query =~ s/\s+/ /gr);
}

# Only the view's owner has a user mapping.
$node->safe_psql(
	'postgres', 'CREATE VIEW owned AS SELECT * FROM t TABLESAMPLE VITTER(100);
	CREATE ROLE reader; GRANT SELECT ON owned TO reader');
is($node->safe_psql('postgres', 'SET ROLE reader; SELECT count(*) FROM owned'),
	100, "a view reads the remote rows as its owner");
like(
	$node->safe_psql(
		'postgres', 'EXPLAIN VERBOSE DELETE FROM unusual USING owned WHERE unusual.id = owned.id'),
	qr/Remote SQL: SELECT id FROM public.remote\n/,
	'and only the columns in use, even for a DELETE');

done_testing();
