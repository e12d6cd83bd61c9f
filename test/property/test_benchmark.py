"""The benchmark's own rules: what counts as a peer's answer, and which figures a run replaces."""
import pytest

from bench import BenchmarkError, report
from bench.figures import Figure, seconds
from bench.peers.valhalla import Reply, answered_by_both


def test_only_requests_that_both_answered_are_timed():
    replies = [Reply(2.0, {}), Reply(900.0, error="no path"), Reply(4.0, {}), Reply(70.0, {})]
    assert answered_by_both([1, 2, 3], replies) == ([1, 3], 3.0)
    assert answered_by_both([1, 2], None) == ([1, 2], None)
    with pytest.raises(BenchmarkError, match="no path"):
        answered_by_both([1, 2], replies)


def test_a_run_on_another_machine_replaces_only_its_own_sections():
    def row(section, taken, setup):
        return report.row("town", section, Figure("`distance`", taken, seconds, "a peer", 2), setup)

    kept, old, new = row("build", 1, "one machine"), row("queries", 3, "one machine"), row("queries", 4, "another")
    assert report.parse(report.merge(report.render([old, kept]) + "\n", [new]) + "\n") == [kept, new]
    assert "4 s" in report.short_table(["slower$"], [kept, new])
    assert "1 s" not in report.short_table(["slower$"], [kept, new])
