#pragma once

#include "index/environment.h"
#include "index/hierarchy/editor.h"
#include "index/labels/format.h"

namespace roadnet::labels {

// Brings labels that were current up to a hierarchy that has kept its shape. `repaired` are the lower ends of
// all its arcs that have a new cost, sorted.
void repair(WritableNetwork& network, const Stored& stored, hierarchy::Editor& tree,
            std::span<const Vertex> repaired);

}  // namespace roadnet::labels
