#pragma once

#include "query/tour.h"

namespace roadnet {

// A cheap cycle through two or more stops. Its order starts at stop 0, and does not repeat it.
Tour search_cycle(TourCosts costs);

}  // namespace roadnet
