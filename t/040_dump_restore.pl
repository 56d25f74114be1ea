# Views that sample survive pg_dump and restore.
use strict;
use warnings FATAL => 'all';

use FeatureServer;
use PostgreSQL::Test::Utils;
use Test::More;

my $node = FeatureServer::start();
my $folder = PostgreSQL::Test::Utils::tempdir;

# A dump is restored with an empty search_path, so this shows that the views
# name the extension's objects by schema.
$node->safe_psql(
	'postgres', q{
	CREATE MATERIALIZED VIEW stored AS
	  SELECT id FROM items TABLESAMPLE VITTER(7) REPEATABLE (1);
	CREATE MATERIALIZED VIEW stored_rows AS
	  SELECT * FROM reservoir_rows(NULL::items, 'TABLE public.items', 7, 1);
	CREATE SCHEMA elsewhere;
	ALTER EXTENSION vitter_tsm SET SCHEMA elsewhere;});
is($node->safe_psql('postgres', 'SELECT DISTINCT size FROM features'),
	'5', 'every view gives a sample');

my $query = 'TABLE features; TABLE stored; TABLE stored_rows';
my $before = $node->safe_psql('postgres', $query);
my %restore = (
	plain => [qw(psql --no-psqlrc --set ON_ERROR_STOP=1 --file)],
	custom => [qw(pg_restore --exit-on-error)]);

for my $format (sort keys %restore)
{
	my ($dump, $copy) = ("$folder/$format", "from_$format");
	$node->safe_psql('postgres', "CREATE DATABASE $copy");
	$node->command_ok(
		[ 'pg_dump', "--format=$format", "--file=$dump", 'postgres' ],
		"$format dump");
	$node->command_ok([ @{ $restore{$format} }, $dump, "--dbname=$copy" ],
		"$format restore");
	is($node->safe_psql($copy, $query),
		$before, "seeded samples are the same after a $format restore");
}

done_testing();
