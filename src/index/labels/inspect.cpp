#include "index/labels/inspect.h"

#include "index/labels/build.h"
#include "index/labels/query.h"

namespace roadnet::labels {
namespace {

// Checks each record instead of writing it. A repair may have left its costs elsewhere, in a larger form.
class Comparison : public RecordSink {
 public:
  explicit Comparison(ChunkStore& store) : store_(store), reader_(store) {}

  Address region(const Branch& branch) override {
    const Address gate = reader_.record_at(reader_.address_of(branch.node().first_vertex)).region;
    require_same(gate != 0 && reader_.holds(gate, branch.gate().bytes()));
    return gate;
  }

  void pocket(const Branch& branch, Vertex first, Vertex end) override {
    const Address gate = reader_.address_of(first);
    require_same(reader_.holds(gate, branch.gate().bytes()));
    for (Vertex vertex = first; vertex < end; ++vertex) require_same(reader_.address_of(vertex) == gate);
  }

  void label(const Branch& branch, Vertex vertex, Label& label) override {
    reader_.read_label(vertex, label.costs.forward.size(), found_);
    label.stored = found_.stored;
    require_same(found_.costs == label.costs &&
                 reader_.holds(reader_.address_of(vertex), branch.head(label.stored).bytes()));
  }

 private:
  void require_same(bool same) const {
    store_.require(same, "A label differs from what the hierarchy gives.");
  }

  ChunkStore& store_;
  RecordReader reader_;
  Label found_;
};

Cost cost_at(Decoder& decoder, const Numbers& numbers, size_t index) {
  const std::byte* stored = decoder.numbers(numbers, index + 1);
  return numbers.width().read(stored, index);
}

}  // namespace

std::vector<Entry> entries_of(const Stored& stored, const hierarchy::Stored& hierarchy,
                              const StoredGraph& graph, Vertex vertex) {
  Decoder forward(stored, hierarchy, Direction::kForward);
  Decoder backward(stored, hierarchy, Direction::kBackward);
  forward.find(vertex);
  forward.open();
  const Record record = forward.record();
  std::vector<Entry> entries;
  if (record.is_gate != 0) return entries;

  GraphCursor vertices(graph);
  hierarchy::Editor tree(hierarchy, graph);
  const auto add = [&](const char* kind, Vertex hub) {
    const size_t index = entries.size();
    if (index >= record.numbers.length) return;
    entries.push_back({kind, vertices.id(hub), cost_at(forward, record.numbers, index),
                       cost_at(backward, record.numbers, index)});
  };
  const size_t first_level = record.region == 0 ? 0 : forward.record_at(record.region).levels - 1;
  for (size_t level = first_level; level < record.levels; ++level) {
    const hierarchy::NodeRef ref = load<Level>(forward.levels(), level).node;
    const hierarchy::Node& node = tree.node(ref);
    for (uint32_t border = node.rows; level == first_level && border < node.width(); ++border) {
      add("bridge", tree.topology(block_of(ref)).vertex_at(node, border, Direction::kForward));
    }
    for (uint32_t row = node.rows; row-- > 0;)
      add(record.region == 0 ? "outer" : "inner", node.first_vertex + row);
  }
  return entries;
}

void verify(const Stored& stored, const hierarchy::Stored& hierarchy, const StoredGraph& graph) {
  Comparison comparison(*stored.store);
  Builder(hierarchy, graph).compute(stored.header.options, comparison);
}

}  // namespace roadnet::labels
