#include "index/hierarchy/maintain.h"

#include "graph/repricing.h"
#include "index/hierarchy/customize.h"
#include "index/hierarchy/extend.h"
#include "index/hierarchy/refit.h"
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
  if (editor.graph().header.vertex_slots - editor.header().vertex_slots > 2 * max_new_links) return false;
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

// Nothing unless it was current before the write.
std::optional<Stored> before(GraphWrite& write) {
  ChunkStore* shape = write.network.base().index(kHierarchyIndex);
  ChunkStore* costs = write.network.index(kHierarchyIndex);
  if (shape == nullptr || costs == nullptr || !format_of(*costs) || !Stored::is_in(*costs))
    return std::nullopt;
  const Stored stored = Stored::open_any(*shape, *costs);
  return stored.costs_header.graph_stamp == write.old_stamp ? std::optional(stored) : std::nullopt;
}

// `arc_refs` are the arcs that the shape has gained.
void follow_costs(Stored& stored, GraphWrite& write, std::vector<ArcRef> arc_refs) {
  const GraphChanges& changes = write.changes;
  if (!changes.is_wholesale && changes.changed.size() <= most_changes_to_list(write.graph.header)) {
    Editor editor(stored, write.graph);
    for (const EdgeEnds ends : changes.changed) editor.find_arcs(ends, arc_refs);
    write.repaired = repair(stored, editor, arc_refs, write.network.build_memory() / 2);
    if (write.repaired) return seal_costs(stored, write.graph);
  }
  customize_and_save(stored, write.graph);
}

bool follow_shape(const Stored& stored, GraphWrite& write) {
  const GraphHeader& graph = write.graph.header;
  const uint32_t max_new_links = write.urgency == Urgency::kWrite ? kMaxNewLinks * links_per_edge(graph) : 0;
  std::vector<std::pair<GraphWrite*, Stored>> sets{{&write, stored}};
  std::vector<ArcRef> arc_refs;
  Header header;
  {
    Editor editor(stored, write.graph);
    if (!make_room(editor, write.changes.added, max_new_links, arc_refs)) return false;
    for (GraphWrite& variant : write.variants) {
      if (const std::optional<Stored> own = before(variant)) sets.emplace_back(&variant, *own);
    }
    for (auto& [own_write, own] : sets) refit_costs(editor, own);
    editor.save();
    header = editor.header();
  }
  write.network.publish();
  for (auto& [own_write, own] : sets) {
    own.header = header;
    follow_costs(own, *own_write, arc_refs);
    if (header.added_links != stored.header.added_links || !stored.fits(graph)) own_write->repaired.reset();
  }
  return true;
}

}  // namespace

bool follow(GraphWrite& write) {
  std::optional<Stored> stored = before(write);
  if (!stored) return false;
  if (stored->header.shape_stamp != write.graph.header.shape_stamp)
    return !write.network.is_variant() && follow_shape(*stored, write);
  follow_costs(*stored, write, {});
  return true;
}

void part_from_costs(Stored& stored, bool is_directed) {
  assert(stored.is_joined());
  ArcWriter writer(stored, is_directed, false);
  for (uint32_t block = 0; block < stored.header.block_count; ++block) {
    report_progress("converting the hierarchy", block, stored.header.block_count);
    const BlockHeader header = Topology::read(stored, block).header();
    writer.set_coding(block, Codings(stored).of(block, header));
    const ArcCosts costs = read_costs(stored, block, header);
    writer.write_vias(block, costs, read_vias(stored, block, is_directed, costs));
  }
  writer.finish();
  stored.header.format = stored.costs_header.format = Header::kFormat;
  write_header(*stored.store, stored.header, kShapeHeaderKey);
  write_header(*stored.costs, stored.costs_header);
}

bool is_worn(const Header& header) {
  return header.added_links >= kWornLinks || header.added_arcs > 5000 + header.arc_count / 10;
}

}  // namespace roadnet::hierarchy
