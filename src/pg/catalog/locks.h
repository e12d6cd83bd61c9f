// roadnet's own locks. Each lasts until the transaction ends, and readers take none of them.
#pragma once

#include "pg/catalog/definition.h"

namespace roadnet::pg {

// Keeps others from creating objects of that name.
void lock_name(const std::string& name);

// Whoever changes what a network or one of its variants stores holds this.
void lock_network(const Definition& definition);

// Locks its tables as CREATE INDEX would: writers wait, and readers do not.
void hold_up_writers(const Definition& definition);

// A statement that writes edges holds the network, and with it the turn of their table. Without the turn, two
// transactions could take the networks of one table in opposite orders.
void take_turn(const Definition& definition);

}  // namespace roadnet::pg
