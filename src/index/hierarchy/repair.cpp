// Repair works from the leaves up. When an arc changes, so does each path of two arcs that uses it. Such a
// path is recorded for the pair of vertices that it joins, at the lesser of its old and new cost. The arc of
// that pair can change only if it costs at least as much. It is then recomputed from the subtree below, with
// the same rule for ties as a full customization.
#include "index/hierarchy/repair.h"

#include "index/hierarchy/customize.h"

namespace roadnet::hierarchy {
namespace {

// Both directions of one arc.
struct Arc {
  Cost up = kInfinity;
  Cost down = kInfinity;
  Via up_via{};
  Via down_via{};
};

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
  Repair(Stored& stored, Editor& editor)
      : stored_(stored), editor_(editor), graph_(editor.graph()), vias_(stored, editor.is_directed()) {}

  std::optional<std::vector<Vertex>> run(std::span<const ArcRef> arc_refs, size_t memory) {
    for (const ArcRef& arc_ref : arc_refs) changed_paths_of(arc_ref.node).add(arc_ref.row, arc_ref.column, 0);
    while (!pending_.empty()) {
      if (bytes_ > memory) return std::nullopt;
      const auto lowest = pending_.extract(pending_.begin());
      const NodeRef ref = lowest.key().second;
      for (uint32_t row = 0; row < editor_.node(ref).rows; ++row) repair_row(ref, row, lowest.mapped());
      pass_up(ref, lowest.mapped());
      assert(pending_.empty() || lowest.key() < pending_.begin()->first);  // no node is repaired twice
    }
    save();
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

  struct Block {
    ArcCosts costs;
    std::optional<ArcVias> vias{};  // once one has changed
    bool has_new_costs = false;
  };

  Block& block(uint32_t number) {
    if (last_block_ != nullptr && number == last_number_) return *last_block_;
    auto found = blocks_.find(number);
    if (found == blocks_.end()) {
      const BlockHeader header = editor_.topology(number).header();
      found = blocks_.emplace(number, Block{read_costs(stored_, number, header)}).first;
      bytes_ += kChunkBytes + size_t{header.arc_count} * sizeof(Arc);
    }
    last_number_ = number;
    return *(last_block_ = &found->second);
  }

  // Most new costs come by the same ways as the old, and then no via is read or written.
  void set_arc(uint32_t number, uint32_t arc, const Arc& value) {
    Block& home = block(number);
    const auto has_other_via = [&](Cost old, Cost cost, Via via, bool down) {
      return (old == kInfinity) != (cost == kInfinity) || (cost < kInfinity && vias_.of(arc, down) != via);
    };
    vias_.open(number);
    if (!home.vias && (has_other_via(home.costs.up[arc], value.up, value.up_via, false) ||
                       has_other_via(home.costs.down[arc], value.down, value.down_via, true)))
      home.vias = read_vias(stored_, number, editor_.is_directed(), home.costs);
    if (home.vias)
      std::tie(home.vias->up[arc], home.vias->down[arc]) = std::pair(value.up_via, value.down_via);
    home.has_new_costs |= std::exchange(home.costs.up[arc], value.up) != value.up;
    home.has_new_costs |= std::exchange(home.costs.down[arc], value.down) != value.down;
  }

  void save() {
    vias_.release();
    ArcWriter writer(stored_, editor_.is_directed(), true);
    for (const auto& [number, known] : blocks_) {
      if (known.has_new_costs) writer.write_costs(number, known.costs);
      if (known.vias) writer.write_vias(number, known.costs, *known.vias);
    }
    writer.finish();
  }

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
    const ArcCosts& costs = block(block_of(ref)).costs;
    before_.resize(node.width());
    std::vector<StaleColumn> stale;
    for (uint32_t column = row + 1; column < node.width(); ++column) {
      const Arc& arc = before_[column] = {costs.up[node.arc(row, column)], costs.down[node.arc(row, column)]};
      if (changed.affect(row, column, arc.up) || changed.affect(column, row, arc.down))
        stale.push_back({column, column});
    }
    if (stale.empty()) return;

    after_ = before_;
    for (const StaleColumn& one : stale) after_[one.column] = {};
    const Topology& topology = editor_.topology(block_of(ref));
    for (const Direction direction : topology.directions()) search_below({ref, row, stale, direction});
    for_each_direct_arc(graph_, editor_.may_have_twins(), topology, node, row,
                        [&](uint32_t column, Direction direction, Cost cost, Via via) {
                          if (!std::ranges::binary_search(stale, column, {}, &StaleColumn::column)) return;
                          Arc& arc = after_[column];
                          auto [known, known_via] = direction == Direction::kForward
                                                        ? std::tie(arc.up, arc.up_via)
                                                        : std::tie(arc.down, arc.down_via);
                          if (takes_the_place(cost, via, known, known_via))
                            std::tie(known, known_via) = std::pair(cost, via);
                        });
    for (const StaleColumn& one : stale) {
      const uint32_t column = one.column;
      set_arc(block_of(ref), node.arc(row, column), after_[column]);
      if (after_[column].up == before_[column].up && after_[column].down == before_[column].down) continue;
      repaired_.push_back(node.first_vertex + row);
      for (uint32_t other = row + 1; other < node.width(); ++other) {
        if (other == column && !(editor_.is_directed() && column >= node.rows)) continue;
        add_changed_path(changed, column, other);
        add_changed_path(changed, other, column);
      }
    }
  }

  void add_changed_path(ChangedPaths& changed, uint32_t from, uint32_t to) const {
    const Cost old_cost = before_[from].down + before_[to].up;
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
    const uint32_t number = block_of(descent.ref);
    const Node& node = editor_.node(descent.ref);
    const ArcCosts& costs = block(number).costs;
    for (uint32_t middle = std::min<uint32_t>(node.rows, descent.row_position); middle-- > 0;) {
      const uint32_t low = node.arc(middle, descent.row_position);
      if (costs.up[low] == kInfinity && costs.down[low] == kInfinity) continue;
      for (const StaleColumn& one : descent.stale) {
        assert(middle < one.position && one.position < node.width());
        const uint32_t high = node.arc(middle, one.position);
        Arc through{costs.down[low] + costs.up[high], costs.down[high] + costs.up[low],
                    Via::triangle(number, low, high), Via::triangle(number, high, low)};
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

  Stored& stored_;
  Editor& editor_;
  GraphCursor graph_;
  ViaReader vias_;
  std::map<uint32_t, Block> blocks_;
  Block* last_block_ = nullptr;
  uint32_t last_number_ = 0;
  size_t bytes_ = 0;
  std::map<std::pair<uint32_t, NodeRef>, ChangedPaths> pending_;  // by level
  std::vector<Arc> before_;                                       // the row being repaired, by column
  std::vector<Arc> after_;
  std::vector<uint32_t> in_child_;
  std::vector<Vertex> repaired_;
};

}  // namespace

std::optional<std::vector<Vertex>> repair(Stored& stored, Editor& editor, std::span<const ArcRef> arc_refs,
                                          size_t memory) {
  return Repair(stored, editor).run(arc_refs, memory);
}

}  // namespace roadnet::hierarchy
