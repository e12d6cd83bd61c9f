// Creating variants, and keeping them when their base's definition is made again.
#pragma once

#include "pg/catalog/variation.h"

namespace roadnet::pg {

void create_variant(const VariantText& text, bool replace);

// Drops the views of a base's variants, and returns what they said. Their storage stays.
std::vector<VariantText> put_variants_aside(const Definition& base);
// Defines them again, on the edge table that their base has now.
void take_variants_back(std::span<const VariantText> texts);

}  // namespace roadnet::pg
