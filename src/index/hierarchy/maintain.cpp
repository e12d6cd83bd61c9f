#include "index/hierarchy/maintain.h"

#include "index/hierarchy/customize.h"
#include "index/hierarchy/extend.h"
#include "index/hierarchy/repair.h"

namespace roadnet::hierarchy {
namespace {

constexpr uint32_t kWornLinks = 1000;
// Past this a writer would wait too long for each further edge.
constexpr uint32_t kWornOutLinks = 20 * kWornLinks;

constexpr uint64_t kSpareArcs = 20'000;

// A new road joins about this many pairs of states.
uint32_t links_per_edge(const GraphHeader& graph) { return graph.has_arcs() ? 10 : 1; }

bool make_room(Editor& editor, std::span<const EdgeEnds> added, uint32_t max_new_links,
               std::vector<ArcRef>& arc_refs) {
  if (editor.graph().header().vertex_slots - editor.header().vertex_slots > 2 * max_new_links) return false;
  add_new_vertices(editor);
  std::vector<EdgeEnds> unjoined;
  for (const EdgeEnds ends : added) {
    check_interrupts();
    if (!editor.has_room_for(ends)) unjoined.push_back(ends);
    if (unjoined.size() > max_new_links) return false;
  }
  if (editor.header().added_links + unjoined.size() > kWornOutLinks) return false;
  // Links that crowd into a few junctions widen their nodes, and each then takes longer than the last.
  const uint64_t most_arcs = editor.header().added_arcs + kSpareArcs + editor.header().arc_count / 4;
  return std::ranges::all_of(unjoined, [&](EdgeEnds ends) {
    return editor.has_room_for(ends) || (join(editor, ends, arc_refs) &&
                                         (!editor.is_directed() || editor.header().added_arcs <= most_arcs));
  });
}

}  // namespace

bool follow(const Stored& stored, GraphWrite& write) {
  const GraphHeader& graph = write.graph.header();
  const uint32_t max_new_links = write.urgency == Urgency::kWrite ? kMaxNewLinks * links_per_edge(graph) : 0;
  Editor editor(stored, write.graph);
  std::vector<ArcRef> arc_refs;
  if (!make_room(editor, write.changes.added, max_new_links, arc_refs)) return false;

  if (write.changes.changed.size() > 64 + graph.edge_count / 200) {
    customize_and_save(editor);
    return true;
  }
  for (const EdgeEnds ends : write.changes.changed) editor.find_arcs(ends, arc_refs);
  std::vector<Vertex> repaired = repair(editor, arc_refs);
  editor.save();
  if (editor.header().added_links == stored.header.added_links && stored.fits(graph))
    write.repaired = std::move(repaired);
  return true;
}

bool is_worn(const Header& header) {
  return header.added_links >= kWornLinks || header.added_arcs > 5000 + header.arc_count / 10;
}

}  // namespace roadnet::hierarchy
