# What the tests of administration share: the smallest network that can go wrong, and load that lasts until it is stopped.
package RoadnetAdmin;

use strict;
use warnings;

use Exporter 'import';
use RoadnetTest;

our @EXPORT = qw(ways_sql state_of has_version start_endless_load);

# The rows 1→2→3→4 at a cost of 1 each, and 1→4 at 10.
sub ways_sql
{
	my ($table) = @_;
	return "INSERT INTO $table (id, source, target, cost) VALUES (1, 1, 2, 1), (2, 2, 3, 1), (3, 3, 4, 1), (4, 1, 4, 10)";
}

# For a network on such rows: the distance from 1 to 4, or 'out of date', or 'wrong' if it is so without knowing.
sub state_of
{
	my ($node, $network, $database) = @_;
	return sql($node, qq{
		SELECT CASE WHEN NOT is_current THEN 'out of date' WHEN EXISTS (SELECT FROM roadnet.verify(name)) THEN 'wrong'
		  ELSE coalesce(roadnet.distance(name, 1, 4)::text, 'no route') END
		FROM roadnet.networks WHERE name = '$network'}, $database);
}

sub has_version
{
	my ($node, $major) = @_;
	return sql($node, 'SHOW server_version_num') >= 10000 * $major;
}

# As start_load, but the function that it returns also ends the run, by ringing pgbench's alarm early.
sub start_endless_load
{
	my ($node, $scripts, @options) = @_;
	my %earlier = map { $_ => 1 } children_of($$);
	local $ENV{PGAPPNAME} = 'pgbench';
	my $wait_for_end = start_load($node, $scripts, '--time=3600', @options);
	my @pgbench = grep { !$earlier{$_} } children_of($$);
	wait_until('pgbench is at work', sub {
		sql($node, "SELECT count(*) > 0 FROM pg_stat_activity WHERE application_name = 'pgbench' AND pid <> pg_backend_pid() AND query <> ''") eq 't';
	});
	return sub {
		kill 'ALRM', @pgbench;
		return $wait_for_end->();
	};
}

1;
