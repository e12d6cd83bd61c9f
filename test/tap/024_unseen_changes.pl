# Changes to the edges that fire no trigger, and that need a second session or a newer PostgreSQL.
use strict;
use warnings;

use FindBin;
use lib $FindBin::RealBin;
use RoadnetAdmin;
use RoadnetSession;
use RoadnetTest;
use Test::More;

my $node = start_server('unseen', settings => ['fsync = off']);
my ($admin, $holder, $tool) = map { RoadnetSession->new($node) } 1 .. 3;

# Makes `ways` anew, with a network that follows it, a manual one, and one on a view of it.
sub begin_with
{
	my ($tables) = @_;
	return sql($node, qq{
		DROP TABLE IF EXISTS ways, leaf CASCADE;
		$tables;
		CREATE VIEW seen AS SELECT id, source, target, cost FROM ways;
		SELECT roadnet.create_network('ways', 'ways'), roadnet.create_network('seen', 'seen'),
		  roadnet.create_network('manual', 'ways', maintenance => 'manual')});
}

sub states { return join ', ', map { state_of($node, $_) } qw(ways manual seen); }

sub is_followed
{
	my ($change, $distance, $label) = @_;
	local $Test::Builder::Level = $Test::Builder::Level + 1;
	sql($node, "SELECT roadnet.refresh('manual'), roadnet.refresh('seen'); $change");
	return is(states(), "$distance, out of date, out of date", $label);
}

sub partitioned
{
	my ($columns) = @_;
	return qq{
		CREATE TABLE ways ($columns) PARTITION BY RANGE (id);
		CREATE TABLE leaf PARTITION OF ways FOR VALUES FROM (1) TO (3);
		CREATE TABLE stem PARTITION OF ways FOR VALUES FROM (3) TO (99)};
}

my $partitions = partitioned('id int, source int, target int, cost float8') . ';' . ways_sql('ways');
my $detach = 'ALTER TABLE ways DETACH PARTITION leaf CONCURRENTLY';
begin_with($partitions);
is_followed($detach, 10, 'DETACH CONCURRENTLY');

# Its first transaction hides the partition from new snapshots. The second waits for the table's users.
for my $is_cancelled (0, 1)
{
	begin_with($partitions);
	$holder->run('BEGIN; SELECT FROM ways');
	$admin->let_run($tool, $detach);
	is($admin->run('SELECT count(*) FROM ways'), 2, 'a partition that is half detached is hidden');
	like(states(), qr/^(10|out of date), out of date, out of date$/, 'and no network takes its edges for current');
	is($admin->cancel($tool), '57014', 'the detaching is cancelled') if $is_cancelled;
	$holder->run('COMMIT');
	if ($is_cancelled)
	{
		like(states(), qr/^(10|out of date), out of date, out of date$/, 'the networks still know');
		sql($node, "UPDATE leaf SET cost = 2; UPDATE ways SET cost = 10; SELECT roadnet.refresh(name) FROM roadnet.networks");
		unlike(states(), qr/wrong|\b[34]\b/, 'a refresh leaves the partition out');
		$tool->start('ALTER TABLE ways DETACH PARTITION leaf FINALIZE');
	}
	is($tool->finish, '', 'the detaching ends');
	is(state_of($node, 'ways'), 10, 'and is followed');
	is(sql($node, "SELECT count(*) FROM pg_trigger WHERE tgrelid = 'leaf'::regclass"), 0, 'the partition keeps no trigger');
}

my $fill = 'INSERT INTO ways (id, source, far_end, metres) VALUES (1, 1, 2, 1), (2, 2, 3, 1), (3, 3, 4, 1), (4, 1, 4, 10)';
sub generated_columns
{
	my ($kind) = @_;
	return "id int, source int, far_end int, metres float8, target int GENERATED ALWAYS AS (far_end) $kind,
		cost float8 GENERATED ALWAYS AS (metres) $kind";
}

for my $kind (qw(STORED VIRTUAL))
{
  SKIP:
	{
		skip 'virtual columns need PostgreSQL 18', 1 if $kind eq 'VIRTUAL' && !has_version($node, 18);
		my $columns = generated_columns($kind);
		for my $shape ([ 'table', "CREATE TABLE ways ($columns)", 'ways' ], [ 'partitions', partitioned($columns), 'leaf' ])
		{
			my ($label, $tables, $leaf) = ("$kind, $shape->[0]", @$shape[ 1, 2 ]);
			begin_with("$tables; $fill");
			is_followed("UPDATE $leaf SET metres = 2 WHERE id = 1", 4, "$label: an UPDATE of what the cost derives from");
			is_followed('UPDATE ways SET far_end = 4 WHERE id = 2', 3, "$label: or an end");
			is_followed('INSERT INTO ways (id, source, far_end, metres) VALUES (5, 1, 4, 2.5)', 2.5, "$label: an INSERT");
			is_followed('DELETE FROM ways WHERE id = 5', 3, "$label: a DELETE");
			next unless has_version($node, 17);
			is_followed('ALTER TABLE ways ALTER cost SET EXPRESSION AS (2 * metres)', 6, "$label: SET EXPRESSION");
			is_followed('ALTER TABLE ways ALTER cost SET EXPRESSION AS (far_end)', 4, "$label: to another column");
			is_followed('UPDATE ways SET far_end = 9 WHERE id = 4', 6, "$label: which is then watched");
			next if $leaf eq 'ways' || $kind eq 'VIRTUAL';    # a query of the parent computes those by its own expression
			is_followed('ALTER TABLE leaf ALTER cost SET EXPRESSION AS (metres / 2)', 1.5, "$label: SET EXPRESSION on one partition");
			is_followed('UPDATE leaf SET metres = 4 WHERE id = 1', 2.5, "$label: whose own column is then watched");
		}
	}
}

SKIP:
{
	skip 'these statements need PostgreSQL 17', 1 unless has_version($node, 17);
	begin_with('CREATE TABLE ways (id int, source int, target int, cost float8);' . ways_sql('ways'));
	is_followed('MERGE INTO seen USING (VALUES (2), (3), (4)) AS kept (id) ON seen.id = kept.id WHEN NOT MATCHED BY SOURCE THEN DELETE',
		10, 'MERGE through a view');

	# A materialized view is filled under a search path of pg_catalog alone.
	sql($node, q{
		ALTER TABLE ways ADD geom geometry DEFAULT 'LINESTRING(0 0, 1 1)';
		CREATE MATERIALIZED VIEW trip AS SELECT edge FROM roadnet.constrained_path('ways', 1, 4,
		  condition => 'public.ST_Length(geom) > 1 AND geom OPERATOR(public.&&) public.ST_Point(1, 1)');
		REFRESH MATERIALIZED VIEW trip});
	is(sql($node, 'SELECT max(edge) FROM trip'), 4, 'a condition with qualified names works in a materialized view');
}

done_testing();
