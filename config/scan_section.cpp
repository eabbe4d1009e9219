#include "config/scan_section.hpp"

#include "config/values.hpp"
#include "model/text.hpp"

namespace d2m {

void read_scan_rules(Section section, Protocol& protocol) {
  const auto readable_property = [&](const std::string& text) {
    const auto* property = find_property(protocol.properties, text);
    if (property == nullptr || !property->readable())
      throw BadValue{in_quotes(text) + " is no property of this file with a read; a scan only reads"};
    return property->name;
  };
  auto& rules = protocol.scan_rules;
  section.read("probe", rules.probe, readable_property);
  section.read("tell_by", rules.tell_by, readable_property);
  section.values("look_alikes", [&](const std::string& name) { rules.look_alikes.push_back(lower(name)); });
  section.read("only_where_usual", rules.only_where_usual, parse_flag);
  section.report_unknown_keys();
}

}  // namespace d2m
