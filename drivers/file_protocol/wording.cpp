#include "drivers/file_protocol/wording.hpp"

#include "drivers/file_protocol/replies.hpp"
#include "model/text.hpp"

namespace d2m::file_protocol {
namespace {

struct Addressee {
  int id;
  std::string written;
};

Addressee addressee_of(const Syntax& syntax, ByteView line) {
  const auto& form = syntax.forms.read;
  const Template id_first{"{value" + form.substr(3, form.find('}') - 2) + "{any}", 0, Spelling::exact};
  const auto written = id_first.match(line).value_or("");
  const auto id = std::clamp<std::int64_t>(id_first.number_in(written).value_or(0), 0, 65535);
  return {static_cast<int>(id), printable(written)};
}

std::optional<std::string> as_request(const Replies& replies, const Property& row, ByteView line) {
  if (row.readable() && replies.pattern(row.read_code).match(line)) return "get " + row.name;
  const auto code = row.writable() ? replies.pattern(row.write_code).match(line) : std::nullopt;
  return code ? std::optional{"set " + row.name + " " + printable(*code)} : std::nullopt;
}

std::optional<std::string> as_answer(const Syntax& syntax, int id, const Property& row, ByteView line) {
  for (const auto* request : {&row.read_code, &row.write_code}) {
    if (request->empty()) continue;
    const Replies replies{syntax, id, syntax.pattern(*request, id).with_code({})};
    if (replies.refusal(row, line)) return row.name + " refused";
    const auto code = request == &row.read_code ? replies.code_read(row, line) : replies.code_taken(row, line);
    if (code) return row.name + " " + wire_text(*code);
  }
  return std::nullopt;
}

}  // namespace

bool has_wording(const Syntax& syntax) { return !syntax.is_binary() && syntax.forms.read.starts_with("{id:0"); }

std::optional<std::string> in_words(const Syntax& syntax, const PropertyTable& table, ByteView frame) {
  const auto line = syntax.reply_line(frame);
  const auto [id, written] = addressee_of(syntax, line);
  for (const auto& row : table) {
    auto words = as_request({syntax, id}, row, syntax.request_line(frame));
    if (!words) words = as_answer(syntax, id, row, line);
    if (words) return "id " + written + ": " + *words;
  }
  return std::nullopt;
}

}  // namespace d2m::file_protocol
