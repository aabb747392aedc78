#pragma once

#include <string>

namespace twostage {

/// The size limit of an input file, after decompression.
inline constexpr long kMostBytes = 1L << 30;

struct TextFile {
  std::string path;
  std::string text;  ///< UTF-8, without zero bytes.
};

/// Reads a file or a pipe, plain or gzip, in any encoding that decode_text() knows. Throws InputError.
TextFile load_text(const std::string& path);

}  // namespace twostage
