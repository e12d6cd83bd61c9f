// A build first plans the tree in preorder, with the size of each subtree, which decides its tier. It then
// computes the labels in that order, and writes each as soon as it is known.
#include "index/labels/build.h"

namespace roadnet::labels {
namespace {

using hierarchy::NodeRef;

class RecordWriter : public RecordSink {
 public:
  RecordWriter(ChunkStore& store, size_t vertices)
      : store_(store), records_(store, kRecordsKey), directory_(vertices) {
    records_.append(bytes_of(Address{}));
  }

  Address region(const Branch& branch) override { return write_gate(branch); }

  void pocket(const Branch& branch, Vertex first, Vertex end) override {
    std::fill(directory_.begin() + first, directory_.begin() + end, write_gate(branch));
  }

  void label(const Branch& branch, Vertex vertex, Label& label) override {
    label.stored = label.smallest_form();
    const ByteWriter costs = label.encoded();
    directory_[vertex] = make_room(branch.head_size() + costs.bytes().size());
    label.stored.address = directory_[vertex] + branch.head_size();
    records_.append(branch.head(label.stored).bytes());
    records_.append(costs.bytes());
  }

  void finish() {
    records_.finish();
    write_array(store_, kDirectoryKey, directory_);
  }

 private:
  // Where the next record will lie.
  Address make_room(size_t length) {
    records_.append(padding(records_.size(), length));
    return records_.size();
  }

  Address write_gate(const Branch& branch) {
    const ByteWriter gate = branch.gate();
    const Address address = make_room(gate.bytes().size());
    records_.append(gate.bytes());
    return address;
  }

  ChunkStore& store_;
  BlobWriter records_;
  std::vector<Address> directory_;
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
  hierarchy::Codings codings(hierarchy);
  uint32_t shared_encoding = UINT32_MAX;
  for (uint32_t block = 0; block < hierarchy.header.block_count; ++block) {
    check_interrupts();
    const hierarchy::Topology& topology = editor_.topology(block);
    shared_encoding &= codings.of(block, topology.header()).bits;
    for (size_t index = 0; index < topology.nodes.size(); ++index) {
      const NodeRef ref = hierarchy::node_ref(block, index);
      if (topology.nodes[index].parent == NodeRef::kNone && editor_.parent(ref) == NodeRef::kNone)
        queue(ref, 0, 0);
    }
  }
  if ((shared_encoding & hierarchy::Coding::kNarrow) == 0) bytes_per_hub_ *= 2;
  if ((shared_encoding & hierarchy::Coding::kSymmetric) == 0) bytes_per_hub_ *= 2;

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
  return (bytes + uint64_t{graph_.header.vertex_slots} * sizeof(Address)) * 9 / 8;
}

void Builder::compute(const Options& options, RecordSink& sink) {
  Branch branch(editor_);
  for (size_t i = 0; i < preorder_.size();) {
    const Planned& planned = preorder_[i];
    if (i % 64 == 0) report_progress("computing labels", i, preorder_.size());
    branch.enter(planned.ref, planned.level);
    const Vertex first = branch.node().first_vertex;
    if (planned.subtree_vertices <= options.largest_pocket()) {
      const Vertex end = first + planned.rows;
      editor_.store().require(end >= planned.subtree_vertices, "Its vertices are not in tree order.");
      sink.pocket(branch, end - planned.subtree_vertices, end);
      i += planned.subtree_nodes;
      continue;
    }
    if (branch.region() == 0 && planned.subtree_vertices <= options.largest_region())
      branch.open_region(sink.region(branch));
    for (uint32_t row = planned.rows; row-- > 0;) {
      const uint32_t depth = branch.depth_of_row(row);
      Label& label = branch.label_at(depth);
      for (const Direction direction : hierarchy::kDirections)
        branch.compute(row, direction, {0, branch.length_at(depth)}, label.costs[direction]);
      sink.label(branch, first + row, label);
    }
    ++i;
  }
}

void Builder::build(ChunkStore& store, const Options& options) {
  store.clear();
  RecordWriter writer(store, editor_.header().vertex_slots);
  compute(options, writer);
  writer.finish();
  write_header(store, Header{Header::kFormat, options, graph_.stamp});
}

}  // namespace roadnet::labels
