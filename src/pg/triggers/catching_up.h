// Ways to bring a network in step with rows that no statement trigger told it of, or to say that it is not.
#pragma once

#include "graph/graph_editor.h"
#include "pg/network/writer.h"

namespace roadnet::pg {

void mark_out_of_date(const Definition& definition);

// The mentions are of edges, or of the last edges of rules.
void follow_mentions(Writer& writer, bool of_turns, std::span<const EdgeMention> mentions);

// Follows the whole of both tables. That also makes up for unseen writes, so the marks go if no more can be
// missed.
void catch_up(Writer& writer);

// After a command that changed rows: follows them if the network does that, and otherwise marks it.
void rows_changed(const Definition& definition);

// After a restore, or a time without triggers: marks the network out of date or current, by comparing it with
// its table. Does nothing while either cannot be read.
void compare_and_mark(const Definition& definition);

// Whether the network is unmarked, and has exactly the rows of its tables. False if they cannot be read.
bool is_unchanged(const Definition& definition);

}  // namespace roadnet::pg
