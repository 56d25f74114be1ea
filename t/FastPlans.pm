# Shows that the plan under test is the one that ran.  The ordinary plan, or the
# heap frame, would give a right answer too.
package FastPlans;

use strict;
use warnings FATAL => 'all';

use Exporter qw(import);
use List::Util qw(uniq);

our @EXPORT = qw(report_plans run_watched outcomes_in frames_in frame_name stable_ways_in);

# Settings under which each statement reports its plan and its frames: to the
# client or, given 'log', to the server's log.
sub report_plans
{
	my $to_log = ($_[0] // '') eq 'log';

	return q{LOAD 'auto_explain';
		SET auto_explain.log_min_duration = 0;
		SET auto_explain.log_analyze = on;
		SET auto_explain.log_timing = off;
		SET auto_explain.log_level = debug1;}
	  . sprintf 'SET %s_min_messages = debug1;', $to_log ? 'log' : 'client';
}

# Like safe_psql, but returns the reports after the output.
sub run_watched
{
	my ($node, $sql) = @_;
	my (undef, $output, $reports) =
	  $node->psql('postgres', report_plans() . $sql, on_error_die => 1);

	return ($output, $reports);
}

# How each Random Order fared, in the words of outcome_in() of sql/setup.sql.
sub outcomes_in
{
	my ($reports) = @_;

	return map {
		    /Stands Aside/        ? 'stood aside'
		  : /Fallbacks: [1-9]/    ? 'gave up'
		  : /Slots Probed: [1-9]/ ? 'answered'
		  : 'probed nothing'
	} $reports =~ /Custom Scan \(Random Order\)(.*?)->/sg;
}

# What the Stable Scans did, in the words of stable_ways_in() of sql/setup.sql.
sub stable_ways_in
{
	my ($reports) = @_;

	return 'not planned' if $reports !~ /\(Stable Scan\)/;
	return join ', ',
	  ($reports =~ /Keys Looked Up: [1-9]/ ? 'lookups' : ()),
	  ($reports =~ /Index Passes: [1-9]/ ? 'pass' : ()),
	  ($reports =~ /Index Passes: \d+\s+Fallbacks: [1-9]/ ? 'fallback' : ());
}

# What reports call a value of vitter_tsm.debug_frame.
sub frame_name
{
	my ($setting) = @_;

	return $setting eq 'btree' ? 'B-tree' : $setting =~ tr/_/ /r;
}

# The frames that VITTER probed, and "counting" if it came to that.
sub frames_in
{
	my ($reports) = @_;
	my @frames = $reports =~ /VITTER probes the (.+) of "/g;

	push @frames, 'counting' if $reports =~ /found by counting/;
	return join ', ', uniq sort @frames;
}

1;
