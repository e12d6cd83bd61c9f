// roadnet's configuration parameters.
#pragma once

#include <chrono>
#include <cstdint>
#include <string>

namespace roadnet::pg {

void define_settings();

uint64_t build_memory();
uint64_t most_edges_in_memory();
// The least value of the setting, in whole megabytes, that allows so many.
std::string build_memory_for(uint64_t edges);
uint64_t search_memory();
// In metres.
double island_reach();
std::chrono::milliseconds server_timeout();
bool is_row_scan_enabled();

}  // namespace roadnet::pg
