# A running server with the extension and the views of features.sql.
package FeatureServer;

use strict;
use warnings FATAL => 'all';

use PostgreSQL::Test::Cluster;
use PostgreSQL::Test::Utils;

sub start
{
	my $node = PostgreSQL::Test::Cluster->new('main');
	$node->init;
	$node->append_conf(
		'postgresql.conf', q{
		log_statement = none
		session_preload_libraries = vitter_tsm
		vitter_tsm.random_order = on});
	$node->start;
	$node->safe_psql('postgres',
		'CREATE EXTENSION vitter_tsm;' . slurp_file('t/features.sql'));
	$node->safe_psql('postgres', 'EXPLAIN TABLE unseeded_random_order') =~
	  /Custom Scan/
	  or die 'unseeded_random_order does not use the scan in random order';
	return $node;
}

1;
