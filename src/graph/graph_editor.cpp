// Every change comes down to reconciling one vertex at a time: the half-edges that it has are compared with
// those that it should have. An edge that stays keeps its slot, since indexes point to slots. One that goes
// leaves a vacancy, and a new one takes a vacancy or is appended. The differences are reported as
// GraphChanges, which the indexes then follow.
#include "graph/graph_editor.h"

#include <map>
#include <numeric>
#include <random>

#include "base/cost_width.h"
#include "base/monitor.h"
#include "base/prefetch.h"
#include "graph/grouped.h"

namespace roadnet {
namespace {

// Each list is in the order of the edges.
Grouped<HalfEdge> halves_by_vertex(std::span<const Edge> edges, std::span<const EdgeEnds> ends,
                                   uint32_t vertices) {
  assert(edges.size() == ends.size());
  return Grouped<HalfEdge>::of(vertices, [&](auto&& add) {
    for (size_t i = 0; i < edges.size(); ++i) for_each_half(edges[i], ends[i], add);
  });
}

// Finds rows by their ids. Unlike an IdMap it holds only their numbers, and keeps consecutive ids in
// consecutive slots, so that for the usual table it fits the processor's cache and has no collisions.
class RowsById {
 public:
  explicit RowsById(std::span<const Edge> rows)
      : rows_(rows),
        slots_(std::bit_ceil(2 * rows.size() + 2), kEmpty),
        bits_(std::countr_zero(slots_.size())) {
    for (uint32_t row = 0; row < rows.size(); ++row) {
      check_interrupts_at(row);
      slots_[slot_of(rows[row].id)] = row;
    }
  }

  void prefetch(EdgeId id) const {
    if (const uint32_t row = slots_[first_slot(id)]; row != kEmpty) prefetch_line(&rows_[row]);
  }
  // Null if there is none.
  const Edge* find(EdgeId id) const {
    const uint32_t row = slots_[slot_of(id)];
    return row == kEmpty ? nullptr : &rows_[row];
  }

 private:
  static constexpr uint32_t kEmpty = UINT32_MAX;

  size_t first_slot(uint64_t id) const { return (id + scramble(id >> bits_)) & (slots_.size() - 1); }
  size_t slot_of(EdgeId id) const {
    size_t slot = first_slot(id);
    while (slots_[slot] != kEmpty && rows_[slots_[slot]].id != id)
      slot = (slot + (scramble(id) | 1)) & (slots_.size() - 1);
    return slot;
  }

  std::span<const Edge> rows_;
  std::vector<uint32_t> slots_;
  int bits_;
};

// The half with the row's costs; nothing unless the row has its end at `owner`, and is a loop only if it is.
std::optional<HalfEdge> repriced(const HalfEdge& half, VertexId owner, bool is_loop, const Edge* row) {
  if (row == nullptr || (row->source == row->target) != is_loop) return std::nullopt;
  if (row->source == owner) return HalfEdge{row->id, row->cost, row->reverse_cost, half.other};
  if (row->target == owner) return HalfEdge{row->id, row->reverse_cost, row->cost, half.other};
  return std::nullopt;
}

}  // namespace

uint64_t new_stamp() {
  std::random_device source;
  return uint64_t{source()} << 32 | source();
}

void Group::write(ChunkStore& store, const GraphHeader& header, uint32_t number) const {
  const CostWidth width =
      header.has_arcs()
          ? CostWidth::exact_for(halves,
                                 [](const HalfEdge& half) { return std::min(Cost{half.out}, Cost{half.in}); })
          : CostWidth(false);
  ByteWriter out;
  auto starts = first;
  for (uint32_t& start : starts) start |= width.is_narrow() ? kNarrowArcs : 0;
  out.put(starts);
  out.put(ids);
  if (header.has_arcs()) {
    width.with_number_type([&]<class Number>(Number) {
      std::vector<HalfArc<Number>> arcs(halves.size());
      for (uint32_t at = 0; at < kGroupVertices; ++at) {
        for (uint32_t i = first[at]; i < first[at + 1]; ++i)
          arcs[i] = HalfArc<Number>::of(halves[i], number * kGroupVertices + at);
      }
      out.put_all(arcs);
    });
  } else {
    out.put_all(halves);
  }
  write_blob(store, group_key(number), out.bytes());
}

GraphEditor::GraphEditor(ChunkStore& store, const NumberedEdges& input, uint32_t format)
    : store_(store), stored_{&store, {}} {
  header_.format = format;
  header_.vertex_count = header_.vertex_slots = static_cast<uint32_t>(input.ids.size());
  header_.edge_count = input.edges.size();
  const Grouped<HalfEdge> lists = halves_by_vertex(input.edges, input.ends, header_.vertex_slots);
  for (Vertex start = 0; start < header_.vertex_slots; start += kGroupVertices) {
    check_interrupts();
    const Vertex end = std::min(start + kGroupVertices, header_.vertex_slots);
    Group& fresh = group(start / kGroupVertices);
    fresh.halves.assign(lists.values.data() + lists.first[start], lists.values.data() + lists.first[end]);
    for (uint32_t i = 0; i <= kGroupVertices; ++i) {
      fresh.first[i] = static_cast<uint32_t>(lists.first[std::min(start + i, end)] - lists.first[start]);
    }
    std::copy(input.ids.begin() + start, input.ids.begin() + end, fresh.ids.begin());
    fresh.dirty = true;
  }
  store.clear();
}

Group& GraphEditor::group(uint32_t number) {
  if (last_group_ != nullptr && number == last_number_) return *last_group_;
  const auto [entry, is_new] = groups_.try_emplace(number);
  if (is_new && uint64_t{number} * kGroupVertices < stored_.header.vertex_slots)
    decode(number, entry->second);
  last_number_ = number;
  last_group_ = &entry->second;
  return entry->second;
}

void GraphEditor::decode(uint32_t number, Group& group) {
  BlobReader blob(store_, group_key(number));
  group.first = blob.at<decltype(group.first)>(0);
  group.ids = blob.at<decltype(group.ids)>(kGroupIdsOffset);
  const CostWidth width(header_.has_arcs() && group.first[0] >= kNarrowArcs);
  for (uint32_t& start : group.first) start -= width.is_narrow() ? kNarrowArcs : 0;
  store_.require(std::ranges::is_sorted(group.first), "A vertex's edges end before they start.");
  if (header_.has_arcs()) {
    width.with_number_type([&]<class Number>(Number) {
      const std::byte* arcs = blob.view(kGroupEdgesOffset, group.first.back() * sizeof(HalfArc<Number>));
      group.halves.resize(group.first.back());
      for (uint32_t at = 0; at < kGroupVertices; ++at) {
        for (uint32_t i = group.first[at]; i < group.first[at + 1]; ++i)
          group.halves[i] = load<HalfArc<Number>>(arcs, i).at(number * kGroupVertices + at);
      }
    });
  } else {
    blob.copy(kGroupEdgesOffset, group.first.back(), group.halves);
  }
  for (const HalfEdge& half : group.halves) {
    store_.require(is_sound(half, stored_.header), "An edge has an impossible end or cost.");
  }
}

std::span<const HalfEdge> GraphEditor::edges_of(Vertex vertex) {
  const Group& home = group(vertex / kGroupVertices);
  const uint32_t at = vertex % kGroupVertices;
  return {home.halves.data() + home.first[at], home.first[at + 1] - home.first[at]};
}

bool GraphEditor::has_edges(Vertex vertex) {
  return !std::ranges::all_of(edges_of(vertex), &HalfEdge::vacant);
}

Vertex GraphEditor::find(VertexId id) {
  Vertex& known = known_ids_[id];
  if (known == kNoVertex && !knows_all_ids_) {
    if (const auto entry = look_up(store_, stored_.header, id)) known = entry->vertex;
  }
  return known;
}

Vertex GraphEditor::find_or_add(VertexId id) {
  if (const Vertex known = find(id); known != kNoVertex) return known;
  const Vertex vertex = header_.vertex_slots++;
  check_graph_size(header_.vertex_slots, header_.edge_count);
  group(vertex / kGroupVertices).ids[vertex % kGroupVertices] = id;
  return known_ids_[id] = vertex;
}

// `wanted` is sorted by edge id. Edges that stay keep their slots; new ones fill vacancies first.
template <class InScope>
void GraphEditor::reconcile(Vertex vertex, std::span<HalfEdge> wanted, InScope in_scope,
                            GraphChanges& changes) {
  assert(vertex < header_.vertex_slots);
  if (std::ranges::equal(edges_of(vertex), wanted)) return;
  const bool had_edges = has_edges(vertex);
  Group& home = group(vertex / kGroupVertices);
  const uint32_t at = vertex % kGroupVertices;
  const auto note = [&](const HalfEdge& half, int count_change) {
    home.dirty = true;
    if (half.other < vertex) return;  // noted at the other end
    changes.changed.push_back({vertex, half.other});
    if (count_change > 0) changes.added.push_back({vertex, half.other});
    changes.example = half.edge;
    header_.edge_count += count_change;
  };

  for (uint32_t i = home.first[at]; i < home.first[at + 1]; ++i) {
    HalfEdge& half = home.halves[i];
    if (half.vacant() || !in_scope(half.edge)) continue;
    const auto match =
        std::ranges::partition_point(wanted, [&](const HalfEdge& w) { return w.edge < half.edge; });
    if (match == wanted.end() || match->edge != half.edge || match->other != half.other) {
      note(half, -1);
      half = {};
      continue;
    }
    if (*match != half) note(half = *match, 0);
    match->other = kNoVertex;  // it has its slot
  }

  std::vector<HalfEdge> appended;
  uint32_t slot = home.first[at];
  for (const HalfEdge& half : wanted) {
    if (half.vacant()) continue;
    while (slot < home.first[at + 1] && !home.halves[slot].vacant()) ++slot;
    note(slot < home.first[at + 1] ? home.halves[slot] = half : appended.emplace_back(half), +1);
  }
  if (!appended.empty()) {
    home.halves.insert(home.halves.begin() + home.first[at + 1], appended.begin(), appended.end());
    for (uint32_t i = at + 1; i <= kGroupVertices; ++i) home.first[i] += appended.size();
  }

  assert(home.first.back() == home.halves.size());
  if (had_edges == has_edges(vertex)) return;
  header_.vertex_count += had_edges ? -1 : 1;
  dictionary_changes_.push_back(vertex);
}

GraphChanges GraphEditor::replace(std::span<const EdgeMention> mentions, std::span<const Edge> current) {
  std::map<Vertex, std::vector<HalfEdge>> wanted;
  std::vector<EdgeId> scope;
  for (const EdgeMention& mention : mentions) {
    check_interrupts();
    scope.push_back(mention.id);
    for (const VertexId end : {mention.source, mention.target}) {
      if (const Vertex vertex = find(end); vertex != kNoVertex) wanted.try_emplace(vertex);
    }
  }
  sort_without_repeats(scope);
  for (const Edge& edge : current) {
    check_interrupts();
    for_each_half(edge, {find_or_add(edge.source), find_or_add(edge.target)},
                  [&](Vertex vertex, const HalfEdge& half) { wanted[vertex].push_back(half); });
  }

  // An edge must leave both its ends, though only one of them may be mentioned: triggers of the user's can
  // move it again before ours hears of the first move.
  const auto in_scope = [&](EdgeId edge) { return std::ranges::binary_search(scope, edge); };
  std::vector<Vertex> unsearched;
  unsearched.reserve(wanted.size());
  for (const auto& entry : wanted) unsearched.push_back(entry.first);
  while (!unsearched.empty()) {
    const Vertex vertex = unsearched.back();
    unsearched.pop_back();
    for (const HalfEdge& half : edges_of(vertex)) {
      const Vertex other = half.other;
      if (!half.vacant() && in_scope(half.edge) && wanted.try_emplace(other).second)
        unsearched.push_back(other);
    }
  }

  GraphChanges changes;
  for (auto& [vertex, halves] : wanted) {
    check_interrupts();
    reconcile(vertex, halves, in_scope, changes);
  }
  return changes;
}

void GraphEditor::learn_all_ids() {
  if (knows_all_ids_) return;
  known_ids_ = IdMap(stored_.checked_size());
  for (Vertex vertex = 0; vertex < header_.vertex_slots; ++vertex) {
    check_interrupts_at(vertex);
    known_ids_[id(vertex)] = vertex;
  }
  knows_all_ids_ = true;
}

void GraphEditor::name_arcs(std::vector<Edge>& arcs) {
  assert(header_.has_arcs());
  uint64_t named = 0;
  for (Edge& arc : arcs) {
    check_interrupts_at(++named);
    const Vertex tail = find_or_add(arc.source);
    arc.id = arc_id(tail, find_or_add(arc.target));
  }
  sort_and_check_ids(arcs);
}

GraphChanges GraphEditor::replace_arcs(std::span<const VertexId> tails, std::vector<Edge> current) {
  std::vector<EdgeMention> mentions;
  for (const VertexId tail_id : tails) {
    const Vertex tail = find(tail_id);
    if (tail == kNoVertex) continue;
    for (const HalfEdge& half : edges_of(tail)) {
      if (!half.vacant() && tail_of_arc(half.edge) == tail)
        mentions.push_back({half.edge, tail_id, id(half.other)});
    }
  }
  name_arcs(current);
  for (const Edge& arc : current) mentions.push_back({arc.id, arc.source, arc.target});
  return replace(mentions, current);
}

GraphChanges GraphEditor::replace_all_arcs(std::vector<Edge> current) {
  learn_all_ids();
  name_arcs(current);
  return replace_all(current);
}

GraphChanges GraphEditor::replace_all(std::span<const Edge> current) {
  learn_all_ids();
  std::vector<EdgeEnds> ends;
  ends.reserve(current.size());
  for (const Edge& edge : current) {
    check_interrupts_at(ends.size());
    ends.push_back({find_or_add(edge.source), find_or_add(edge.target)});
  }
  Grouped<HalfEdge> wanted = halves_by_vertex(current, ends, header_.vertex_slots);
  GraphChanges changes;
  reserve_large(changes.changed, current.size());
  for (Vertex vertex = 0; vertex < header_.vertex_slots; ++vertex) {
    check_interrupts_at(vertex);
    reconcile(
        vertex, wanted[vertex], [](EdgeId) { return true; }, changes);
  }
  return changes;
}

// Each stored edge must find a row with its id and its two ends. As there are no more rows than edges, none
// is then left over or repeated.
std::optional<GraphChanges> GraphEditor::replace_costs(std::span<const Edge> current) {
  if (current.size() != header_.edge_count) return std::nullopt;
  const RowsById rows(current);
  GraphChanges changes;
  reserve_large(changes.changed, current.size());
  uint64_t edges = 0;
  for (Vertex start = 0; start < header_.vertex_slots; start += kGroupVertices) {
    check_interrupts();
    prefetch_blob(store_, group_key(start / kGroupVertices + 1), 0, kChunkBytes);
    Group& home = group(start / kGroupVertices);
    for (const HalfEdge& half : home.halves) rows.prefetch(half.edge);
    for (uint32_t at = 0; at < kGroupVertices; ++at) {
      const Vertex vertex = start + at;
      for (HalfEdge& half :
           std::span(home.halves).subspan(home.first[at], home.first[at + 1] - home.first[at])) {
        if (half.vacant()) continue;
        const std::optional<HalfEdge> wanted =
            repriced(half, home.ids[at], half.other == vertex, rows.find(half.edge));
        if (!wanted) return std::nullopt;
        edges += half.other >= vertex ? 1 : 0;
        if (*wanted == half) continue;
        half = *wanted;
        home.dirty = true;
        if (half.other < vertex) continue;  // noted at the other end
        changes.changed.push_back({vertex, half.other});
        changes.example = half.edge;
      }
    }
  }
  store_.require(edges == header_.edge_count, "Its counts are wrong.");
  return changes;
}

void GraphEditor::save_dictionary() {
  const bool anew = dictionary_is_crowded(header_);
  if (anew) {
    stored_.checked_size();
    dictionary_changes_.resize(header_.vertex_slots);
    std::iota(dictionary_changes_.begin(), dictionary_changes_.end(), 0);
  }
  std::vector<DictionaryEntry> entries;
  entries.reserve(dictionary_changes_.size());
  for (const Vertex vertex : dictionary_changes_) entries.push_back({id(vertex), vertex, has_edges(vertex)});
  if (anew) {
    write_dictionary(store_, header_, entries);
  } else {
    update_dictionary(store_, header_, std::move(entries));
  }
}

void GraphEditor::save() {
  check_graph_size(header_.vertex_slots, header_.edge_count);
  save_dictionary();
  std::vector<uint32_t> dirty;
  for (const auto& [number, decoded] : groups_) {
    if (decoded.dirty) dirty.push_back(number);
  }
  interruptible_sort(dirty);
  for (size_t i = 0; i < dirty.size(); ++i) {
    report_progress("storing the graph", i, dirty.size());
    if (i + 1 < dirty.size()) prefetch_blob(store_, group_key(dirty[i + 1]), 0, kGroupEdgesOffset);
    group(dirty[i]).write(store_, header_, dirty[i]);
  }
  header_.stamp = new_stamp();
  write_header(store_, header_);
}

}  // namespace roadnet
