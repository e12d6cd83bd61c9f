// The argument `options` of create_network: a JSON object, so that later releases can add to it.
#pragma once

#include "pg/catalog/column_detection.h"

namespace roadnet::api {

void read_network_options(Datum options, pg::Definition& definition, pg::NamedColumns& named);

// Refuses all but a power of two.
Cost checked_cost_step(double step);

}  // namespace roadnet::api
