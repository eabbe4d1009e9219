#include "drivers/file_protocol/layout.hpp"

#include <array>
#include <numeric>
#include <stdexcept>

#include "model/text.hpp"

namespace d2m::file_protocol {
namespace {

constexpr std::size_t longest_rest = 255;

std::size_t small_number(std::string_view text, std::int64_t lowest, std::int64_t highest, const char* what) {
  const auto found = parse_integer(trim(text));
  if (!found || *found < lowest || *found > highest) throw std::invalid_argument{what};
  return static_cast<std::size_t>(*found);
}

/// The bits and the mask of two hex digits, either of which may be ?.
std::pair<std::uint8_t, std::uint8_t> masked_byte(std::string_view digits) {
  int bits = 0;
  int mask = 0;
  for (const char digit : digits) {
    const auto nibble = parse_integer({&digit, 1}, 16);
    if (digits.size() != 2 || (!nibble && digit != '?'))
      throw std::invalid_argument{printable(digits) + " is not a byte such as 0A, A? or ??"};
    bits = bits * 16 + static_cast<int>(nibble.value_or(0));
    mask = mask * 16 + (nibble ? 15 : 0);
  }
  return {bits, mask};
}

}  // namespace

Layout::Layout(std::string_view text, bool little_endian) : little_endian_{little_endian} {
  bool in_message = false;
  for (text = trim(text); !text.empty(); text = trim(text)) {
    std::size_t taken = 1;
    if (text.front() == '[' || text.front() == ']') {
      if (std::exchange(in_message, !in_message) == (text.front() == '['))
        throw std::invalid_argument{"its square brackets do not pair up"};
    } else if (text.front() == '{') {
      if (in_message || !lists(text, '}')) throw std::invalid_argument{"braces pair up, and stand outside brackets"};
      taken = text.find('}') + 1;
      add_named(text.substr(1, taken - 2));
    } else if (text.starts_with("..")) {
      if (!in_message) throw std::invalid_argument{"the rest of the message is written [..]"};
      fields_.push_back({.kind = Field::rest, .size = 0, .in_message = true});
      taken = 2;
    } else {
      const auto [bits, mask] = masked_byte(text.substr(0, 2));
      fields_.push_back({.bits = bits, .mask = mask, .in_message = in_message});
      taken = 2;
    }
    text.remove_prefix(taken);
  }
  if (in_message) throw std::invalid_argument{"its square brackets do not pair up"};
  check_form();
}

void Layout::add_named(std::string_view inside) {
  const auto name = inside.substr(0, inside.find_first_of(":+ "));
  auto detail = trim(inside.substr(name.size()));
  constexpr std::array<std::string_view, 4> checksums{"sum", "negated_sum", "inverted_sum", "xor"};
  if (name == "any" && detail.starts_with(':')) {
    for (const auto digits : split(trim(detail.substr(1)), ' '))
      fields_.push_back({.kind = Field::sample, .bits = masked_byte(digits).first});
  } else if (name == "length" || name == "id") {
    Field field{.kind = name == "id" ? Field::id : Field::length};
    if (const auto plus = detail.find('+'); plus != std::string_view::npos) {
      field.number = small_number(detail.substr(plus + 1), 0, 255, "what is added is from 0 to 255");
      detail = detail.substr(0, plus);
    }
    if (!detail.empty()) field.size = small_number(detail.substr(1), 1, 2, "a length or id has 1 or 2 bytes");
    fields_.push_back(field);
  } else if (lists(checksums, name) && (detail.empty() || detail.starts_with("from "))) {
    const auto first = detail.empty() ? 1 : small_number(detail.substr(5), 1, 16, "it counts from byte 1 to 16");
    const auto kind = Field::sum + (std::ranges::find(checksums, name) - checksums.begin());
    fields_.push_back({.kind = static_cast<Field::Kind>(kind), .number = first - 1});
  } else {
    throw std::invalid_argument{
        "braces hold length or id, as in {length:2+1}; sum, negated_sum, inverted_sum or xor, as in {xor from 3}; "
        "or bytes that are not looked at, as in {any:01 10}"};
  }
}

void Layout::check_form() const {
  const auto count = [this](Field::Kind kind) { return std::ranges::count(fields_, kind, &Field::kind); };
  if (std::ranges::none_of(fields_, &Field::in_message))
    throw std::invalid_argument{"needs the message in square brackets, as in AA [..] {sum}"};
  if (fields_.front().mask == 0) throw std::invalid_argument{"must start with a fixed byte, or half of one as in A?"};
  if (count(Field::rest) > 1 || count(Field::length) > 1 || count(Field::id) > 1)
    throw std::invalid_argument{"[..], {length} and {id} may each stand once"};
  const auto rest = std::ranges::find(fields_, Field::rest, &Field::kind);
  const auto length = std::ranges::find(fields_, Field::length, &Field::kind);
  if (length != fields_.end() && (rest == fields_.end() || rest < length))
    throw std::invalid_argument{"{length} needs a [..] behind it"};
  if (rest != fields_.end() && length == fields_.end() && fields_.back().mask != 0xFF)
    throw std::invalid_argument{"[..] needs a {length} before it, or a fixed byte at the frame's end"};
}

std::size_t Layout::counted_after(std::size_t length_field) const {
  std::size_t counted = 0;
  for (auto i = length_field + 1; i < fields_.size() && fields_[i].kind < Field::sum; ++i) counted += fields_[i].size;
  return counted;
}

char Layout::checksum(const Field& field, ByteView before) {
  const auto covered = before.substr(std::min(field.number, before.size()));
  if (field.kind == Field::xor_sum) return static_cast<char>(xor_of(covered));
  const auto sum = std::accumulate(covered.begin(), covered.end(), 0);
  return static_cast<char>(field.kind == Field::sum ? sum : field.kind == Field::negated_sum ? -sum : ~sum);
}

Scan Layout::find_trailer(ByteView bytes, std::size_t rest_field) const {
  for (std::size_t size = 0; size <= longest_rest; ++size) {
    bool fits = true;
    for (auto i = rest_field + 1, at = size; fits && i < fields_.size(); at += fields_[i++].size) {
      if (at >= bytes.size()) return {Scan::incomplete};
      fits = fields_[i].kind != Field::fixed || (byte_at(bytes, at) & fields_[i].mask) == fields_[i].bits;
    }
    if (fits) return {Scan::frame, size};
  }
  return {Scan::junk};
}

Scan Layout::read(ByteView head, Content* content) const {
  std::size_t at = 0;
  std::optional<std::size_t> rest_size;
  for (std::size_t i = 0; i < fields_.size(); ++i) {
    const auto& field = fields_[i];
    if (field.kind == Field::rest && !rest_size) {
      const auto trailer = find_trailer(head.substr(at), i);
      if (trailer.kind != Scan::frame) return trailer;
      rest_size = trailer.length;
    }
    const auto size = field.kind == Field::rest ? *rest_size : field.size;
    if (head.size() < at + size) return {Scan::incomplete};
    const auto bytes = head.substr(at, size);
    const auto amount = [&] {
      return static_cast<std::size_t>(big_endian(little_endian_ ? Bytes{bytes.rbegin(), bytes.rend()} : bytes));
    };
    if (field.kind == Field::fixed && (byte_at(bytes, 0) & field.mask) != field.bits) return {Scan::junk};
    if (field.kind >= Field::sum && bytes.front() != checksum(field, head.substr(0, at))) return {Scan::junk};
    if (field.kind == Field::length) {
      const auto others = field.number + counted_after(i);
      if (amount() < others || amount() - others > longest_rest) return {Scan::junk};
      rest_size = amount() - others;
    }
    if (content != nullptr && field.kind == Field::id) content->id = static_cast<int>(amount() - field.number);
    if (content != nullptr && field.in_message) content->message += bytes;
    at += size;
  }
  return {Scan::frame, at};
}

std::optional<Layout::Content> Layout::open(ByteView frame) const {
  Content content;
  const auto verdict = read(frame, &content);
  return verdict.kind == Scan::frame && verdict.length == frame.size() ? std::optional{content} : std::nullopt;
}

std::optional<Bytes> Layout::build(ByteView message, int id) const {
  const auto fixed_part = static_cast<std::size_t>(
      std::ranges::count_if(fields_, [](const Field& field) { return field.in_message && field.size == 1; }));
  if (message.size() < fixed_part || message.size() - fixed_part > longest_rest) return std::nullopt;
  const auto rest_size = message.size() - fixed_part;
  Bytes frame;
  for (std::size_t i = 0; i < fields_.size(); ++i) {
    const auto& field = fields_[i];
    if (field.in_message) {
      const auto size = field.kind == Field::rest ? rest_size : 1;
      if (field.kind == Field::fixed && (byte_at(message, 0) & field.mask) != field.bits) return std::nullopt;
      frame += std::exchange(message, message.substr(size)).substr(0, size);
    } else if (field.kind == Field::length || field.kind == Field::id) {
      const auto own = field.kind == Field::id ? static_cast<std::size_t>(id) : counted_after(i) + rest_size;
      const auto amount = static_cast<std::int64_t>(own + field.number);
      const auto bytes = bytes_of({amount >> 8, amount}).substr(2 - field.size);
      frame += little_endian_ ? Bytes{bytes.rbegin(), bytes.rend()} : bytes;
    } else if (field.kind == Field::fixed && field.mask != 0xFF) {
      return std::nullopt;
    } else {
      frame += field.kind >= Field::sum ? checksum(field, frame) : static_cast<char>(field.bits);
    }
  }
  return message.empty() ? std::optional{frame} : std::nullopt;
}

Scan scan_layouts(const std::vector<Layout>& layouts, ByteView head) {
  for (const auto& layout : layouts) {
    if (const auto scan = layout.scan(head); scan.kind != Scan::junk) return scan;
  }
  return {Scan::junk};
}

}  // namespace d2m::file_protocol
