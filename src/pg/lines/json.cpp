#include "pg/lines/json.h"

#include "pg/catalog/edge_reader.h"

namespace roadnet::pg {

Json::Json(const JsonbValue* value) {
  if (value == nullptr) return;
  if (value->type == jbvString) value_ = std::string_view(value->val.string.val, value->val.string.len);
  if (value->type == jbvBool) value_ = std::string_view(value->val.boolean ? "yes" : "no");
  if (value->type == jbvNumeric) value_ = real_number(NumericGetDatum(value->val.numeric), NUMERICOID);
  if (value->type == jbvBinary) value_ = value->val.binary.data;
}

Json Json::of(Datum jsonb) {
  Json json;
  Jsonb* whole = call([&] { return DatumGetJsonbP(jsonb); });
  if (!JB_ROOT_IS_SCALAR(whole)) json.value_ = &whole->root;
  return json;
}

std::optional<Json> Json::parse(std::string_view text) {
  if (text.empty()) return Json();
  try {
    return of(call(
        [&] { return DirectFunctionCall1(jsonb_in, CStringGetDatum(pnstrdup(text.data(), text.size()))); }));
  } catch (const PostgresError& error) {
    if (error.data->sqlerrcode != ERRCODE_INVALID_TEXT_REPRESENTATION) throw;
    aborting = false;  // the parser holds nothing but memory
    return std::nullopt;
  }
}

bool Json::is_object() const {
  const auto* container = std::get_if<JsonbContainer*>(&value_);
  return container != nullptr && JsonContainerIsObject(*container);
}

Json Json::operator[](std::string_view key) const {
  if (!is_object()) return {};
  JsonbContainer* object = std::get<JsonbContainer*>(value_);
  return Json(call([&] {
    return getKeyJsonValueFromContainer(object, key.data(), static_cast<int>(key.size()), nullptr);
  }));
}

std::vector<Json> Json::elements() const {
  std::vector<Json> found;
  const auto* array = std::get_if<JsonbContainer*>(&value_);
  if (array == nullptr || !JsonContainerIsArray(*array)) return found;
  for (uint32_t i = 0; i < JsonContainerSize(*array); ++i)
    found.push_back(Json(call([&] { return getIthJsonbValueFromContainer(*array, i); })));
  return found;
}

std::vector<std::pair<std::string_view, Json>> Json::members() const {
  std::vector<std::pair<std::string_view, Json>> found;
  if (!is_object()) return found;
  JsonbContainer* object = std::get<JsonbContainer*>(value_);
  JsonbIterator* iterator = call([&] { return JsonbIteratorInit(object); });
  JsonbValue value;
  while (const JsonbIteratorToken token = call([&] { return JsonbIteratorNext(&iterator, &value, true); })) {
    if (token == WJB_KEY) found.emplace_back(Json(&value).text(), Json());
    if (token == WJB_VALUE) found.back().second = Json(&value);
  }
  return found;
}

std::string_view Json::text() const {
  const auto* text = std::get_if<std::string_view>(&value_);
  return text != nullptr ? *text : std::string_view();
}

std::optional<double> Json::number() const {
  const auto* number = std::get_if<double>(&value_);
  return number != nullptr ? std::optional(*number) : std::nullopt;
}

bool Json::contains(std::string_view word) const {
  return std::ranges::count(elements(), word, &Json::text) > 0;
}

Tags tags_of(const Json& object) {
  Tags tags;
  for (const auto& [key, value] : object.members()) {
    if (const std::optional<double> number = value.number()) tags.set(key, concat(*number));
    if (!value.text().empty()) tags.set(key, value.text());
  }
  return tags;
}

Datum jsonb_of(const Tags& tags) {
  return call([&] {
    JsonbParseState* state = nullptr;
    const auto push = [&](JsonbIteratorToken token, const std::string& text) {
      JsonbValue value;
      value.type = jbvString;
      value.val.string = {static_cast<int>(text.size()), const_cast<char*>(text.data())};
      pushJsonbValue(&state, token, &value);
    };
    pushJsonbValue(&state, WJB_BEGIN_OBJECT, nullptr);
    for (const auto& [key, value] : tags) {
      push(WJB_KEY, key);
      push(WJB_VALUE, value);
    }
    return PointerGetDatum(JsonbValueToJsonb(pushJsonbValue(&state, WJB_END_OBJECT, nullptr)));
  });
}

}  // namespace roadnet::pg
