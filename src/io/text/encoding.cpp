#include "io/text/encoding.h"

#include <algorithm>
#include <cstdint>

#include "util/error.h"
#include "util/log.h"

namespace twostage {
namespace {

using namespace std::string_view_literals;

constexpr char32_t kHighSurrogate = 0xD800;
constexpr char32_t kLowSurrogate = 0xDC00;
constexpr char32_t kLastSurrogate = 0xDFFF;
constexpr char32_t kLastCharacter = 0x10FFFF;
constexpr std::string_view kByteOrderMark = "\xEF\xBB\xBF";
/// Bytes 0x80 to 0x9F. The higher ones are their own code points.
constexpr std::u16string_view kWindows1252 = u"€\u0081‚ƒ„…†‡ˆ‰Š‹Œ\u008DŽ\u008F\u0090‘’“”•–—˜™š›œ\u009DžŸ";

bool is_character(char32_t code) {
  return code <= kLastCharacter && (code < kHighSurrogate || code > kLastSurrogate);
}

int utf8_length(char32_t code) {
  return 1 + int{code >= 0x80} + int{code >= 0x800} + int{code >= 0x10000};
}

void append_utf8(std::string& text, char32_t code) {
  const int tail = utf8_length(code) - 1;
  text += static_cast<char>(tail == 0 ? code : (0xFF80U >> tail) | (code >> (6 * tail)));
  for (int k = tail - 1; k >= 0; --k) text += static_cast<char>(0x80 | ((code >> (6 * k)) & 0x3F));
}

/// The length of the valid UTF-8 sequence that `text` starts with, or 0.
int sequence_length(std::string_view text) {
  const auto lead = static_cast<unsigned char>(text.front());
  if (lead < 0x80) return 1;
  const int length = 2 + int{lead >= 0xE0} + int{lead >= 0xF0};
  if (lead < 0xC0 || lead >= 0xF8 || std::ssize(text) < length) return 0;
  char32_t code = lead & (0x7FU >> length);
  for (int k = 1; k < length; ++k) {
    if ((text[k] & 0xC0) != 0x80) return 0;
    code = (code << 6) | (text[k] & 0x3F);
  }
  return is_character(code) && utf8_length(code) == length ? length : 0;
}

/// UTF-16 or UTF-32.
struct WideEncoding {
  int width = 0;  ///< In bytes; 0 for neither.
  bool big_endian = false;
};

/// From the byte-order mark, or from the zero bytes of a first character that is ASCII.
WideEncoding wide_encoding(std::string_view bytes) {
  if (bytes.size() < 2) return {};
  const bool big_endian = bytes[0] == 0 || bytes.starts_with("\xFE\xFF");
  if (!big_endian && bytes[1] != 0 && !bytes.starts_with("\xFF\xFE")) return {};
  return {bytes.substr(big_endian ? 0 : 2, 2) == "\0\0"sv ? 4 : 2, big_endian};
}

[[noreturn]] void refuse_binary(const std::string& path) {
  throw InputError(path, 0, "this is not a text file, or it is damaged; save it as UTF-8 text");
}

std::string from_wide(std::string_view bytes, WideEncoding encoding, const std::string& path) {
  const auto next_unit = [&] {
    if (std::ssize(bytes) < encoding.width) refuse_binary(path);
    char32_t unit = 0;
    for (int k = 0; k < encoding.width; ++k) {
      unit =
          (unit << 8) | static_cast<unsigned char>(bytes[encoding.big_endian ? k : encoding.width - 1 - k]);
    }
    bytes.remove_prefix(encoding.width);
    return unit;
  };
  std::string text;
  while (!bytes.empty()) {
    char32_t code = next_unit();
    if (code >= kHighSurrogate && code < kLowSurrogate) {
      const char32_t low = next_unit();
      if (low < kLowSurrogate || low > kLastSurrogate) refuse_binary(path);
      code = 0x10000 + ((code - kHighSurrogate) << 10) + (low - kLowSurrogate);
    }
    if (code == 0 || !is_character(code)) refuse_binary(path);
    append_utf8(text, code);
  }
  return text;
}

bool is_ascii(std::string_view text) {
  constexpr std::size_t kStride = 64;  // a fixed count, so that the loop becomes vector instructions
  unsigned char bits = 0;
  for (; text.size() >= kStride; text.remove_prefix(kStride)) {
    for (std::size_t k = 0; k < kStride; ++k) bits |= text[k];
  }
  for (const char byte : text) bits |= byte;
  return bits < 0x80;
}

std::string replaced(std::string_view text, std::string_view old_part, std::string_view new_part) {
  std::string result;
  for (auto at = text.find(old_part); at != std::string_view::npos; at = text.find(old_part)) {
    result.append(text.substr(0, at)).append(new_part);
    text.remove_prefix(at + old_part.size());
  }
  return result.append(text);
}

}  // namespace

std::string valid_utf8(std::string_view text) {
  std::string valid;
  valid.reserve(text.size());
  while (!text.empty()) {
    const int length = sequence_length(text);
    const auto byte = static_cast<unsigned char>(text.front());
    if (length > 0) {
      valid.append(text.substr(0, length));
    } else {
      append_utf8(valid, byte < 0xA0 ? kWindows1252[byte - 0x80] : byte);
    }
    text.remove_prefix(std::max(length, 1));
  }
  return valid;
}

std::string decode_text(std::string bytes, const std::string& path) {
  if (const WideEncoding encoding = wide_encoding(bytes); encoding.width > 0)
    bytes = from_wide(bytes, encoding, path);
  if (bytes.find('\0') != std::string::npos) refuse_binary(path);
  if (is_ascii(bytes)) return bytes;
  const std::string text = valid_utf8(bytes);
  if (text.size() != bytes.size())
    log::warn("{}: the file is not UTF-8, so it is read as Windows-1252", path);
  return replaced(replaced(text, kByteOrderMark, ""), "\u00A0", " ");
}

}  // namespace twostage
