# A Stable Scan serves a hypertable's plain chunks, and loses no compressed row.
use strict;
use warnings FATAL => 'all';

use Engines;
use PostgreSQL::Test::Utils;
use Test::More;

need_engine('timescaledb');
my $node = start_timescaledb();
answer($node, slurp_file('t/hypertables.sql'));
my ($compressed, $partial) = (split /\n/, answer($node, "SELECT show_chunks('mixed')"))[ 1, 2 ];

for my $libraries ('timescaledb', 'timescaledb, vitter_tsm', 'vitter_tsm, timescaledb')
{
	preload($libraries, $node);
	for my $clauses ('ORDER BY stable_random(id, 1) LIMIT 20',
		'WHERE stable_random(id, 1) < 0.0002 ORDER BY id + 0')
	{
		is( answer($node, "SELECT stable_ways('SELECT * FROM plain $clauses')"),
			'lookups', "preloading $libraries: plain chunks are listed for $clauses");
		for my $from ('plain', 'mixed', $compressed, $partial, 'ONLY plain')
		{
			my $query = "'SELECT * FROM $from $clauses'";

			is( answer(
					$node, "SELECT rows_in_order($query) = rows_in_order(plus_zero($query));
					SET vitter_tsm.debug_ordinary_pages = 100000;
					SELECT rows_in_order($query) = rows_in_order(plus_zero($query))"),
				"t\nt",
				"the right rows of $from");
		}
	}
}

done_testing();
