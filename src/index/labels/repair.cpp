// Repair works from the root down. It enters a node only on the way to a repaired arc, or if the label of one
// of the node's borders has changed.
//
// A vertex whose own arcs changed is computed again in full. Any other can change only through a label above
// it. Each changed entry of that label is noted at the lesser of its old and new cost, and the vertex's own
// entry can change only if it costs at least the arc plus that. Entries that pass this test are computed just
// as a build computes them, so no error adds up over many writes.
//
// Costs are overwritten where they lie. When they stop fitting their form, they move to the end of the
// records, and the gates below learn the new address. They never go back to a smaller form, so each label
// moves at most twice.
#include "index/labels/repair.h"

#include <unordered_set>

#include "index/labels/branch.h"

namespace roadnet::labels {
namespace {

using hierarchy::kDirections;
using hierarchy::NodeRef;

constexpr size_t kMostUnsavedBytes = 4 << 20;

class Repair {
 public:
  Repair(WritableNetwork& network, ChunkStore& store, hierarchy::Editor& tree,
         std::span<const Vertex> repaired)
      : network_(network),
        store_(store),
        tree_(tree),
        repaired_(repaired),
        branch_(tree),
        reader_(store),
        editor_(store) {}

  void run() {
    const size_t most_unsaved = std::min(network_.workspace().bytes, kMostUnsavedBytes);
    for (const Vertex vertex : repaired_) mark_way_to(vertex);
    while (!waiting_.empty()) {
      check_interrupts();
      const Waiting next = waiting_.back();
      waiting_.pop_back();
      visit(next);
      if (editor_.unsaved_bytes() < most_unsaved) continue;
      editor_.save();
      network_.publish();
    }
    editor_.save();
    if (has_moved_any_) store_.write(chunk_key(kMovedKey), bytes_of(has_moved_any_));
  }

 private:
  struct Waiting {
    NodeRef ref;
    size_t level;
  };
  // What has become of the label of a vertex on the branch.
  struct Progress {
    Vertex vertex = kNoVertex;
    bool is_read = false;
    bool has_moved = false;
    ByDirection<Hubs> changed;
    ByDirection<std::vector<Cost>> lesser;  // within `changed`; infinite where the cost stayed

    bool has_changed() const { return !changed.forward.empty() || !changed.backward.empty(); }
  };

  void mark_way_to(Vertex vertex) {
    check_interrupts();
    if (reader_.record_at(reader_.address_of(vertex)).is_gate != 0) return;  // a pocket stores no costs
    for (NodeRef ref = tree_.home(vertex); ref != NodeRef::kNone && on_the_way_.insert(ref).second;
         ref = tree_.parent(ref)) {
      if (tree_.node(ref).parent == NodeRef::kNone) waiting_.push_back({ref, 0});
    }
  }

  void visit(Waiting at) {
    branch_.enter(at.ref, at.level);
    const hierarchy::Node& node = branch_.node();
    const Address address = reader_.address_of(node.first_vertex);
    const Record record = reader_.record_at(address);
    if (record.is_gate != 0) return repair_gate(address);
    if (record.region != branch_.region()) {
      store_.require(branch_.region() == 0, "A region lies within another.");
      repair_gate(record.region);
      branch_.open_region(record.region);
    }

    progress_.resize(std::max<size_t>(progress_.size(), branch_.depth_of_row(0) + 1));
    for (const Direction direction : kDirections) {
      changed_columns_[direction].clear();
      for (uint32_t border = node.rows; border < node.width(); ++border) note_if_changed(border, direction);
    }
    for (uint32_t row = node.rows; row-- > 0;) {
      repair_row(row);
      for (const Direction direction : kDirections) note_if_changed(row, direction);
    }
    tree_.for_each_child(at.ref, [&](NodeRef child) {
      if (on_the_way_.contains(child) || has_changed_border(child)) waiting_.push_back({child, at.level + 1});
    });
  }

  // Null for a border of the region.
  const Progress* progress_at(uint32_t position, Direction direction) const {
    const std::optional<uint32_t> depth = branch_.depth_at(position, direction);
    return depth ? &progress_[*depth] : nullptr;
  }

  void note_if_changed(uint32_t position, Direction direction) {
    const Progress* progress = progress_at(position, direction);
    if (progress != nullptr && !progress->changed[direction].empty())
      changed_columns_[direction].emplace_back(position, progress);
  }

  bool has_changed_border(NodeRef child) {
    return std::ranges::any_of(tree_.topology(block_of(child)).directions(), [&](Direction direction) {
      return std::ranges::any_of(tree_.positions(child, direction), [&](hierarchy::Position position) {
        const Progress* progress = progress_at(position, direction);
        return progress != nullptr && progress->has_changed();
      });
    });
  }

  Label& read(uint32_t depth) {
    Label& label = branch_.label_at(depth);
    if (!std::exchange(progress_[depth].is_read, true))
      reader_.read_label(progress_[depth].vertex, branch_.length_at(depth), label);
    return label;
  }

  void read_front_from(uint32_t first, Direction direction) {
    for (uint32_t position = first; position < branch_.node().width(); ++position) {
      if (const std::optional<uint32_t> depth = branch_.depth_at(position, direction)) read(*depth);
    }
  }

  void repair_gate(Address address) {
    const hierarchy::Node& node = branch_.node();
    bool is_outdated = false;
    for (const Direction direction : kDirections) {
      for (uint32_t border = node.rows; border < node.width(); ++border) {
        const Progress* progress = progress_at(border, direction);
        is_outdated |= progress != nullptr && progress->has_moved;
      }
    }
    if (!is_outdated) return;
    for (const Direction direction : kDirections) read_front_from(node.rows, direction);
    editor_.overwrite(address, branch_.gate().bytes());
  }

  void repair_row(uint32_t row) {
    const uint32_t depth = branch_.depth_of_row(row);
    Progress& progress = progress_[depth];
    progress.vertex = branch_.node().first_vertex + row;
    progress.is_read = progress.has_moved = false;
    progress.changed = {};
    const bool has_new_arcs = std::ranges::binary_search(repaired_, progress.vertex);
    for (const Direction direction : kDirections) {
      const Hubs hubs = has_new_arcs ? Hubs{0, branch_.length_at(depth)} : affected_hubs(row, direction);
      if (!hubs.empty()) recompute(row, direction, hubs);
    }
    if (progress.has_changed()) write(branch_.label_at(depth), progress);
  }

  Hubs affected_hubs(uint32_t row, Direction direction) {
    const uint32_t depth = branch_.depth_of_row(row);
    Hubs hubs;
    for (const auto& [column, above] : changed_columns_[direction]) hubs.include(above->changed[direction]);
    if (hubs.empty()) return hubs;
    costs_.resize(branch_.length_at(depth));
    std::fill(costs_.begin() + hubs.first, costs_.begin() + hubs.end, kInfinity);
    bool is_reached = false;
    for (const auto& [column, above] : changed_columns_[direction]) {
      const Cost cost = branch_.arc_cost(row, column, direction);
      if (cost == kInfinity) continue;
      relax(costs_, above->changed[direction], above->lesser[direction], cost);
      is_reached = true;
    }
    if (!is_reached) return {};
    const std::vector<Cost>& own = read(depth).costs[direction];
    return trimmed(hubs, [&](uint32_t hub) { return costs_[hub] < kInfinity && costs_[hub] <= own[hub]; });
  }

  // From the first that matters to the last.
  template <class Matters>
  static Hubs trimmed(Hubs hubs, Matters matters) {
    while (!hubs.empty() && !matters(hubs.first)) ++hubs.first;
    while (!hubs.empty() && !matters(hubs.end - 1)) --hubs.end;
    return hubs;
  }

  void recompute(uint32_t row, Direction direction, Hubs hubs) {
    read_front_from(row, direction);
    branch_.compute(row, direction, hubs, costs_);
    const uint32_t depth = branch_.depth_of_row(row);
    std::vector<Cost>& own = branch_.label_at(depth).costs[direction];
    const Hubs changed = trimmed(hubs, [&](uint32_t hub) { return costs_[hub] != own[hub]; });
    progress_[depth].changed[direction] = changed;
    std::vector<Cost>& lesser = progress_[depth].lesser[direction];
    lesser.resize(own.size());
    for (uint32_t hub = changed.first; hub < changed.end; ++hub) {
      lesser[hub] = costs_[hub] == own[hub] ? kInfinity : std::min(costs_[hub], own[hub]);
      own[hub] = costs_[hub];
    }
  }

  void write(Label& label, Progress& progress) {
    Numbers& stored = label.stored;
    if (stored.narrow != 0 || stored.symmetric != 0) {
      const Numbers smallest = label.smallest_form();
      progress.has_moved = stored.narrow > smallest.narrow || stored.symmetric > smallest.symmetric;
      stored.narrow &= smallest.narrow;
      stored.symmetric &= smallest.symmetric;
    }
    if (!progress.has_moved) return editor_.overwrite(stored.address, label.encoded().bytes());
    has_moved_any_ = true;
    stored.address = editor_.append(label.encoded().bytes());
    editor_.overwrite(reader_.address_of(progress.vertex), branch_.head(stored).bytes());
  }

  WritableNetwork& network_;
  ChunkStore& store_;
  hierarchy::Editor& tree_;
  std::span<const Vertex> repaired_;
  Branch branch_;
  RecordReader reader_;  // nothing is read after it has been changed, so it need not see the editor's work
  RecordEditor editor_;
  std::unordered_set<NodeRef> on_the_way_;
  std::vector<Waiting> waiting_;
  std::vector<Progress> progress_;                                                  // by depth
  ByDirection<std::vector<std::pair<uint32_t, const Progress*>>> changed_columns_;  // after the current row
  std::vector<Cost> costs_;
  bool has_moved_any_ = false;
};

}  // namespace

void repair(WritableNetwork& network, const Stored& stored, hierarchy::Editor& tree,
            std::span<const Vertex> repaired) {
  Repair(network, *stored.store, tree, repaired).run();
  write_header(*stored.store, Header{Header::kFormat, stored.header.options, tree.graph().stamp});
}

}  // namespace roadnet::labels
