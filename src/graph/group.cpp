#include "graph/group.h"

#include "base/monitor.h"
#include "graph/edge_list.h"

namespace roadnet {
namespace {

bool is_width(uint64_t bytes) { return bytes == sizeof(float) || bytes == sizeof(double); }

void read_turns(const StoredGraph& graph, uint32_t number, TurnCoding coding, std::span<HalfLink> halves) {
  BlobReader blob(*graph.store, turns_key(number));
  uint64_t offset = 0;
  for (const auto& [bytes, part] :
       {std::pair(coding.cost_bytes, &TurnCost::cost), {coding.reluctance_bytes, &TurnCost::reluctance}}) {
    if (bytes == 0) continue;
    graph.store->require(is_width(bytes), "Its costs have an impossible width.");
    const std::byte* numbers =
        blob.view(std::exchange(offset, offset + halves.size() * bytes), halves.size() * bytes);
    for (size_t i = 0; i < halves.size(); ++i) {
      halves[i].turn.*part = CostWidth(bytes == sizeof(float)).read(numbers, i);
      graph.store->require(halves[i].turn.*part >= 0, "An edge has an impossible end or cost.");
    }
  }
}

// A loop that only keeps its state in the graph is stored without kLeaves, and so needs no blob of turns.
bool is_closed_loop(const HalfLink& half) {
  return half.turn.cost == kInfinity && tail_of_arc(half.edge) == head_of_arc(half.edge);
}

uint16_t put_turns(ByteWriter& out, std::span<const HalfLink> halves, Cost TurnCost::*part) {
  const auto number = [part](const HalfLink& half) { return is_closed_loop(half) ? 0 : half.turn.*part; };
  if (std::ranges::all_of(halves, [&](const HalfLink& half) { return number(half) == 0; })) return 0;
  std::vector<Cost> numbers(halves.size());
  std::ranges::transform(halves, numbers.begin(), number);
  const CostWidth width = CostWidth::exact_for(numbers);
  width.put(out, numbers);
  return static_cast<uint16_t>(width.bytes());
}

}  // namespace

void Group::read(const StoredGraph& graph, uint32_t number) {
  const GraphHeader& header = graph.header;
  assert(!header.is_joined());
  BlobReader blob(*graph.store, header.shape_key(number));
  blob.copy(0, header.group_size() + 1, first);
  blob.copy(header.ids_offset(), header.group_size(), ids);
  graph.store->require(first[0] == 0 && std::ranges::is_sorted(first),
                       "A vertex's edges end before they start.");
  const uint64_t bytes = uint64_t{first.back()} * (header.has_arcs() ? sizeof(Vertex) : kHalfEdgeBytes);
  const std::byte* stored = blob.view(header.halves_offset(), bytes);
  halves.resize(first.back());
  bool is_sound = true;
  if (!header.has_arcs()) {
    for (size_t i = 0; i < halves.size(); ++i, stored += kHalfEdgeBytes) {
      halves[i] = {load<EdgeId>(stored), load<Vertex>(stored + sizeof(EdgeId))};
      is_sound &= halves[i].vacant() || halves[i].other < header.vertex_slots;
    }
    return graph.store->require(is_sound, "An edge has an impossible end or cost.");
  }
  std::vector<uint32_t> closed;
  for (uint32_t place = 0; place < ids.size(); ++place) {
    const Vertex owner = number * header.group_size() + place;
    for (uint32_t i = first[place]; i < first[place + 1]; ++i) {
      const auto word = load<Vertex>(stored, i);
      const Vertex other = word & ~kLeaves;
      halves[i] = word == kNoVertex
                      ? HalfLink{}
                      : HalfLink{word == other ? arc_id(other, owner) : arc_id(owner, other), other};
      is_sound &= word == kNoVertex || other < header.vertex_slots;
      if (word == owner) closed.push_back(i);
    }
  }
  graph.store->require(is_sound, "An edge has an impossible end or cost.");
  read_turns(graph, number, blob.at<TurnCoding>(header.halves_offset() + bytes), halves);
  for (const uint32_t i : closed) halves[i].turn.cost = kInfinity;
}

void Group::write(ChunkStore& store, const GraphHeader& header, uint32_t number) const {
  ByteWriter out;
  out.put_all(first);
  out.put_all(ids);
  if (!header.has_arcs()) {
    std::vector<std::byte> stored(halves.size() * kHalfEdgeBytes);
    for (size_t i = 0; i < halves.size(); ++i) {
      std::memcpy(&stored[i * kHalfEdgeBytes], &halves[i].edge, sizeof(EdgeId));
      std::memcpy(&stored[i * kHalfEdgeBytes + sizeof(EdgeId)], &halves[i].other, sizeof(Vertex));
    }
    out.append(stored);
    return write_blob(store, header.shape_key(number), out.bytes());
  }
  std::vector<Vertex> words(halves.size());
  for (uint32_t place = 0; place < ids.size(); ++place) {
    const Vertex owner = number * header.group_size() + place;
    for (uint32_t i = first[place]; i < first[place + 1]; ++i) {
      const HalfLink& half = halves[i];
      assert(!is_closed_loop(half) || half.other == owner);
      words[i] = half.other | (tail_of_arc(half.edge) == owner && !is_closed_loop(half) ? kLeaves : 0);
    }
  }
  out.put_all(words);
  ByteWriter turns;
  out.put(
      TurnCoding{put_turns(turns, halves, &TurnCost::cost), put_turns(turns, halves, &TurnCost::reluctance)});
  write_blob(store, header.shape_key(number), out.bytes());
  write_blob(store, turns_key(number), turns.bytes());
}

void read_group_costs(const StoredGraph& graph, uint32_t number, size_t count,
                      std::vector<HalfCosts>& costs) {
  BlobReader blob(*graph.costs, graph.header.costs_key(number));
  const auto bytes = blob.at<uint64_t>(0);
  graph.costs->require(is_width(bytes), "Its costs have an impossible width.");
  const bool has_arcs = graph.header.has_arcs();
  const std::byte* numbers = blob.view(kCostsOffset, count * bytes * (has_arcs ? 1 : 2));
  costs.resize(count);
  bool is_sound = true;
  CostWidth(bytes == sizeof(float)).with_number_type([&]<class Number>(Number) {
    for (size_t i = 0; i < count; ++i) {
      costs[i] = has_arcs ? HalfCosts{load<Number>(numbers, i)}
                          : HalfCosts{load<Number>(numbers, 2 * i), load<Number>(numbers, 2 * i + 1)};
      is_sound &= costs[i].out >= 0 && costs[i].in >= 0;
    }
  });
  graph.costs->require(is_sound, "An edge has an impossible end or cost.");
}

void write_group_costs(ChunkStore& store, const GraphHeader& header, uint32_t number,
                       std::span<const HalfCosts> costs) {
  const size_t sides = header.has_arcs() ? 1 : 2;
  std::vector<Cost> numbers(costs.size() * sides);
  for (size_t i = 0; i < costs.size(); ++i) {
    numbers[i * sides + sides - 1] = costs[i].in;
    numbers[i * sides] = costs[i].out;
  }
  const CostWidth width = CostWidth::exact_for(numbers);
  ByteWriter out;
  out.put(uint64_t{width.bytes()});
  width.put(out, numbers);
  write_blob(store, header.costs_key(number), out.bytes());
}

void GroupWriter::end_vertex(VertexId id) {
  const uint32_t place = header_.vertex_slots++ % header_.group_size();
  group_.ids[place] = id;
  group_.first[place + 1] = static_cast<uint32_t>(group_.halves.size());
  const bool has_edges = !std::ranges::all_of(group_.halves_at(place), &HalfLink::vacant);
  header_.vertex_count += has_edges ? 1 : 0;
  if (place + 1 == header_.group_size()) flush();
}

void GroupWriter::flush() {
  check_graph_size(header_.vertex_slots, header_.edge_count);
  const uint32_t number = header_.group_of(header_.vertex_slots - 1);
  group_.write(store_, header_, number);
  if (with_costs_) write_group_costs(store_, header_, number, costs_);
  group_.halves.clear();
  costs_.clear();
}

GraphHeader GroupWriter::finish() {
  if (const uint32_t used = header_.vertex_slots % header_.group_size(); used > 0) {
    std::fill(group_.ids.begin() + used, group_.ids.end(), 0);
    std::fill(group_.first.begin() + used, group_.first.end(), group_.first[used]);
    flush();
  }
  return header_;
}

StoredGraph finish_shape(ChunkStore& store, GraphHeader header, std::vector<VertexId> ids) {
  assert(ids.size() == header.vertex_slots && header.vertex_count == header.vertex_slots);
  write_dictionary(store, header, header.vertex_slots, [&](uint32_t vertex) {
    return DictionaryEntry{ids[vertex], vertex, 1};
  });
  header.shape_stamp = new_stamp();
  write_header(store, header, kShapeHeaderKey);
  return {&store, header};
}

}  // namespace roadnet
