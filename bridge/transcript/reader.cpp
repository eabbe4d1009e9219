#include "bridge/transcript/reader.hpp"

#include <fmt/core.h>

#include "bridge/transcript/pasted_text.hpp"
#include "config/section.hpp"
#include "config/text_file.hpp"
#include "config/values.hpp"
#include "model/command.hpp"
#include "model/text.hpp"

namespace d2m::transcript {
namespace {

constexpr std::size_t most_problems = 20;

std::string within_limit(std::string text) {
  if (text.size() > longest_text) throw BadValue{fmt::format("is longer than {} bytes", longest_text)};
  return text;
}

std::string one_line(std::string_view text) {
  if (printable(text, text.size()) != text) throw BadValue{"holds a line break or control character"};
  return within_limit(std::string{text});
}

std::string one_of(const std::string& word, const std::vector<std::string>& known) {
  if (!lists(known, lower(word))) throw BadValue{in_quotes(word) + " is not possible here" + suggestion(word, known)};
  return lower(word);
}

std::string error_name(const std::string& word) {
  std::vector<std::string> names;
  for (int code = 0; code <= static_cast<int>(Error::overloaded); ++code)
    names.emplace_back(to_text(static_cast<Error>(code)));
  return one_of(word, names);
}

std::string value_in(const Entry& entry) {
  if (entry.kind == Entry::quoted) return one_line(entry.text);
  const auto text = single_value(entry);
  return text == "true" ? "ON" : text == "false" ? "OFF" : text;
}

Bytes bytes_of_characters(std::string_view text) {
  Bytes bytes;
  while (!text.empty()) {
    const auto first = byte_at(text, 0);
    const auto length = utf8_character_length(text);
    if (length == 0 || first > 0xC3)
      throw BadValue{R"(holds a character that is no byte; write each byte as \u0000 to \u00FF)"};
    bytes += bytes_of({length == 1 ? first : first << 6 | (byte_at(text, 1) & 0x3F)});
    text.remove_prefix(length);
  }
  return bytes;
}

Bytes bytes_in(const Entry& entry, bool hex) {
  const auto text = exact_text(entry);
  if (!hex) return bytes_of_characters(text);
  const auto is_pairs = [](std::string_view word) {
    return word.size() % 2 == 0 && word.find_first_not_of("0123456789abcdefABCDEF") == std::string_view::npos;
  };
  if (!std::ranges::all_of(split(text, ' '), is_pairs))
    throw BadValue{R"(is not pairs of hex digits such as "AA 01", which bytes = "hex" calls for)"};
  return from_hex(text);
}

Event read_event(Section section, bool hex) {
  Event event;
  section.entry("sent", [&](const Entry& entry) {
    event = {Event::sent, within_limit(bytes_in(entry, hex))};
    if (event.bytes.empty()) throw BadValue{"is empty"};
  });
  section.entry("received", [&](const Entry& entry) { event = {Event::received, bytes_in(entry, hex)}; });
  section.value("silence", [&](const auto& text) { event = {Event::silence, {}, parse_duration(text)}; });
  section.value("port", [&](const auto& text) {
    event = {one_of(text, {"opened", "closed"}) == "opened" ? Event::opened : Event::closed};
  });
  section.read("captured", event.captured, parse_flag);
  section.report_unknown_keys();
  const auto has = [&](const char* key) { return section.has(key); };
  if (std::ranges::count_if(std::array{"sent", "received", "silence", "port"}, has) != 1)
    section.report({}, "each entry takes one of sent, received, silence and port");
  return event;
}

const std::vector<Entry>& tables_in(const Entry& list, const char* example) {
  const auto is_table = [](const Entry& item) { return item.kind == Entry::table; };
  if (list.kind != Entry::list || !std::ranges::all_of(list.children, is_table))
    throw BadValue{fmt::format("takes entries such as {}", example)};
  return list.children;
}

void read_wire(const Entry& list, bool hex, std::vector<Event>& wire, Problems& problems) {
  for (const auto& item : tables_in(list, R"([{ sent = "..." }, { received = "..." }])")) {
    auto event = read_event({&item, "steps.wire", problems}, hex);
    const bool continues =
        !wire.empty() && wire.back().kind == Event::received && wire.back().captured == event.captured;
    if (event.kind == Event::received && continues) {
      wire.back().bytes += event.bytes;
    } else if (event.kind != Event::received || !event.bytes.empty()) {
      wire.push_back(std::move(event));
    }
  }
}

Passage read_step(Section section, bool hex) {
  Passage step;
  section.read("get", step.property, parse_name);
  section.read("set", step.property, parse_name);
  if (section.has("get") == section.has("set")) section.report({}, "a step takes either get or set, with a property");
  if (section.has("set")) step.written = "";
  section.entry("to", [&](const Entry& entry) {
    if (!section.has("set")) throw BadValue{"belongs to a set"};
    step.written = value_in(entry);
  });
  section.entry("wire", [&](const Entry& list) { read_wire(list, hex, step.wire, section.problems()); });
  section.entry("value", [&](const Entry& entry) { step.value = value_in(entry); });
  section.read("ok", step.ok, parse_flag);
  section.read("error", step.error, error_name);
  if (!step.error.empty() && (step.value || step.ok))
    section.report("error", "a step ends in a value or an error, not both");
  section.read("message", step.message, one_line);
  section.entry("also", [&](const Entry& table) {
    if (table.kind != Entry::table) throw BadValue{R"(takes properties, as in also.power = "OFF")"};
    for (const auto& entry : table.children) step.also[parse_name(entry.key)] = value_in(entry);
  });
  section.report_unknown_keys();
  return step;
}

void read_heading(Section& root, Transcript& transcript) {
  root.read("program", transcript.program, one_line);
  root.value("origin", [&](const auto& text) {
    transcript.origin = one_of(text, {"display", "simulator", "capture"});
  });
  root.read("source", transcript.source, one_line);
  root.read("note", transcript.note, one_line);
  if (root.read("protocol", transcript.protocol, one_line) && transcript.protocol.empty())
    root.report("protocol", "is empty");
  root.read("profile", transcript.profile, one_line);
  root.value("wiring", [&](const auto& text) { transcript.wiring = one_of(text, {"lan"}); });
  root.value("address", [&](const auto& text) { transcript.address = parse_whole_number(text, 0, 65535); });
  auto dialect = root.child("dialect");
  dialect.value("id_digits", [&](const auto& text) { transcript.dialect.id_digits = parse_whole_number(text, 1, 4); });
  dialect.read("group_byte", transcript.dialect.group_byte, parse_flag);
  dialect.report_unknown_keys();
  root.read("port", transcript.port, one_line);
  root.read("reply_timeout", transcript.reply_timeout, parse_positive_duration);
  root.value("bytes", [&](const auto& text) { transcript.hex = one_of(text, {"text", "hex"}) == "hex"; });
  for (const auto* key : {"origin", "protocol", "bytes", "steps"}) {
    if (!root.has(key)) root.report(key, "is missing");
  }
}

void check_counts(const std::vector<Entry>& steps) {
  if (steps.empty()) throw BadValue{"holds no step"};
  if (steps.size() > most_steps) throw BadValue{fmt::format("there are more than {} steps", most_steps)};
  std::size_t entries = 0;
  for (const auto& step : steps) {
    for (const auto& key : step.children) entries += key.children.size();
  }
  if (entries > most_wire_entries) throw BadValue{fmt::format("they hold more than {} entries", most_wire_entries)};
}

std::string checked_text(std::string_view content) {
  constexpr std::size_t widest_character = 4;
  const bool may_fit = content.size() <= widest_character * largest_transcript;
  auto text = may_fit ? decode_text(content) : "";
  if (!may_fit || text.size() > largest_transcript)
    throw BadValue{fmt::format("a transcript is at most {} MiB", largest_transcript >> 20U)};
  int number = 0;
  for (const auto line : split(text, '\n')) {
    ++number;
    if (line.size() > longest_line)
      throw BadValue{fmt::format("the line is longer than {} bytes", longest_line), number};
  }
  return text;
}

Transcript read_document(const Entry& document, Problems& problems) {
  Transcript transcript;
  Section root{&document, {}, problems};
  if (!root.has("format"))
    throw BadValue{"this is not a transcript, which starts with format = 1; `report` writes one"};
  const bool known_format = root.value("format", [](const std::string& text) {
    if (parse_integer(text) == file_format) return;
    throw BadValue{
        fmt::format("this program reads format {}, not {}; a later release may", file_format, in_quotes(text))};
  });
  if (!known_format) return transcript;
  read_heading(root, transcript);
  root.entry("steps", [&](const Entry& list) {
    check_counts(tables_in(list, "[[steps]]"));
    for (const auto& step : list.children) {
      if (problems.size() < most_problems)
        transcript.steps.push_back(read_step({&step, "steps", problems}, transcript.hex));
    }
  });
  root.report_unknown_keys();
  return transcript;
}

}  // namespace

Transcript read(std::string_view content, const std::string& file, Problems& problems) {
  Transcript transcript;
  Problems own;
  try {
    transcript = read_document(parse_pasted_toml(checked_text(content)), own);
  } catch (const BadValue& bad) {
    own.push_back({{}, bad.line, {}, bad.message});
  }
  own.resize(std::min(own.size(), most_problems));
  for (auto& problem : own) {
    problem.file = printable(file, longest_text);
    problems.push_back(std::move(problem));
  }
  return transcript;
}

Transcript load(const std::string& file, Problems& problems) {
  try {
    return read(read_file(file), file, problems);
  } catch (const BadValue& bad) {
    problems.push_back({printable(file, longest_text), 0, {}, bad.message});
    return {};
  }
}

}  // namespace d2m::transcript
