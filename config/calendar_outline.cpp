#include "config/calendar_outline.hpp"

#include <fmt/core.h>

#include "config/text_file.hpp"
#include "model/text.hpp"

namespace d2m {
namespace {

constexpr std::size_t deepest_calendar_part = 8;

std::vector<CalendarLine> unfold(std::string_view bytes) {
  constexpr std::string_view mark = "\uFEFF";
  if (bytes.starts_with(mark)) bytes.remove_prefix(mark.size());
  // A fold may split a character. No text is shown, so any encoding will do that takes every byte.
  const auto text = decode_text(bytes, "ISO-8859-1");
  std::vector<CalendarLine> lines;
  int number = 0;
  for (auto line : split(text, '\n')) {
    ++number;
    if (line.starts_with(mark)) line.remove_prefix(mark.size());  // where two files were joined
    if (!lines.empty() && (line.starts_with(' ') || line.starts_with('\t'))) {
      lines.back().text += line.substr(1);
    } else if (!trim(line).empty()) {
      lines.push_back({number, {}, std::string{line}});
    }
  }
  for (auto& line : lines) {
    line.text = std::string{trim(line.text)};
    const auto end = line.text.find_first_of(":;");
    if (end != std::string::npos) line.name = upper(trim(std::string_view{line.text}.substr(0, end)));
  }
  return lines;
}

BadValue not_a_calendar(const CalendarLine& line) {
  if (line.text.starts_with('<'))
    return {"this is a web page, not a calendar; export the calendar, or download its iCal address", line.number};
  if (line.text.starts_with("PK\x03\x04")) return {"this is a ZIP archive; unpack the calendar in it", line.number};
  return {"a calendar starts with BEGIN:VCALENDAR; export it as iCalendar (.ics)", line.number};
}

void add_line(CalendarPart& part, CalendarLine line) {
  if (is_name(line.name)) return part.lines.push_back(std::move(line));
  // Programs leave bare line breaks in prose. Anywhere else, a time would be lost.
  const auto before = part.lines.empty() ? "" : part.lines.back().name;
  const bool may_be_time = line.text.starts_with("DT") || line.text.find("FREQ=") != std::string::npos;
  if (may_be_time ||
      !(is_one_of(before, {"DESCRIPTION", "SUMMARY", "LOCATION", "COMMENT"}) || before.starts_with("X-")))
    throw BadValue{"this line is not NAME:value, nor does it start with a space to continue one", line.number};
}

}  // namespace

std::string CalendarLine::word() const { return upper(trim(std::string_view{text}.substr(text.rfind(':') + 1))); }

BadValue CalendarLine::mistake(const std::string& message) const { return {name + ": " + message, number}; }

const CalendarLine* CalendarPart::find(std::string_view property) const {
  const auto found = std::ranges::find(lines, property, &CalendarLine::name);
  return found == lines.end() ? nullptr : &*found;
}

const CalendarLine& CalendarPart::require(std::string_view property) const {
  if (const auto* found = find(property)) return *found;
  throw BadValue{fmt::format("this {} has no {}", name, property), number};
}

bool CalendarPart::says(std::string_view property, std::string_view word) const {
  const auto* found = find(property);
  return found != nullptr && found->word() == word;
}

std::vector<CalendarPart> outline_calendar(std::string_view bytes) {
  auto lines = unfold(bytes);
  if (lines.empty()) throw BadValue{"the file is empty; export the calendar again"};
  const auto opens = [](const CalendarLine& line) { return line.name == "BEGIN" && line.word() == "VCALENDAR"; };
  if (!opens(lines.front())) throw not_a_calendar(lines.front());
  const auto closes = [](const CalendarLine& line) { return line.name == "END" && line.word() == "VCALENDAR"; };
  const BadValue cut_short{"the file ends without END:VCALENDAR, so it was cut short; export it again",
                           lines.back().number};
  if (std::ranges::none_of(lines, closes)) throw BadValue{cut_short};

  std::vector<CalendarPart> parts;
  std::vector<CalendarPart> open;
  for (auto& line : lines) {
    if (open.empty() && !opens(line)) throw BadValue{"this stands after END:VCALENDAR", line.number};
    if (line.name == "BEGIN") {
      // Events are looked for in the calendar alone, so one that lay deeper would be lost.
      if (open.size() == deepest_calendar_part || (line.word() == "VEVENT" && open.size() != 1))
        throw line.mistake(fmt::format("the {} of line {} has not ended", open.back().name, open.back().number));
      open.push_back({printable(line.word()), line.number});
    } else if (line.name == "END") {
      auto part = std::move(open.back());
      open.pop_back();
      if (line.word() != part.name)
        throw line.mistake(fmt::format("the {} of line {} has not ended", part.name, part.number));
      if (!open.empty()) (open.size() == 1 ? parts : open.back().parts).push_back(std::move(part));
    } else {
      add_line(open.back(), std::move(line));
    }
  }
  if (!open.empty()) throw BadValue{cut_short};
  return parts;
}

}  // namespace d2m
