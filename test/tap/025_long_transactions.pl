# Single-row updates keep their rate while no dead chunk can be removed. Work is counted in pages, not in seconds.
use strict;
use warnings;

use FindBin;
use lib $FindBin::RealBin;
use RoadnetSession;
use RoadnetTest;
use Test::More;

my $node = start_server('long', settings => [ 'fsync = off', 'autovacuum = off' ]);
my ($writer, $holder) = map { RoadnetSession->new($node) } 1 .. 2;
my ($rounds, $updates) = (5, 120);

# The mean number of pages that an update touches in each round.
sub pages_touched
{
	return map {
		my $round = $_;
		my $plans = $writer->run(join '', map {
			"EXPLAIN (ANALYZE, BUFFERS, FORMAT yaml) SELECT reprice($_);"
		} $round * $updates .. ($round + 1) * $updates - 1);
		my $pages = 0;
		$pages += $_ for $plans =~ /Node Type: "Result".*?Shared Hit Blocks: (\d+)/gs;
		$pages / $updates;
	} 0 .. $rounds - 1;
}

sub is_steady
{
	my ($label, @pages) = @_;
	note "$label: @pages";
	cmp_ok($pages[0], '>', 0, "$label: pages are counted");
	cmp_ok($pages[-1], '<=', 1.5 * $pages[0], "$label: the last updates touch about as many as the first");
	is_exact($node, 'grid', "$label: the network is exact");
	sql($node, 'DROP TABLE grid CASCADE');
	return;
}

sql($node, q{
	CREATE FUNCTION reprice(n int) RETURNS void LANGUAGE plpgsql AS $$ BEGIN
	  UPDATE grid SET cost = 1 + n % 90 WHERE id = n * 7919 % 3100;
	END $$});

create_grid($node, 'grid', 40);
$writer->run('BEGIN');
my @pages = pages_touched();
$writer->run('COMMIT');
is_steady('in one transaction', @pages);

create_grid($node, 'grid', 40);
my $distance = "SELECT roadnet.distance('grid', 0, 1599)";
my $before = $holder->run("BEGIN ISOLATION LEVEL REPEATABLE READ; $distance");
@pages = pages_touched();
is($holder->run("$distance; COMMIT"), $before, 'the old snapshot keeps its answer');
is_steady('under an old snapshot', @pages);

done_testing();
