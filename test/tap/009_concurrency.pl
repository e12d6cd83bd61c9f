# Writers, refreshes, vacuum and readers at once: each answer is right for its snapshot, at each isolation level.
use strict;
use warnings;

use FindBin;
use lib $FindBin::RealBin;
use RoadnetTest;
use Test::More;

my $node = start_server('concurrency', settings => [ 'autovacuum_naptime = 1s', 'autovacuum_vacuum_threshold = 10' ]);

for my $level ('read committed', 'repeatable read', 'serializable')
{
	create_grid($node, 'grid', 12);
	sql($node, "ALTER DATABASE postgres SET default_transaction_isolation = '$level'");
	my $built = stored_chunks($node, 'grid');
	my ($succeeded, $output) = start_load($node, [ 'reprice@10', 'rebuild_roads@10', 'refresh@1', 'audit@4' ],
		'--client=6', '--transactions=80', '--failures-detailed', '-Dside=12')->();
	ok($succeeded, "$level: no wrong answer, and no error but serialization failures") or diag($output);
	like($output, qr/^number of deadlock failures: 0 /m, "$level: no deadlock");
	like($output, qr/^number of serialization failures: 0 /m, "$level: no failure at all") if $level eq 'read committed';
	isnt(stored_chunks($node, 'grid'), $built, "$level: writes went through");
	is_exact($node, 'grid', "$level: the network is exact afterwards");
	sql($node, 'DROP TABLE grid CASCADE');
}

done_testing();
