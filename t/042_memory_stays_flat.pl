# A connection's memory stays flat over 100,000 sampling queries.
use strict;
use warnings FATAL => 'all';

use FeatureServer;
use POSIX qw(ceil);
use Test::More;

my $node = FeatureServer::start();
my @views = split /\n/,
  $node->safe_psql('postgres',
	"SELECT viewname FROM pg_views WHERE viewname ~ '^(feature|unseeded)_'");
my $rounds = ceil(100_000 / @views);
my $round = join '', map { "TABLE $_;\n" } @views;

# Resident memory shows leaks from malloc too, but only a page at a time; the
# memory contexts count every byte.  Shared buffers are left out of both.
my $measure = q{
	SELECT 'memory', sum(used_bytes), 1024 *
	  substring(pg_read_file('/proc/self/status') FROM 'RssAnon:\s*(\d+)')::int8
	FROM pg_backend_memory_contexts;};

# Autovacuum would have the connection rebuild its caches part of the way in.
$node->safe_psql('postgres', 'VACUUM ANALYZE');
$node->append_conf('postgresql.conf', 'autovacuum = off');
$node->restart;

my $output = $node->safe_psql('postgres',
	($round x 100 . $measure) x 2 . $round x $rounds . $measure);
my (undef, undef, $used_before, $resident_before, $used, $resident) =
  $output =~ /^memory\|(\d+)\|(\d+)$/mg;
note "contexts: $used_before to $used; resident: $resident_before to $resident";

is( scalar(() = $output =~ /^\{(?:[^,\n]+,){4}[^,\n]+\}$/mg),
	(200 + $rounds) * @views,
	'every query gave a sample of five');

# A leak of the smallest chunk, 16 bytes, by one feature alone would show.
cmp_ok($used - $used_before, '<', 4 * $rounds, 'memory contexts do not grow');
cmp_ok($resident - $resident_before,
	'<', 16 * $rounds, 'resident memory does not grow');

done_testing();
