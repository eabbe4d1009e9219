#include "bridge/bacnet/ede.hpp"

#include "bridge/version.hpp"
#include "model/text.hpp"

namespace d2m::bacnet {
namespace {

/// Importers split at semicolons and may not know quotes, so only a cell that needs them has them.
std::string ede_cell(std::string_view text) {
  // A spreadsheet takes a cell that starts with one of these for a formula, unless an apostrophe comes first.
  std::string cell = text.find_first_of("=+-@") == 0 ? "'" : "";
  for (const char c : text) {
    // One that splits at commas would begin a cell after this one.
    if (cell.ends_with(',') && lists(std::string_view{"=+-@"}, c)) cell += ' ';
    cell.append(c == '"' ? 2 : 1, c);
  }
  return text.find_first_of(";\"") == std::string_view::npos ? cell : '"' + cell + '"';
}

std::string ede_row(const std::vector<std::string>& cells) { return join(cells, ";") + "\r\n"; }

/// The lists of state texts, each under one reference.
class TextLists {
 public:
  std::string reference_of(const StateTexts& texts) {
    const auto [entry, is_new] = references_.try_emplace(texts, std::to_string(references_.size() + 1));
    if (!is_new) return entry->second;
    std::vector cells{entry->second};
    for (const auto text : texts) cells.push_back(ede_cell(text));
    rows_ += ede_row(cells);
    longest_ = std::max(longest_, texts.size());
    return entry->second;
  }

  std::string file() const {
    std::vector<std::string> headings{"#Reference Number", "Text 1 or Inactive-Text", "Text 2 or Active-Text"};
    while (headings.size() <= longest_) headings.push_back("Text " + std::to_string(headings.size()));
    return ede_row(headings) + rows_;
  }

 private:
  std::map<StateTexts, std::string> references_;
  std::string rows_;
  std::size_t longest_ = 0;
};

struct EdeObject {
  ObjectId id;
  std::string name;
  std::string description;
  std::string min;
  std::string max;
  bool settable = false;
  std::string texts;
  std::string unit;
};

std::string ede_row(std::uint32_t device, const EdeObject& object) {
  const auto instance = std::to_string(device);
  return ede_row({ede_cell(instance + "_" + object.name), instance, ede_cell(object.name),
                  std::to_string(static_cast<int>(object.id.type)), std::to_string(object.id.instance),
                  ede_cell(object.description), "", object.min, object.max, object.settable ? "Y" : "N",
                  object.id.type == ObjectType::device ? "N" : "Y", "", "", object.texts, object.unit, ""});
}

EdeObject ede_object(const Object& object, TextLists& text_lists) {
  const auto& point = object.point();
  EdeObject entry{
      .id = object.id(), .name = object.name(), .description = object.description(), .settable = object.is_output};
  if (point.form != Form::analog) {
    entry.texts = text_lists.reference_of(point.form == Form::binary ? StateTexts{point.texts[0], point.texts[1]}
                                                                     : object.states());
    return entry;
  }
  entry.unit = std::to_string(object.unit());
  if (point.commanded) {
    entry.min = std::to_string(object.row().min);
    entry.max = std::to_string(object.row().max);
  }
  return entry;
}

}  // namespace

EdeFiles ede_files(const BacnetSettings& settings, const Directory& directory, const std::string& date) {
  auto objects =
      ede_row({"PROJECT_NAME", ede_cell(settings.device_name)}) + ede_row({"VERSION_OF_REFERENCEFILE", "1"}) +
      ede_row({"TIMESTAMP_OF_LAST_CHANGE", date}) +
      ede_row({"AUTHOR_OF_LAST_CHANGE", "display2mqtt " + std::string{version}}) +
      ede_row({"VERSION_OF_LAYOUT", "2.3"}) +
      ede_row({"# keyname", "device obj.-instance", "object-name", "object-type", "object-instance", "description",
               "present-value-default", "min-present-value", "max-present-value", "settable", "supports COV",
               "hi-limit", "low-limit", "state-text-reference", "unit-code", "vendor-specific-address"});
  const auto device = settings.device_instance;
  objects += ede_row(device, {{ObjectType::device, device}, settings.device_name, std::string{device_description}});
  TextLists text_lists;
  for (std::size_t index = 0; index < directory.size(); ++index)
    objects += ede_row(device, ede_object(directory.at(index), text_lists));
  return {std::move(objects), text_lists.file()};
}

}  // namespace d2m::bacnet
