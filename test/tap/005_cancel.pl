# Builds and queries stop when they are told to, and leave no object or process behind.
use strict;
use warnings;

use FindBin;
use lib $FindBin::RealBin;
use PostgreSQL::Test::Utils;
use RoadnetTest;
use Test::More;

plan skip_all => 'needs /proc' unless -e "/proc/$$/stat";

my $node = start_server('cancel');
create_grid($node, 'grid', 250);
sql($node, 'INSERT INTO grid VALUES (-1, 0, 251, 9, 9)');    # gives a refresh a reason to partition again
my $stored = stored_chunks($node, 'grid');
my $traces = 'SELECT name FROM test.traces ORDER BY name';
my $original_traces = sql($node, $traces);
my $bystander = $node->background_psql('postgres');

# What the statement that was sent last wrote to stderr.
sub outcome
{
	my ($session) = @_;
	$session->query('SELECT 1');
	my $error = $session->{stderr};
	$session->{stderr} = '';
	return $error;
}

sub terminate
{
	my ($session, $backend, $label) = @_;
	is($bystander->query_safe("SELECT pg_terminate_backend($backend, 60000)"), 't', $label);
	$session->{run}->kill_kill;
	return;
}

my $create = "SELECT roadnet.create_network('second', 'grid')";
for my $build ($create, "SELECT roadnet.refresh('grid')", "SELECT roadnet.build_hierarchy('grid')")
{
	my ($session, $backend) = start_statement($node, $build);
	hold_build($backend);
	$bystander->query_safe("SELECT pg_cancel_backend($backend)");
	like(outcome($session), qr/57014/, "$build is cancelled");
	is(scalar children_of($backend), 0, 'no child process is left');

	$session->query_until(qr/again/, "\\echo again\n$build;\n");
	my @children = hold_build($backend);
	terminate($session, $backend, "$build is terminated");
	ok(have_ended(@children), 'its child processes end with it');
}

{
	my ($session, $backend) =
	  start_statement($node, "RESET ALL; SET max_parallel_maintenance_workers = 0;\n\\set VERBOSITY verbose\n$create");
	my @children = hold_build($backend);
	ok(pump_until($session->{run}, $session->{timeout}, \$session->{stderr}, qr/NOTICE: .*"second".*partition.*\d+%/),
		'a long build reports its phase and percentage');
	kill 'KILL', @children;
	like(outcome($session), qr/53000/, 'a build whose child process is killed fails, and its connection lives');
	$session->quit;
}

# Ever later timeouts strike in each phase, until one is late enough.
for my $work ($create, "SELECT roadnet.build_hierarchy('grid', 'hod')",
	"SELECT roadnet.build_fragments('grid')", "SELECT roadnet.cluster_links('grid', 'twpc')",
 'UPDATE grid SET cost = cost + 1', "SELECT count(*) FROM roadnet.verify('grid')")
{
	my ($session, $backend) = start_statement($node, 'SELECT 1');
	my @errors;
	for my $timeout (map { 5 * 2**$_ } 0 .. 14)
	{
		$session->query("BEGIN; SET LOCAL statement_timeout = $timeout; $work; ROLLBACK");
		last if $session->{stderr} eq '';
		push @errors, outcome($session);
	}
	like(join('', @errors), qr/\A(\S+ ERROR:  57014\s*)+\z/, "$work ends by statement_timeout or succeeds");
	is(scalar children_of($backend), 0, 'no child process is left');
	# The partitioner's signal handlers must not outlive a build.
	terminate($session, $backend, 'the connection can be terminated afterwards');
}

is(sql($node, $traces), $original_traces, 'the stopped builds left no object');
is(stored_chunks($node, 'grid'), $stored, 'and changed no chunk');

# Left alone, each of these would run for far longer than this test waits.
my $many = 'ARRAY(SELECT generate_series(0, 62499))';
my $reversed = 'ARRAY(SELECT generate_series(62499, 0, -1))';
for my $query (
	"count(*) FROM (SELECT roadnet.shortest_path('grid', $many, $many)) AS paths",
	"count(*) FROM (SELECT roadnet.distance_matrix('grid', $many, $many)) AS cells",
	"count(*) FROM roadnet.shortest_path_batch('grid', $many, $reversed, 'dijkstra')",
	"cardinality(roadnet.distance_array('grid', $many, ARRAY[0, 249, 62499] || ($many)[1:500], 'dijkstra'))",
	"count(*) FROM generate_series(0, 9999) AS v, roadnet.path_alternatives('grid', v, 62499, 20)",
	"count(*) FROM generate_series(1, 999) AS v, roadnet.shortest_tour(array_fill(v::float8, '{900,900}'))",
	"count(*) FROM generate_series(0, 62499) AS v, roadnet.catchments('grid', ARRAY[v, 0])",
	"count(*) FROM roadnet.accessibility('grid', $many, NULL, 1e9, 'exponential')",
	"count(*) FROM generate_series(1, 999) AS v, roadnet.edge_flows('grid', $many || v, $reversed || v)",
	"count(*) FROM roadnet.closeness('grid', 62500)",
	"count(*) FROM roadnet.betweenness('grid', 62500)",
	"sum(roadnet.distance('grid', a, b)) FROM unnest($many) AS a, unnest($many) AS b")
{
	my (undef, undef, $error) = $node->psql('postgres', "SET statement_timeout = 300; SELECT $query", timeout => 60);
	like($error, qr/statement timeout/, "a timeout stops $query");
}

is($bystander->query_safe("SELECT roadnet.distance('grid', 0, 1)"), 1, 'other connections never noticed');
$bystander->quit;
ok(!$node->log_contains(qr/terminated by signal|leak|still referenced|was not closed/), 'nothing crashed or leaked');

done_testing();
