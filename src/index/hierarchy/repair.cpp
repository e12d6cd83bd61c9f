// Repair works from the leaves up. When an arc changes, so does each path of two arcs that uses it. Such a
// path is recorded for the pair of vertices that it joins, at the lesser of its old and new cost. The arc of
// that pair can change only if it costs at least as much. It is then recomputed from the subtree below, with
// the same rule for ties as a full customization.
#include "index/hierarchy/repair.h"

namespace roadnet::hierarchy {
namespace {

// The least cost of a changed path between each ordered pair of a node's front.
struct ChangedPaths {
  size_t width = 0;
  std::vector<Cost> costs;

  Cost at(size_t from, size_t to) const {
    assert(from < width && to < width);
    return costs[from * width + to];
  }
  void add(size_t from, size_t to, Cost cost) { costs[from * width + to] = std::min(at(from, to), cost); }
  bool affect(size_t from, size_t to, Cost current) const {
    return at(from, to) < kInfinity && at(from, to) <= current;
  }
};

class Repair {
 public:
  explicit Repair(Editor& editor) : editor_(editor) {}

  std::vector<Vertex> run(std::span<const ArcRef> arc_refs) {
    for (const ArcRef& arc_ref : arc_refs) changed_paths_of(arc_ref.node).add(arc_ref.row, arc_ref.column, 0);
    while (!pending_.empty()) {
      const auto lowest = pending_.extract(pending_.begin());
      const NodeRef ref = lowest.key().second;
      for (uint32_t row = 0; row < editor_.node(ref).rows; ++row) repair_row(ref, row, lowest.mapped());
      pass_up(ref, lowest.mapped());
      assert(pending_.empty() || lowest.key() < pending_.begin()->first);  // no node is repaired twice
    }
    sort_without_repeats(repaired_);
    return std::move(repaired_);
  }

 private:
  // A column being recomputed, and where it lies in the front of some node below.
  struct StaleColumn {
    uint32_t column;
    uint32_t position;
  };
  struct Descent {
    NodeRef ref;
    uint32_t row_position;
    std::vector<StaleColumn> stale;
    Direction direction;  // of the arcs sought, if the hierarchy is directed
  };

  ChangedPaths& changed_paths_of(NodeRef ref) {
    const Node& node = editor_.node(ref);
    ChangedPaths& changed = pending_[{node.level, ref}];
    changed.width = node.width();
    changed.costs.resize(changed.width * changed.width, kInfinity);
    return changed;
  }

  void repair_row(NodeRef ref, uint32_t row, ChangedPaths& changed) {
    check_interrupts();
    const Node& node = editor_.node(ref);
    const std::vector<Arc>& arcs = editor_.arcs(block_of(ref));
    std::vector<Arc> before(node.width());
    std::vector<StaleColumn> stale;
    for (uint32_t column = row + 1; column < node.width(); ++column) {
      const Arc& arc = before[column] = arcs[node.arc(row, column)];
      if (changed.affect(row, column, arc.up) || changed.affect(column, row, arc.down))
        stale.push_back({column, column});
    }
    if (stale.empty()) return;

    after_ = before;
    for (const StaleColumn& one : stale) after_[one.column] = {};
    for (const Direction direction : editor_.topology(block_of(ref)).directions())
      search_below({ref, row, stale, direction});
    for (const StaleColumn& one : stale) {
      take_if_no_worse(after_[one.column],
                       editor_.direct_arc(editor_.topology(block_of(ref)), node, row, one.column));
    }
    for (const StaleColumn& one : stale) {
      const uint32_t column = one.column;
      if (after_[column] == before[column]) continue;
      editor_.edit_arcs(block_of(ref))[node.arc(row, column)] = after_[column];
      if (after_[column].up == before[column].up && after_[column].down == before[column].down) continue;
      repaired_.push_back(node.first_vertex + row);
      for (uint32_t other = row + 1; other < node.width(); ++other) {
        if (other == column && !(editor_.is_directed() && column >= node.rows)) continue;
        add_changed_path(changed, before, column, other);
        add_changed_path(changed, before, other, column);
      }
    }
  }

  void add_changed_path(ChangedPaths& changed, const std::vector<Arc>& before, uint32_t from,
                        uint32_t to) const {
    const Cost old_cost = before[from].down + before[to].up;
    const Cost new_cost = after_[from].down + after_[to].up;
    if (old_cost != new_cost) changed.add(from, to, std::min(old_cost, new_cost));
  }

  static void take_if_no_worse(Arc& best, const Arc& other) {
    if (other.up <= best.up && other.up < kInfinity)
      best = {other.up, best.down, other.up_via, best.down_via};
    if (other.down <= best.down && other.down < kInfinity)
      best = {best.up, other.down, best.up_via, other.down_via};
  }

  // Tries every lower vertex that is joined to both ends of a stale arc, from the highest down.
  void search_below(Descent start) {
    std::vector<Descent> waiting;
    waiting.push_back(std::move(start));
    while (!waiting.empty()) {
      check_interrupts();
      const Descent descent = std::move(waiting.back());
      waiting.pop_back();
      try_rows(descent);
      editor_.for_each_child(descent.ref, [&](NodeRef child) {
        Descent next = enter(descent, child);
        if (!next.stale.empty()) waiting.push_back(std::move(next));
      });
    }
  }

  void try_rows(const Descent& descent) {
    const uint32_t block = block_of(descent.ref);
    const Node& node = editor_.node(descent.ref);
    const std::vector<Arc>& arcs = editor_.arcs(block);
    for (uint32_t middle = std::min<uint32_t>(node.rows, descent.row_position); middle-- > 0;) {
      const uint32_t low = node.arc(middle, descent.row_position);
      if (arcs[low].up == kInfinity && arcs[low].down == kInfinity) continue;
      for (const StaleColumn& one : descent.stale) {
        assert(middle < one.position && one.position < node.width());
        const uint32_t high = node.arc(middle, one.position);
        Arc through{arcs[low].down + arcs[high].up, arcs[high].down + arcs[low].up,
                    Via::triangle(block, low, high), Via::triangle(block, high, low)};
        if (editor_.is_directed())
          (descent.direction == Direction::kForward ? through.down : through.up) = kInfinity;
        take_if_no_worse(after_[one.column], through);
      }
    }
  }

  Descent enter(const Descent& parent, NodeRef child) {
    const std::span<const Position> of_row = editor_.positions(child, opposite(parent.direction));
    const std::span<const Position> positions = editor_.positions(child, parent.direction);
    Descent next{child, 0, {}, parent.direction};
    const auto row_border = std::ranges::find(of_row, parent.row_position);
    if (row_border == of_row.end()) return next;
    const uint32_t rows = editor_.node(child).rows;
    in_child_.assign(editor_.node(parent.ref).width(), 0);
    for (auto border = static_cast<uint32_t>(positions.size()); border-- > 0;)
      in_child_[positions[border]] = rows + border;
    next.row_position = rows + static_cast<uint32_t>(row_border - of_row.begin());
    for (const StaleColumn& one : parent.stale) {
      if (in_child_[one.position] != 0) next.stale.push_back({one.column, in_child_[one.position]});
    }
    return next;
  }

  void pass_up(NodeRef ref, const ChangedPaths& changed) {
    const NodeRef parent = editor_.parent(ref);
    const std::span<const Position> tails = editor_.positions(ref, Direction::kBackward);
    const std::span<const Position> heads = editor_.positions(ref, Direction::kForward);
    const uint32_t rows = editor_.node(ref).rows;
    ChangedPaths* above = nullptr;
    for (uint32_t from = 0; from < tails.size(); ++from) {
      for (uint32_t to = 0; to < heads.size(); ++to) {
        const Cost cost = changed.at(rows + from, rows + to);
        if (cost == kInfinity) continue;
        if (above == nullptr) above = &changed_paths_of(parent);
        above->add(tails[from], heads[to], cost);
      }
    }
  }

  Editor& editor_;
  std::map<std::pair<uint32_t, NodeRef>, ChangedPaths> pending_;  // by level
  std::vector<Arc> after_;                                        // the row being repaired, by column
  std::vector<uint32_t> in_child_;
  std::vector<Vertex> repaired_;
};

}  // namespace

std::vector<Vertex> repair(Editor& editor, std::span<const ArcRef> arc_refs) {
  return Repair(editor).run(arc_refs);
}

}  // namespace roadnet::hierarchy
