#include "config/inventory.hpp"

#include <fmt/core.h>

#include "config/csv.hpp"
#include "config/redaction.hpp"
#include "config/text_file.hpp"
#include "config/values.hpp"
#include "model/text.hpp"

namespace d2m {
namespace {

/// How far down the header may be, below a title.
constexpr std::size_t lowest_header = 50;

/// Without the no-break spaces of pasted text, and the apostrophe that keeps a spreadsheet from interpreting a cell.
std::string cell_text(std::string cell) {
  for (auto at = cell.find("\u00A0"); at != std::string::npos; at = cell.find("\u00A0", at)) cell.replace(at, 2, " ");
  const auto text = trim(cell);
  const bool guarded =
      text.size() > 1 && text[0] == '\'' && (is_digit(text[1]) || lists(std::string_view{"=+-@"}, text[1]));
  return std::string{text.substr(guarded ? 1 : 0)};
}

/// Western text has its accented letters singly or in pairs. Longer runs are another script, and a pair that is valid
/// UTF-8 means a UTF-8 file with a stray byte.
bool looks_western(std::string_view bytes) {
  for (std::size_t at = 0, run = 0; at < bytes.size(); ++at) {
    run = (bytes[at] & 0x80) != 0 ? run + 1 : 0;
    if (run > 2 || (bytes[at] == '\xC3' && utf8_character_length(bytes.substr(at)) == 2)) return false;
  }
  return true;
}

std::string decode_inventory(std::string_view content, const std::string& encoding) {
  if (!encoding.empty()) return decode_text(content, encoding.c_str());
  try {
    return decode_text(content, looks_western(content) ? "Windows-1252" : nullptr);
  } catch (const BadValue& bad) {
    throw BadValue{bad.message + ", or name its encoding in inventory_encoding", bad.line};
  }
}

std::string column_key(const std::string& heading) {
  auto key = lower(cell_text(heading));
  std::ranges::replace_if(
      key, [](char c) { return c == ' ' || c == '-' || c == '\n'; }, '_');
  return key;
}

bool is_for_people(const std::string& key) {
  return key.starts_with('#') || is_one_of(key, {"note", "notes", "comment", "comments", "remark", "remarks"});
}

std::string column_letters(std::size_t column) {
  return (column < 26 ? "" : column_letters(column / 26 - 1)) + static_cast<char>('A' + column % 26);
}

/// The separator that gives a header, and that header's place.
std::optional<std::pair<char, std::size_t>> find_header(std::string_view text) {
  auto lines = split(text.substr(0, 65536), '\n');
  lines.resize(std::min(lines.size(), lowest_header));
  const auto top = text.substr(0, static_cast<std::size_t>(lines.back().end() - text.begin()));
  for (const char separator : {',', ';', '\t', '|'}) {
    // The last quote closes a cell that the cut has left open.
    for (const auto* ending : {"", "\""}) {
      try {
        const auto rows = parse_csv(std::string{top} + ending, separator);
        for (std::size_t row = 0; row < rows.size(); ++row) {
          if (rows[row].size() > 1 && std::ranges::count(rows[row], "id", column_key) > 0)
            return std::pair{separator, row};
        }
        break;
      } catch (const BadValue&) {
        continue;
      }
    }
  }
  return std::nullopt;
}

Entry cell_entry(const std::string& key, const std::string& text, int row) {
  const bool is_list = is_one_of(key, {"groups", "exclude", "allow", "schedule"});
  if (!is_list && key != "input_names") return {key, row, Entry::quoted, text};
  auto items = text;
  std::ranges::replace_if(
      items, [&](char c) { return c == '\n' || c == '|' || (is_list && c == ','); }, ';');
  Entry entry{key, row, is_list ? Entry::list : Entry::table};
  for (const auto item : split(items, ';')) {
    if (trim(item).empty()) continue;
    const auto equals = item.find('=');
    if (!is_list && equals == std::string_view::npos)
      throw BadValue{"must be written as in hdmi1=Player; hdmi2=Laptop"};
    entry.children.push_back(is_list ? Entry{key, row, Entry::quoted, std::string{item}}
                                     : Entry{std::string{trim(item.substr(0, equals))}, row, Entry::quoted,
                                             std::string{item.substr(equals + 1)}});
  }
  return entry;
}

}  // namespace

Inventory::Inventory(std::string_view content, std::string file, const std::string& encoding, Problems& problems)
    : file_{std::move(file)} {
  try {
    if (content.starts_with("PK\x03\x04") || content.starts_with("\xD0\xCF\x11\xE0"))
      throw BadValue{"this is a workbook; save it as CSV"};
    const auto text = decode_inventory(content, encoding);
    const auto header = find_header(text);
    if (!header) throw BadValue{"no row of headings with a column \"id\" was found, such as id,protocol,port"};
    const auto rows = parse_csv(text, header->first);
    header_row_ = static_cast<int>(header->second) + 1;
    for (const auto& heading : rows.at(header->second)) {
      const auto key = column_key(heading);
      const bool twice = !key.empty() && !is_for_people(key) && lists(keys_, key);
      keys_.push_back(key);
      if (twice) problems.push_back(problem_at(header_row_, keys_.size() - 1, "this heading stands twice"));
    }
    for (auto row = header->second + 1; row < rows.size(); ++row)
      read_row(rows[row], static_cast<int>(row) + 1, problems);
  } catch (const BadValue& bad) {
    problems.push_back({file_, bad.line, {}, bad.message});
  }
}

void Inventory::read_row(const std::vector<std::string>& cells, int row, Problems& problems) {
  if (std::ranges::equal(cells, keys_, {}, column_key)) return;  // the headings again, where two lists were joined
  if (!cells.empty() && cells.front().starts_with('#') && !is_for_people(keys_.front())) return;
  note_passwords(cells, row);
  Entry display{{}, row};
  for (std::size_t column = 0; column < cells.size(); ++column) {
    const auto text = cell_text(cells[column]);
    const auto key = column < keys_.size() ? keys_[column] : "";
    if (text.empty() || is_for_people(key)) continue;
    try {
      if (key.empty()) throw BadValue{in_quotes(text) + " is under no heading; a separator within a cell needs quotes"};
      if (key == "id") display.key = text;
      if (key != "id") display.children.push_back(cell_entry(key, text, row));
    } catch (const BadValue& bad) {
      problems.push_back(problem_at(row, column, bad.message));
    }
  }
  if (!display.key.empty()) {
    displays_.push_back(std::move(display));
  } else if (!display.children.empty()) {
    problems.push_back(locate({{}, row, {}, "missing"}));
  }
}

/// A separator within a password moves its parts to the right, and a missing cell moves it to the left.
void Inventory::note_passwords(const std::vector<std::string>& cells, int row) {
  const auto under_heading = std::ranges::find_if(keys_, hints_at_secret) - keys_.begin();
  const auto is_login = [](const std::string& cell) { return cell.find('@') != std::string::npos; };
  std::vector<std::string> texts(cells.size());
  std::ranges::transform(cells, texts.begin(), cell_text);
  if (std::ranges::any_of(cells, is_login)) {
    rows_with_passwords_[row] = {join(texts), 0};
  } else if (under_heading < std::ssize(keys_)) {
    rows_with_passwords_[row] = {join(texts),
                                 cells.size() < keys_.size() ? 0 : static_cast<std::size_t>(under_heading)};
  }
}

std::string Inventory::without_passwords(std::string message, int row, std::size_t column) const {
  const auto found = rows_with_passwords_.find(row);
  if (found == rows_with_passwords_.end() || column < found->second.first_column) return message;
  if (message.starts_with("cannot read ")) return "cannot read the file" + message.substr(message.rfind(':'));
  return without_quotations(std::move(message), found->second.text);
}

Problem Inventory::locate(Problem problem) const {
  const auto key = problem.key.empty() ? "id" : problem.key;
  const auto column = static_cast<std::size_t>(
      std::ranges::find(keys_, key, [](const auto& own) { return printable(own); }) - keys_.begin());
  if (column == keys_.size())
    return {file_, problem.line, fmt::format("row {}, {}", problem.line, key), problem.message};
  // A wrong heading is one mistake, however many rows it has.
  if (problem.message.starts_with("unknown key")) {
    return problem_at(header_row_, column,
                      "unknown heading" + problem.message.substr(11) + " (start it with # to ignore the column)");
  }
  return problem_at(problem.line, column, std::move(problem.message));
}

Problem Inventory::problem_at(int row, std::size_t column, std::string message) const {
  const auto heading = column < keys_.size() && !keys_[column].empty() ? " (" + printable(keys_[column]) + ")" : "";
  return {file_, row, fmt::format("row {}, column {}{}", row, column_letters(column), heading),
          without_passwords(std::move(message), row, column)};
}

}  // namespace d2m
