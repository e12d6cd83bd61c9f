# The stored tables are ordinary tables to REINDEX CONCURRENTLY and pg_repack, while the edges are written.
use strict;
use warnings;

use FindBin;
use lib $FindBin::RealBin;
use PostgreSQL::Test::Utils;
use RoadnetAdmin;
use RoadnetSession;
use RoadnetTest;
use Test::More;

my $side = 20;
my $node = start_server('tools', settings => ['fsync = off']);
sql($node, 'CREATE ROLE surveyor; GRANT CREATE ON SCHEMA public TO surveyor');
create_grid($node, 'grid', $side);
sql($node, 'ALTER TABLE grid OWNER TO surveyor; CREATE ROLE clerk; GRANT ALL ON grid TO clerk');
my ($admin, $holder, $tool) = map { RoadnetSession->new($node) } 1 .. 3;

# Each kind of write, by a role that has no right on the stored tables. A refresh rewrites them whole.
my $round = 0;
sub writes_succeed
{
	my ($label) = @_;
	$round++;
	return is($admin->run(qq{
		SET ROLE clerk;
		UPDATE grid SET cost = cost + 1 WHERE id = 2 * $round;
		DELETE FROM grid WHERE id = 100 + $round;
		INSERT INTO grid VALUES (-$round, $round, 1000 + $round, 1, 1);
		UPDATE grid SET cost = cost + 1 WHERE id % 3 = 0;
		RESET ROLE;
		SELECT FROM roadnet.refresh('grid');
		UPDATE grid SET cost = 0.5 WHERE id = 200 + $round;
		SELECT test.audit('grid')}), 'exact', $label);
}

# What another session does to keep a concurrent reindexing in each of its stages.
my @stages = (
	[ 'before the build', 'BEGIN; LOCK roadnet_data.grid_graph, roadnet_data.grid_hierarchy IN ROW EXCLUSIVE MODE' ],
	[ 'after the build', 'BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT' ],
	[ 'after the swap', 'BEGIN; LOCK roadnet_data.grid_graph, roadnet_data.grid_hierarchy IN ACCESS SHARE MODE' ]);
for my $stage (@stages)
{
	my ($when, $hold) = @$stage;
	for my $is_cancelled (0, 1)
	{
		$holder->run($hold);
		$admin->let_run($tool, 'REINDEX SCHEMA CONCURRENTLY roadnet_data');
		writes_succeed("writes go on while a reindexing waits $when");
		is($admin->cancel($tool), '57014', "it is cancelled $when") if $is_cancelled;
		$holder->run('COMMIT');
		is($tool->finish, '', 'it ends') unless $is_cancelled;
		writes_succeed('and they go on afterwards');
	}
}
sql($node, q{
	SELECT format('DROP INDEX %s', indexrelid::regclass) FROM pg_index WHERE NOT indisvalid AND indexrelid::regclass::text LIKE 'roadnet%'
	\gexec});
writes_succeed('writes succeed once the indexes that were left over are dropped');

sub survives_under_load
{
	my ($label, $work) = @_;
	my $stop = start_endless_load($node, ['reprice'], '--client=2', '--rate=200', "--define=side=$side");
	$work->();
	my ($succeeded, $output) = $stop->();
	ok($succeeded, "$label: no write fails") or diag $output;
	return is_exact($node, 'grid', "$label: nothing is lost");
}

survives_under_load('REINDEX', sub { sql($node, 'REINDEX SCHEMA CONCURRENTLY roadnet_data;' x 5) });

SKIP:
{
	skip 'pg_repack is not installed', 1
	  unless sql($node, "SELECT count(*) FROM pg_available_extensions WHERE name = 'pg_repack'");
	sql($node, 'CREATE EXTENSION pg_repack');
	my @repack = ('pg_repack', '--host=' . $node->host, '--port=' . $node->port, '--dbname=postgres', '--elevel=WARNING');

	# Between its copy and its swap, pg_repack waits for older transactions. It learns of the writes from a trigger.
	for my $table (qw(roadnet_data.grid_graph roadnet_data.grid_hierarchy grid))
	{
		my $file = "SELECT pg_relation_filenode('$table')";
		my $before = $admin->run($file);
		$holder->run('BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT');
		my $run = IPC::Run::start([ @repack, "--table=$table" ], '<', \undef);
		wait_until('the table is copied', sub {
			$admin->run("SELECT count(*) FROM pg_class WHERE relname = 'index_' || (SELECT min(indexrelid) FROM pg_index WHERE indrelid = '$table'::regclass)");
		});
		writes_succeed("writes go on while $table is repacked");
		$holder->run('COMMIT');
		ok($run->finish && $admin->run($file) != $before, "$table is repacked");
		is_exact($node, 'grid', 'with the writes in it');
	}

	survives_under_load('pg_repack', sub { command_ok([@repack], 'the whole database is repacked') });
}

done_testing();
