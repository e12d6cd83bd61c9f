#include "index/labels/inspect.h"

#include "index/labels/build.h"
#include "index/labels/query.h"

namespace roadnet::labels {
namespace {

// Stands in for the store in a build, and checks each chunk instead of writing it.
class Comparison : public ChunkStore {
 public:
  explicit Comparison(ChunkStore& stored) : ChunkStore({}, {}), stored_(stored) {}

  Chunk read(ChunkKey key) override { return stored_.read(key); }
  void write(ChunkKey key, Bytes bytes) override {
    stored_.require(std::ranges::equal(stored_.read(key).bytes(), bytes),
                    "A label differs from what the hierarchy gives.");
  }
  bool erase(ChunkKey /*key*/) override { return false; }
  void clear() override {}

 private:
  void unpin(int /*pin*/) noexcept override {}

  ChunkStore& stored_;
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

  GraphEditor vertices(graph);
  hierarchy::Editor tree(hierarchy, vertices);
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
  Builder(hierarchy, graph).build(comparison, stored.header.options);
}

}  // namespace roadnet::labels
