// Works from the leaves up. When an arc changes, each path through it is noted for the pair of vertices that
// it joins, at the lesser of its old and new cost. The arc of that pair is affected only if it costs at least
// as much; it is then recomputed from the subtree below, with the same rule for ties as a full customization.
#include "index/hierarchy/repair.h"

namespace roadnet::hierarchy {
namespace {

// The least noted cost for each ordered pair of a node's front.
struct Notes {
  size_t width = 0;
  std::vector<Cost> costs;

  Cost at(size_t from, size_t to) const { return costs[from * width + to]; }
  void add(size_t from, size_t to, Cost cost) { costs[from * width + to] = std::min(at(from, to), cost); }
  bool affect(size_t from, size_t to, Cost current) const {
    return at(from, to) < kInfinity && at(from, to) <= current;
  }
};

class Repair {
 public:
  explicit Repair(Editor& editor) : editor_(editor) {}

  void run(std::span<const ArcRef> arc_refs) {
    for (const ArcRef& arc_ref : arc_refs) notes_for(arc_ref.node).add(arc_ref.row, arc_ref.column, 0);
    while (!pending_.empty()) {
      const auto lowest = pending_.extract(pending_.begin());
      const NodeRef ref = lowest.key().second;
      for (uint32_t row = 0; row < editor_.node(ref).rows; ++row) repair_row(ref, row, lowest.mapped());
      pass_up(ref, lowest.mapped());
    }
  }

 private:
  // A column being recomputed, and where it lies in the front of some node below.
  struct Wanted {
    uint32_t column;
    uint32_t position;
  };
  struct Descent {
    NodeRef ref;
    uint32_t row_position;
    std::vector<Wanted> wanted;
  };

  Notes& notes_for(NodeRef ref) {
    const Node& node = editor_.node(ref);
    Notes& notes = pending_[{node.level, ref}];
    notes.width = node.width();
    notes.costs.resize(notes.width * notes.width, kInfinity);
    return notes;
  }

  void repair_row(NodeRef ref, uint32_t row, Notes& notes) {
    check_interrupts();
    const Node& node = editor_.node(ref);
    const std::vector<Arc>& arcs = editor_.arcs(block_of(ref));
    std::vector<Arc> before(node.width());
    std::vector<Wanted> wanted;
    for (uint32_t column = row + 1; column < node.width(); ++column) {
      const Arc& arc = before[column] = arcs[node.arc(row, column)];
      if (notes.affect(row, column, arc.up) || notes.affect(column, row, arc.down))
        wanted.push_back({column, column});
    }
    if (wanted.empty()) return;

    after_ = before;
    for (const Wanted& one : wanted) after_[one.column] = {};
    search_below({ref, row, wanted});
    for (const Wanted& one : wanted) {
      take_if_no_worse(after_[one.column],
                       editor_.direct_arc(editor_.topology(block_of(ref)), node, row, one.column));
    }
    for (const Wanted& one : wanted) {
      const uint32_t column = one.column;
      if (after_[column] == before[column]) continue;
      editor_.edit_arcs(block_of(ref))[node.arc(row, column)] = after_[column];
      if (after_[column].up == before[column].up && after_[column].down == before[column].down) continue;
      for (uint32_t other = row + 1; other < node.width(); ++other) {
        if (other == column) continue;
        note_path(notes, before, column, other);
        note_path(notes, before, other, column);
      }
    }
  }

  void note_path(Notes& notes, const std::vector<Arc>& before, uint32_t from, uint32_t to) const {
    const Cost old_cost = before[from].down + before[to].up;
    const Cost new_cost = after_[from].down + after_[to].up;
    if (old_cost != new_cost) notes.add(from, to, std::min(old_cost, new_cost));
  }

  static void take_if_no_worse(Arc& best, const Arc& other) {
    if (other.up <= best.up && other.up < kInfinity)
      best = {other.up, best.down, other.up_via, best.down_via};
    if (other.down <= best.down && other.down < kInfinity)
      best = {best.up, other.down, best.up_via, other.down_via};
  }

  // Tries every lower vertex that is joined to both ends of a wanted arc, from the highest down.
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
        if (!next.wanted.empty()) waiting.push_back(std::move(next));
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
      for (const Wanted& one : descent.wanted) {
        const uint32_t high = node.arc(middle, one.position);
        take_if_no_worse(after_[one.column],
                         {arcs[low].down + arcs[high].up, arcs[high].down + arcs[low].up,
                          Via::triangle(block, low, high), Via::triangle(block, high, low)});
      }
    }
  }

  Descent enter(const Descent& parent, NodeRef child) {
    const std::span<const Position> positions = editor_.positions(child);
    Descent next{child, 0, {}};
    if (std::ranges::find(positions, parent.row_position) == positions.end()) return next;
    const uint32_t rows = editor_.node(child).rows;
    in_child_.assign(editor_.node(parent.ref).width(), 0);
    for (uint32_t border = 0; border < positions.size(); ++border)
      in_child_[positions[border]] = rows + border;
    next.row_position = in_child_[parent.row_position];
    for (const Wanted& one : parent.wanted) {
      if (in_child_[one.position] != 0) next.wanted.push_back({one.column, in_child_[one.position]});
    }
    return next;
  }

  void pass_up(NodeRef ref, const Notes& notes) {
    const NodeRef parent = editor_.parent(ref);
    const std::span<const Position> positions = editor_.positions(ref);
    const uint32_t rows = editor_.node(ref).rows;
    Notes* above = nullptr;
    for (uint32_t from = 0; from < positions.size(); ++from) {
      for (uint32_t to = 0; to < positions.size(); ++to) {
        const Cost cost = notes.at(rows + from, rows + to);
        if (cost == kInfinity) continue;
        if (above == nullptr) above = &notes_for(parent);
        above->add(positions[from], positions[to], cost);
      }
    }
  }

  Editor& editor_;
  std::map<std::pair<uint32_t, NodeRef>, Notes> pending_;  // by level
  std::vector<Arc> after_;                                 // the row being repaired, by column
  std::vector<uint32_t> in_child_;
};

}  // namespace

void repair(Editor& editor, std::span<const ArcRef> arc_refs) { Repair(editor).run(arc_refs); }

}  // namespace roadnet::hierarchy
