// Follows the rows that logical replication applies. It fires no statement trigger for them, so they are
// gathered by a row trigger and followed together as their transaction commits.
//
// A subscriber keeps its own networks. If the publisher's stored tables are published too, their rows are
// discarded: chunks of two builds must never mix.
#pragma once

#include "pg/triggers/written_rows.h"

namespace roadnet::pg {

// Whether this process applies another server's changes.
bool is_applying_replication();

// For any trigger on a source of a network that follows writes.
void follow_at_commit(const Definition& definition, const Input& input, const TriggerData& trigger);

}  // namespace roadnet::pg
