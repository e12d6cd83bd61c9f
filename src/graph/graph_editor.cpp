// Every change comes down to reconciling one vertex at a time: the half-edges that it has are compared with
// those that it should have. An edge that stays keeps its slot, since indexes point to slots. One that goes
// leaves a vacancy, and a new one takes a vacancy or is appended.
#include "graph/graph_editor.h"

#include "base/monitor.h"
#include "graph/edge_list.h"

namespace roadnet {

GraphEditor::Edited& GraphEditor::group_of(Vertex vertex) {
  const uint32_t number = header_.group_of(vertex);
  const auto [entry, is_new] = groups_.try_emplace(number, header_);
  if (is_new && number < stored_.header.group_count()) entry->second.read(stored_, number);
  return entry->second;
}

Vertex GraphEditor::find(VertexId id) {
  Vertex known = known_ids_.find(id);
  if (known != kNoVertex) return known;
  if (const auto entry = look_up(*stored_.store, stored_.header, id)) known_ids_[id] = known = entry->vertex;
  return known;
}

Vertex GraphEditor::find_or_add(VertexId new_id) {
  if (const Vertex known = find(new_id); known != kNoVertex) return known;
  const Vertex vertex = header_.vertex_slots++;
  check_graph_size(header_.vertex_slots, header_.edge_count);
  id(vertex) = new_id;
  return known_ids_[new_id] = vertex;
}

// `wanted` is sorted by edge id. Edges that stay keep their slots; new ones fill vacancies first.
void GraphEditor::reconcile(Vertex vertex, std::span<HalfLink> wanted, std::span<const EdgeId> scope,
                            GraphChanges& changes) {
  assert(vertex < header_.vertex_slots);
  const bool had_edges = has_edges(vertex);
  Edited& home = group_of(vertex);
  const uint32_t at = place_of(vertex);
  const auto note = [&](const HalfLink& half, int count_change) {
    home.is_dirty = true;
    if (half.other < vertex) return;  // noted at the other end
    changes.changed.push_back({vertex, half.other});
    if (count_change > 0) changes.added.push_back({vertex, half.other});
    header_.edge_count += count_change;
  };

  for (HalfLink& half : home.halves_at(at)) {
    if (half.vacant() || !std::ranges::binary_search(scope, half.edge)) continue;
    const auto match = std::ranges::lower_bound(wanted, half.edge, {}, &HalfLink::edge);
    if (match == wanted.end() || match->edge != half.edge || match->other != half.other) {
      note(half, -1);
      half = {};
      continue;
    }
    if (*match != half) note(half = *match, 0);
    match->other = kNoVertex;  // it has its slot
  }

  std::vector<HalfLink> appended;
  uint32_t slot = home.first[at];
  for (const HalfLink& half : wanted) {
    if (half.vacant()) continue;
    while (slot < home.first[at + 1] && !home.halves[slot].vacant()) ++slot;
    note(slot < home.first[at + 1] ? home.halves[slot] = half : appended.emplace_back(half), +1);
  }
  if (!appended.empty()) {
    home.halves.insert(home.halves.begin() + home.first[at + 1], appended.begin(), appended.end());
    for (uint32_t i = at + 1; i < home.first.size(); ++i) home.first[i] += appended.size();
  }

  assert(home.first.back() == home.halves.size());
  if (had_edges == has_edges(vertex)) return;
  header_.vertex_count += had_edges ? -1 : 1;
  dictionary_changes_.push_back(vertex);
}

GraphChanges GraphEditor::replace(std::span<const EdgeMention> mentions, std::span<const Link> current) {
  std::map<Vertex, std::vector<HalfLink>> wanted;
  std::vector<EdgeId> scope;
  for (const EdgeMention& mention : mentions) {
    check_interrupts();
    scope.push_back(mention.id);
    for (const VertexId end : {mention.source, mention.target}) {
      if (const Vertex vertex = find(end); vertex != kNoVertex) wanted.try_emplace(vertex);
    }
  }
  for (const Link& link : current) {
    check_interrupts();
    scope.push_back(link.id);
    const Vertex source = find_or_add(link.source);
    const Vertex target = find_or_add(link.target);
    wanted[source].push_back({link.id, target, link.turn});
    if (source != target) wanted[target].push_back({link.id, source, link.turn});
  }
  sort_without_repeats(scope);

  // An edge must leave both its ends, though only one of them may be mentioned: triggers of the user's can
  // move it again before ours hears of the first move.
  std::vector<Vertex> unsearched;
  unsearched.reserve(wanted.size());
  for (const auto& entry : wanted) unsearched.push_back(entry.first);
  while (!unsearched.empty()) {
    check_interrupts_at(unsearched.size());
    const Vertex vertex = unsearched.back();
    unsearched.pop_back();
    for (const HalfLink& half : halves_of(vertex)) {
      if (!half.vacant() && std::ranges::binary_search(scope, half.edge) &&
          wanted.try_emplace(half.other).second)
        unsearched.push_back(half.other);
    }
  }

  GraphChanges changes;
  for (auto& [vertex, halves] : wanted) {
    check_interrupts();
    reconcile(vertex, halves, scope, changes);
  }
  return changes;
}

GraphChanges GraphEditor::replace_arcs(std::span<const VertexId> tails, std::vector<Link> current) {
  assert(header_.has_arcs());
  std::vector<EdgeMention> mentions;
  for (const VertexId tail_id : tails) {
    check_interrupts();
    const Vertex tail = find(tail_id);
    if (tail == kNoVertex) continue;
    for (const HalfLink& half : halves_of(tail)) {
      if (!half.vacant() && tail_of_arc(half.edge) == tail) mentions.push_back({half.edge, tail_id, tail_id});
    }
  }
  for (Link& arc : current) {
    check_interrupts();
    const Vertex tail = find_or_add(arc.source);
    arc.id = arc_id(tail, find_or_add(arc.target));
  }
  interruptible_sort(current, [](const Link& a, const Link& b) { return a.id < b.id; });
  return replace(mentions, current);
}

void GraphEditor::save_dictionary() {
  const auto entry_of = [&](Vertex vertex) { return DictionaryEntry{id(vertex), vertex, has_edges(vertex)}; };
  std::vector<DictionaryEntry> entries;
  if (!dictionary_is_crowded(header_)) {
    std::ranges::transform(dictionary_changes_, std::back_inserter(entries), entry_of);
    return update_dictionary(*stored_.store, header_, std::move(entries));
  }
  GraphCursor unedited(stored_);
  for (Vertex vertex = 0; vertex < header_.vertex_slots; ++vertex) {
    check_interrupts_at(vertex);
    entries.push_back(groups_.contains(header_.group_of(vertex))
                          ? entry_of(vertex)
                          : DictionaryEntry{unedited.id(vertex), vertex, unedited.has_edges(vertex)});
  }
  write_dictionary(*stored_.store, header_, header_.vertex_slots, [&](uint32_t i) { return entries[i]; });
}

void GraphEditor::refit_costs(uint32_t number, Group& edited, std::span<StoredGraph* const> sets) const {
  Group old(header_);
  const bool was_stored = number < stored_.header.group_count();
  if (was_stored) old.read(stored_, number);
  std::vector<HalfCosts> before;
  for (StoredGraph* set : sets) {
    if (was_stored) read_group_costs(*set, number, old.halves.size(), before);
    std::vector<HalfCosts> after(edited.halves.size());
    for (uint32_t place = 0; place < old.ids.size(); ++place) {
      for (uint32_t from = old.first[place], to = edited.first[place]; from < old.first[place + 1];
           ++from, ++to) {
        if (old.halves[from].edge == edited.halves[to].edge &&
            old.halves[from].other == edited.halves[to].other)
          after[to] = before[from];
      }
    }
    write_group_costs(*set->costs, header_, number, after);
  }
}

void GraphEditor::save(std::span<StoredGraph* const> sets) {
  check_graph_size(header_.vertex_slots, header_.edge_count);
  save_dictionary();
  size_t done = 0;
  for (auto& [number, group] : groups_) {
    report_progress("storing the graph", done++, groups_.size());
    if (!group.is_dirty) continue;
    refit_costs(number, group, sets);
    group.write(*stored_.store, header_, number);
  }
  header_.shape_stamp = new_stamp();
  write_header(*stored_.store, header_, kShapeHeaderKey);
  for (StoredGraph* set : sets) set->header = header_;
}

}  // namespace roadnet
