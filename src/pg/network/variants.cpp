#include "pg/network/variants.h"

#include "network/building.h"
#include "pg/catalog/locks.h"
#include "pg/catalog/sources.h"
#include "pg/network/lifecycle.h"
#include "pg/network/writer.h"
#include "pg/runtime/error_context.h"

namespace roadnet::pg {
namespace {

// A write to a column that only the new variant uses would not wait for it otherwise.
Definition with_writers_held_up(const std::string& network) {
  Definition definition = definition_to_change(network, "create_variant");
  for (Oid view = InvalidOid; std::exchange(view, definition.view) != definition.view;) {
    hold_up_writers(definition);
    lock_network(definition);
    definition = definition_to_change(network, "create_variant");  // it may have been replaced meanwhile
  }
  return definition;
}

void retire_variant(const std::string& name, const Definition& parent) {
  if (const std::optional<Definition> old = find_definition(name)) {
    if (!old->is_variant()) {
      throw Error(sqlstate::kWrongObject, concat("network \"", name, "\" is not a variant"),
                  "Choose another name, or drop that network first.");
    }
    if (parent.comes_from(name)) {
      throw Error(sqlstate::kInvalidParameter, concat("variant \"", name, "\" cannot be a variant of itself"),
                  concat("Make it a variant of \"", old->variations.back().parent, "\"."));
    }
    if (old->base_name() != parent.base_name()) {
      hold_up_writers(*old);
      lock_network(*old);
      if (const std::vector<std::string> others = names_of_variants_of(name); !others.empty()) {
        throw Error(sqlstate::kHasDependants, concat("variant \"", name, "\" cannot move to another network"),
                    "Drop its own variants first.",
                    concat("Variant \"", others.back(), "\" is made from it."));
      }
    }
  }
  if (const Oid view = find_object(name, kViewPart, AccessExclusiveLock); view != InvalidOid)
    drop_relation(view);
}

void describe_keeping(void* variant) {
  errcontext("while defining variant \"%s\" on the network's new table; to do without it, drop it first",
             static_cast<const char*>(variant));
}

}  // namespace

void create_variant(const VariantText& text, bool replace) {
  const Definition parent = with_writers_held_up(text.parent);
  if (parent.variations.size() >= kDeepestVariant) {
    throw Error(sqlstate::kLimitExceeded, concat("variants of variants can be ", kDeepestVariant, " deep"),
                concat("Make it a variant of \"", parent.base_name(), "\"."));
  }
  const bool replaces = claim_name(text.name, replace);
  if (replaces) retire_variant(text.name, parent);
  store_variation(parent, text);
  const Definition definition = require_definition(text.name);
  create_missing_tables(definition);
  {
    Writer writer(definition);
    if (writer.is_marked()) throw_too_old_for_variant(definition.base_name());
    writer.require_table_unchanged();
    if (replaces && !definition.has_turns()) writer.clear_turns();
    for (Writer* member : writer.family()) {
      if (member->definition().comes_from(text.name)) build_variant(*member);
    }
  }
  if (replaces) align_with_edges(definition);
}

std::vector<VariantText> put_variants_aside(const Definition& base) {
  const std::vector<Definition> variants = variants_of(base);
  std::vector<VariantText> texts;
  texts.reserve(variants.size());
  for (const Definition& variant : variants) texts.push_back(text_of(variant.variations.back()));
  for (const Definition& variant : variants)
    drop_relation(find_object(variant.name, kViewPart, AccessExclusiveLock));
  return texts;
}

void take_variants_back(std::span<const VariantText> texts) {
  for (const VariantText& text : texts) {
    const ErrorCallback context(describe_keeping, text.name.c_str());
    store_variation(require_definition(text.parent), text);
  }
}

}  // namespace roadnet::pg
