# A running server with the extension and the views of features.sql.
package FeatureServer;

use strict;
use warnings FATAL => 'all';

use FastPlans;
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

	# Without a seed or a forced frame, an attempt gives up now and then.
	my (undef, $reports) = run_watched($node, 'TABLE unseeded_random_order;' x 20);
	grep { $_ eq 'answered' } outcomes_in($reports)
	  or die 'Random Order does not answer unseeded_random_order';
	(undef, $reports) = run_watched($node, 'TABLE feature_stable');
	stable_ways_in($reports) eq 'lookups'
	  or die 'a Stable Scan does not answer feature_stable';
	return $node;
}

1;
