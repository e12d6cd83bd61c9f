# Variants stay exact through concurrent writes, crashes, a standby and logical replication.
use strict;
use warnings;

use FindBin;
use lib $FindBin::RealBin;
use PostgreSQL::Test::Cluster;
use RoadnetTest;
use Test::More;

# `steered` has the routes of `slow`, as its reluctance is the difference.
my $variants = q{
	SELECT roadnet.create_variant('thin', 'grid', condition => 'id % 10 <> 0');
	CREATE VIEW thin AS
	  SELECT id, source, target, CASE WHEN id % 10 <> 0 THEN cost END AS cost,
	    CASE WHEN id % 10 <> 0 THEN reverse_cost END AS reverse_cost
	  FROM grid;
	SELECT roadnet.create_variant('slow', 'grid', NULL, 'cost + abs(id % 50)', 'reverse_cost + abs(id % 50)');
	CREATE VIEW slow AS
	  SELECT id, source, target, CASE WHEN cost >= 0 THEN cost + abs(id % 50) END AS cost,
	    CASE WHEN reverse_cost >= 0 THEN reverse_cost + abs(id % 50) END AS reverse_cost
	  FROM grid;
	SELECT roadnet.create_variant('steered', 'grid', reluctance_expression => 'abs(id % 50)')};

sub are_exact
{
	my ($node, $label) = @_;
	local $Test::Builder::Level = $Test::Builder::Level + 1;
	return is(sql($node, q{
		SELECT test.audit('grid'), test.audit('thin', rows => 'thin'), test.audit('slow', rows => 'slow'),
		  (SELECT bool_and(felt IS NOT DISTINCT FROM roadnet.distance('slow', 0, goal))
		   FROM generate_series(7, 399, 14) AS goal,
		     LATERAL (SELECT sum(cost + abs(edge % 50)) FROM roadnet.shortest_path('steered', 0, goal) WHERE edge <> -1)
		       AS route (felt)),
		  (SELECT count(*) FROM roadnet.verify('steered'))}), 'exact|exact|exact|t|0', $label);
}

my $primary = start_server('primary', allows_streaming => 'logical', settings => ['hot_standby_feedback = on']);
create_grid($primary, 'grid', 20);
sql($primary, $variants);
$primary->backup('base');
my $standby = PostgreSQL::Test::Cluster->new('standby');
$standby->init_from_backup($primary, 'base', has_streaming => 1);
$standby->start;

my $subscriber = start_server('subscriber', settings => ['wal_retrieve_retry_interval = 100ms']);
sql($subscriber, "CREATE TABLE grid (LIKE test.edge, PRIMARY KEY (id)); SELECT roadnet.create_network('grid', 'grid'); $variants");
sql($primary, 'CREATE PUBLICATION roads FOR TABLE grid');
my $source = $primary->connstr('postgres') =~ s/'/''/gr;
sql($subscriber, "CREATE SUBSCRIPTION roads CONNECTION '$source' PUBLICATION roads");
$subscriber->wait_for_subscription_sync($primary, 'roads');

for my $round (1 .. 2)
{
	my $before = sql($primary, 'SELECT txid_current()');
	my $finish = start_load($primary, [ 'reprice@10', 'rebuild_roads@10', 'refresh' ], '--client=3', '--time=600', '-Dside=20');
	sql($primary, "SELECT roadnet.create_variant('thin', 'grid', condition => 'id % 10 <> 0', replace => true)");
	are_exact($primary, "among writers $round");
	wait_until('the writers are busy',
		sub { sql($primary, 'SELECT txid_snapshot_xmax(txid_current_snapshot())') > $before + 40 * $round });
	$primary->stop('immediate');
	$primary->start;
	$finish->();
	are_exact($primary, "after crash $round");
}

$primary->wait_for_catchup($standby);
are_exact($standby, 'on a standby');
$primary->wait_for_catchup('roads');
are_exact($subscriber, 'on a subscriber');

done_testing();
