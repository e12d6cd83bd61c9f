// A vertex's label is the least, over its upward arcs, of the arc's cost plus the label at its head. So
// labels are computed from the root down, and each is written as soon as it is known.
#include "index/labels/build.h"

#include "base/min_plus.h"

namespace roadnet::labels {
namespace {

using hierarchy::NodeRef;
using Planned = Builder::Planned;

class RecordWriter : public BlobWriter {
 public:
  explicit RecordWriter(ChunkStore& store) : BlobWriter(store, kRecordsKey) { append(bytes_of(Address{})); }

  // Where the next record will lie. One that can fit a chunk does not straddle two.
  Address make_room(size_t length) {
    const size_t room = kChunkBytes - size() % kChunkBytes;
    if (length <= kChunkBytes && length > room) append(std::vector<std::byte>(room));
    return size();
  }
};

// The labels above the current node, by their index in a label: the outer ones, or those of one region.
struct Scope {
  struct Label {
    std::vector<Cost> from;  // both are empty for a region's border
    std::vector<Cost> to;
    Numbers stored;
  };
  std::vector<Label> labels;
  Address gate = 0;
  uint32_t depth = 0;  // above the region
  uint32_t bridges = 0;
};

class Labelling {
 public:
  Labelling(hierarchy::Editor& editor, ChunkStore& store, const Options& options)
      : editor_(editor), options_(options), records_(store), directory_(editor.header().vertex_slots) {}

  const std::vector<Address>& run(std::span<const Planned> preorder) {
    size_t region_end = 0;
    for (size_t i = 0; i < preorder.size();) {
      const Planned& node = preorder[i];
      if (i % 64 == 0) report_progress("computing labels", i, preorder.size());
      enter(node);
      if (node.subtree_vertices <= options_.largest_pocket()) {
        write_pocket(node, i < region_end ? inner_ : outer_);
        i += node.subtree_nodes;
        continue;
      }
      if (i >= region_end && node.subtree_vertices <= options_.largest_region()) {
        open_region(node);
        region_end = i + node.subtree_nodes;
      }
      label_rows(node, i++ < region_end ? inner_ : outer_);
    }
    records_.finish();
    return directory_;
  }

 private:
  // Finds the index of each of the node's borders in a label.
  void enter(const Planned& node) {
    levels_.resize(node.level);
    levels_.push_back({node.ref, static_cast<uint16_t>(node.depth + node.rows)});
    indexes_.resize(node.level + 1);
    for (size_t side = 0; side < 2; ++side) {
      indexes_.back().at(side).assign(node.rows, 0);
      for (const hierarchy::Position position : editor_.positions(node.ref, hierarchy::kDirections.at(side)))
        indexes_.back().at(side).push_back(indexes_.at(node.level - 1).at(side).at(position));
    }
  }

  Address start_record(Record record, size_t body_size) {
    record.levels = static_cast<uint16_t>(levels_.size());
    const size_t head_size = sizeof(Record) + levels_.size() * sizeof(Level);
    const Address address = records_.make_room(head_size + body_size);
    if (record.is_gate == 0) record.numbers.address = address + head_size;
    records_.append(bytes_of(record));
    records_.append(std::as_bytes(std::span(levels_)));
    assert(address != 0 && records_.size() == address + head_size);
    last_numbers_ = record.numbers;
    return address;
  }

  Address write_gate(const Planned& node, const Scope& scope) {
    const Record record{scope.gate,
                        {},
                        0,
                        static_cast<uint16_t>(node.borders),
                        static_cast<uint16_t>(node.depth),
                        static_cast<uint16_t>(editor_.is_directed() ? 2 : 1)};
    const Address address = start_record(record, size_t{record.is_gate} * node.borders * sizeof(Numbers));
    for (size_t side = 0; side < record.is_gate; ++side) {
      for (const uint32_t index : std::span(indexes_.back().at(side)).subspan(node.rows))
        records_.append(bytes_of(scope.labels.at(index).stored));
    }
    return address;
  }

  void write_pocket(const Planned& node, const Scope& scope) {
    const Vertex end = editor_.node(node.ref).first_vertex + node.rows;
    editor_.store().require(end >= node.subtree_vertices, "Its vertices are not in tree order.");
    std::fill(directory_.begin() + (end - node.subtree_vertices), directory_.begin() + end,
              write_gate(node, scope));
  }

  void open_region(const Planned& node) {
    inner_ = {std::vector<Scope::Label>(node.borders), write_gate(node, outer_), node.depth, node.borders};
    for (uint32_t border = 0; border < node.borders; ++border) {
      for (std::vector<uint32_t>& indexes : indexes_.back()) indexes[node.rows + border] = border;
      inner_.labels[border].stored.length = border;
    }
  }

  const std::vector<hierarchy::Arc>& arcs_of(uint32_t block) {
    constexpr size_t kMostBlocks = 32;
    if (const auto found = arcs_.find(block); found != arcs_.end()) return found->second;
    if (arcs_.size() == kMostBlocks) arcs_.clear();
    return arcs_[block] = read_arcs(editor_.store(), block, editor_.topology(block));
  }

  void extend(std::vector<Cost>& label, const std::vector<Cost>& above, uint32_t index, Cost cost) const {
    if (cost == kInfinity) return;
    label.at(index) = std::min(label.at(index), cost);
    const WeightedRow row{reinterpret_cast<const std::byte*>(above.data()), cost};
    kernels_.relax_doubles(label.data(), std::min(above.size(), label.size()), &row, 1);
  }

  void label_rows(const Planned& planned, Scope& scope) {
    const hierarchy::Node& node = editor_.node(planned.ref);
    const std::vector<hierarchy::Arc>& arcs = arcs_of(block_of(planned.ref));
    auto& [up, down] = indexes_.back();
    for (uint32_t row = node.rows; row-- > 0;) {
      const uint32_t index = up[row] = down[row] =
          scope.bridges + planned.depth - scope.depth + (node.rows - 1 - row);
      scope.labels.resize(std::max<size_t>(scope.labels.size(), index + 1));
      Scope::Label& label = scope.labels[index];
      label.from.assign(index + 1, kInfinity);
      label.from[index] = 0;
      label.to = label.from;
      for (uint32_t column = row + 1; column < node.width(); ++column) {
        const hierarchy::Arc& arc = arcs[node.arc(row, column)];
        extend(label.from, scope.labels.at(up[column]).from, up[column], arc.up);
        extend(label.to, scope.labels.at(down[column]).to, down[column], arc.down);
      }
      directory_[node.first_vertex + row] = write_label(label, scope.gate);
    }
  }

  Address write_label(Scope::Label& label, Address region) {
    Record record{region, {}};
    record.numbers.length = label.from.size();
    record.numbers.symmetric = label.from == label.to ? 1 : 0;
    both_ = label.from;
    if (record.numbers.symmetric == 0) both_.insert(both_.end(), label.to.begin(), label.to.end());
    record.numbers.narrow = CostWidth::exact_for(both_).is_narrow() ? 1 : 0;
    ByteWriter body;
    record.numbers.width().put(body, both_);
    const Address address = start_record(record, body.bytes().size());
    records_.append(body.bytes());
    label.stored = last_numbers_;
    return address;
  }

  hierarchy::Editor& editor_;
  const Options& options_;
  const MinPlusKernels& kernels_ = min_plus();
  RecordWriter records_;
  std::vector<Address> directory_;
  Scope outer_;
  Scope inner_;
  std::vector<Level> levels_;
  std::vector<std::array<std::vector<uint32_t>, 2>> indexes_;  // for each level, of its front
  std::unordered_map<uint32_t, std::vector<hierarchy::Arc>> arcs_;
  std::vector<Cost> both_;
  Numbers last_numbers_;
};

}  // namespace

Builder::Builder(const hierarchy::Stored& hierarchy, const StoredGraph& graph)
    : graph_(graph), editor_(hierarchy, graph_) {
  std::vector<Planned> waiting;
  const auto queue = [&](NodeRef ref, uint32_t level, uint32_t depth) {
    const hierarchy::Node& node = editor_.node(ref);
    if (depth + node.width() > kMaxDepth) {
      throw Error(sqlstate::kLimitExceeded, "the separator tree is too deep for labels",
                  "Use the hierarchy alone.");
    }
    waiting.push_back({ref, level, depth, node.rows, node.borders, node.rows, 1});
  };
  uint32_t shared_encoding = UINT32_MAX;
  for (uint32_t block = 0; block < hierarchy.header.block_count; ++block) {
    check_interrupts();
    const hierarchy::Topology& topology = editor_.topology(block);
    shared_encoding &= topology.encoding;
    for (size_t index = 0; index < topology.nodes.size(); ++index) {
      const NodeRef ref = hierarchy::node_ref(block, index);
      if (topology.nodes[index].parent == NodeRef::kNone && editor_.parent(ref) == NodeRef::kNone)
        queue(ref, 0, 0);
    }
  }
  if ((shared_encoding & hierarchy::BlockHeader::kNarrow) == 0) bytes_per_hub_ *= 2;
  if ((shared_encoding & hierarchy::BlockHeader::kSymmetric) == 0) bytes_per_hub_ *= 2;

  while (!waiting.empty()) {
    check_interrupts_at(preorder_.size());
    const Planned node = preorder_.emplace_back(waiting.back());
    waiting.pop_back();
    editor_.for_each_child(node.ref,
                           [&](NodeRef child) { queue(child, node.level + 1, node.depth + node.rows); });
  }
  for (size_t i = preorder_.size(); i-- > 0;) {
    Planned& node = preorder_[i];
    for (size_t child = i + 1; child < preorder_.size() && preorder_[child].level > node.level;
         child = i + node.subtree_nodes) {
      node.subtree_vertices += preorder_[child].subtree_vertices;
      node.subtree_nodes += preorder_[child].subtree_nodes;
    }
  }
}

uint64_t Builder::estimate_bytes(const Options& options) const {
  uint64_t bytes = 0;
  size_t region_end = 0;
  int64_t hubs_saved = 0;  // by the current region
  for (size_t i = 0; i < preorder_.size();) {
    const Planned& node = preorder_[i];
    const uint64_t head = sizeof(Record) + (node.level + 1) * sizeof(Level);
    const bool is_pocket = node.subtree_vertices <= options.largest_pocket();
    if (is_pocket || (i >= region_end && node.subtree_vertices <= options.largest_region())) {
      bytes += head + node.borders * sizeof(Numbers);
      if (is_pocket) {
        i += node.subtree_nodes;
        continue;
      }
      region_end = i + node.subtree_nodes;
      hubs_saved = int64_t{node.depth} - node.borders;
    }
    const uint64_t hubs = node.depth + (node.rows + 1) / 2 - (i++ < region_end ? hubs_saved : 0);
    bytes += node.rows * (head + hubs * bytes_per_hub_);
  }
  // An eighth more for the ends of chunks, the pages around them and their index.
  return (bytes + uint64_t{graph_.header().vertex_slots} * sizeof(Address)) * 9 / 8;
}

void Builder::build(ChunkStore& store, const Options& options) {
  store.clear();
  Labelling labelling(editor_, store, options);
  write_array(store, kDirectoryKey, labelling.run(preorder_));
  write_header(store, Header{Header::kFormat, options, graph_.header().stamp});
}

}  // namespace roadnet::labels
