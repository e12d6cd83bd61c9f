# After a crash in a build, a write or a refresh, recovery leaves networks that match their tables.
use strict;
use warnings;

use FindBin;
use lib $FindBin::RealBin;
use RoadnetTest;
use Test::More;

my $node = start_server('crash', settings => [ 'restart_after_crash = on', 'max_prepared_transactions = 1' ]);

sub crash_and_recover
{
	$node->stop('immediate');
	$node->start;
	return;
}

# Its connection is gone, and psql would not notice until the next statement.
sub abandon
{
	my ($session) = @_;
	$session->{run}->kill_kill;
	return;
}

create_grid($node, 'grid', 30);
sql($node, 'UPDATE grid SET cost = 1 WHERE id % 50 = 0; INSERT INTO grid VALUES (-5000, 0, 899, 9, 9)');
my $committed = stored_chunks($node, 'grid');
crash_and_recover();
is(stored_chunks($node, 'grid'), $committed, 'a committed build and committed writes are replayed');
follows_writes($node, 'grid', 'the replayed network follows its table');

my %unfinished = (
	'a build' => "SELECT roadnet.create_network('second', 'grid')",
	'a write' => 'DELETE FROM grid WHERE id % 90 = 0',
	'a truncation' => 'TRUNCATE grid',
	'a refresh' => "SELECT roadnet.refresh('grid')",
	'a drop' => "SELECT roadnet.drop_network('grid')");
for my $work (sort keys %unfinished)
{
	my ($session) = start_statement($node, "BEGIN; $unfinished{$work}");
	$session->query_safe('SELECT 1');
	sql($node, 'CHECKPOINT');
	crash_and_recover();
	abandon($session);
	is(stored_chunks($node, 'grid'), $committed, "$work that reached the disk uncommitted is undone");
}
is(sql($node, "SELECT count(*) FROM test.traces WHERE name LIKE '%second%'"), 0, 'the undone build left nothing');
follows_writes($node, 'grid', 'the network works after all of them');

sql($node, "BEGIN; UPDATE grid SET cost = 0.25 WHERE id = 0; PREPARE TRANSACTION 'roadworks'");
crash_and_recover();
is(sql($node, "SELECT roadnet.distance('grid', 0, 1)"), 1, 'a prepared write is not seen after a crash');
is(sql($node, "COMMIT PREPARED 'roadworks'; SELECT roadnet.distance('grid', 0, 1)"), 0.25, 'until it is committed');

for my $round (1 .. 3)
{
	my $before = sql($node, 'SELECT txid_current()');
	my $finish = start_load($node, [ 'reprice@10', 'rebuild_roads@10', 'refresh' ], '--client=3', '--time=600', '-Dside=30');
	wait_until('the writers are busy',
		sub { sql($node, 'SELECT txid_snapshot_xmax(txid_current_snapshot())') > $before + 40 * $round });
	crash_and_recover();
	$finish->();
	is_exact($node, 'grid', "crash $round among writes and refreshes");
}

SKIP:
{
	skip 'needs /proc', 3 unless -e "/proc/$$/stat";
	sql($node, 'CREATE TABLE large AS SELECT * FROM test.grid(300)');
	my ($session, $backend) = start_statement($node, "SELECT roadnet.create_network('large', 'large')");
	my @children = hold_build($backend);
	my $log_size = -s $node->logfile;
	kill 'KILL', $backend;
	$node->wait_for_log(qr/ready to accept connections/, $log_size);
	abandon($session);
	ok(have_ended(@children), 'the processes of a killed build die with it');
	is(sql($node, "SELECT count(*) FROM test.traces WHERE name LIKE '%large%'"), 0, 'and it leaves nothing');
	is_exact($node, 'grid', 'nor does it harm another network');
}

sql($node, q{
	CREATE UNLOGGED TABLE scratch AS SELECT * FROM test.town();
	SELECT roadnet.create_network('scratch', 'scratch')});
crash_and_recover();
my (undef, undef, $error) = $node->psql('postgres', "SELECT roadnet.distance('scratch', 1, 5)");
like($error, qr/HINT:.*roadnet\.refresh/, 'a crash empties an unlogged table, and its network asks for a refresh');
sql($node, "SELECT roadnet.refresh('scratch'); INSERT INTO scratch SELECT * FROM test.town()");
follows_writes($node, 'scratch', 'the unlogged network works once it is filled again');

done_testing();
