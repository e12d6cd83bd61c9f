// roadnet's configuration parameters.
#pragma once

#include <chrono>
#include <cstdint>

namespace roadnet::pg {

void define_settings();

uint64_t build_memory();
uint64_t most_edges_in_memory();
uint64_t search_memory();
// In metres.
double island_reach();
std::chrono::milliseconds server_timeout();
bool is_row_scan_enabled();

}  // namespace roadnet::pg
