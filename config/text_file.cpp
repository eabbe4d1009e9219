#include "config/text_file.hpp"

#include <fmt/core.h>
#include <iconv.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdio>
#include <cstring>
#include <memory>

#include "config/problem.hpp"
#include "config/redaction.hpp"
#include "model/text.hpp"

namespace d2m {
namespace {

using namespace std::string_view_literals;

int line_at(std::string_view text, std::size_t offset) {
  return 1 + static_cast<int>(std::ranges::count(text.substr(0, offset), '\n'));
}

const char* wide_encoding(std::string_view bytes) {
  if (bytes.starts_with("\xFF\xFE\0\0"sv)) return "UTF-32LE";
  if (bytes.starts_with("\0\0\xFE\xFF"sv)) return "UTF-32BE";
  if (bytes.starts_with("\xFF\xFE")) return "UTF-16LE";
  if (bytes.starts_with("\xFE\xFF")) return "UTF-16BE";
  // Without a byte-order mark, the first character tells: it is ASCII in any valid file.
  if (bytes.size() < 2 || (bytes[0] == '\0') == (bytes[1] == '\0')) return nullptr;
  return bytes[0] == '\0' ? "UTF-16BE" : "UTF-16LE";
}

std::string to_utf8(std::string bytes, const char* encoding) {
  std::string text(bytes.size() * 4, '\0');
  char* in = bytes.data();
  char* out = text.data();
  std::size_t in_left = bytes.size();
  std::size_t out_left = text.size();
  iconv_t converter = iconv_open("UTF-8", encoding);
  if (reinterpret_cast<std::intptr_t>(converter) == -1) {
    throw BadValue{fmt::format("this system cannot read {}; save the file as UTF-8", printable(encoding))};
  }
  iconv(converter, &in, &in_left, &out, &out_left);
  iconv_close(converter);
  text.resize(text.size() - out_left);
  if (in_left > 0) {
    throw BadValue{fmt::format("the file starts as {} but is damaged here; save it as UTF-8", printable(encoding)),
                   line_at(text, text.size())};
  }
  return text;
}

/// The offset of the first byte that is not UTF-8, or the size.
std::size_t valid_utf8_length(std::string_view text) {
  std::size_t at = 0;
  while (const auto length = utf8_character_length(text.substr(at))) at += length;
  return at;
}

std::string with_line_feeds(std::string_view text) {
  std::string result;
  result.reserve(text.size());
  for (std::size_t i = 0; i < text.size(); ++i) {
    if (text[i] != '\r') {
      result += text[i];
    } else if (!text.substr(i + 1).starts_with('\n') && !text.substr(i + 1).starts_with("\r\n")) {
      result += '\n';
    }
  }
  return result;
}

}  // namespace

std::string read_file(const std::string& path) {
  const auto close = [](std::FILE* open) { std::fclose(open); };
  const std::unique_ptr<std::FILE, decltype(close)> file{std::fopen(path.c_str(), "rbe"), close};
  std::string bytes;
  std::array<char, 16384> chunk{};
  while (file && std::feof(file.get()) == 0 && std::ferror(file.get()) == 0) {
    bytes.append(chunk.data(), std::fread(chunk.data(), 1, chunk.size(), file.get()));
    if (bytes.size() > largest_file) throw BadValue{fmt::format("the file is larger than {} MiB", largest_file >> 20U)};
  }
  if (!file || std::ferror(file.get()) != 0) {
    throw BadValue{fmt::format("cannot read {}: {}", printable(without_login(path), 512), std::strerror(errno))};
  }
  return bytes;
}

std::string decode_text(std::string_view bytes, const char* legacy_encoding) {
  const auto* encoding = wide_encoding(bytes);
  if (encoding == nullptr && valid_utf8_length(bytes) < bytes.size()) encoding = legacy_encoding;
  auto text = with_line_feeds(encoding != nullptr ? to_utf8(std::string{bytes}, encoding) : bytes);
  if (text.starts_with("\uFEFF")) text.erase(0, 3);
  if (text.ends_with('\x1A')) text.pop_back();  // the end-of-file mark of DOS tools

  if (const auto at = valid_utf8_length(text); at < text.size()) {
    const auto byte =
        hints_at_secret(text) ? "a byte" : fmt::format("byte {:02X}", static_cast<unsigned char>(text[at]));
    throw BadValue{
        byte + " is not UTF-8: the file is probably in a legacy code page such as Windows-1252; save it as UTF-8",
        line_at(text, at)};
  }
  return text;
}

}  // namespace d2m
