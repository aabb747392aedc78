#include "io/text/text_file.h"

#include <fmt/core.h>
#include <zlib.h>

#include <algorithm>
#include <cerrno>
#include <filesystem>
#include <memory>

#include "io/text/encoding.h"
#include "util/error.h"

namespace twostage {
namespace {

constexpr long kChunkBytes = 1L << 16;
/// Models compress by a factor of 5 to 30. Past kTrustedBytes, a far higher one is taken as an attack.
constexpr long kMostExpansion = 100;
constexpr long kUsualExpansion = 32;
constexpr long kTrustedBytes = 64L << 20;

[[noreturn]] void refuse_size(const std::string& path) {
  throw InputError(path, 0, fmt::format("the file is larger than the limit of {} MB", kMostBytes >> 20));
}

[[noreturn]] void refuse_unreadable(const std::string& path) {
  throw InputError(path, 0, "cannot be read: " + std::generic_category().message(errno));
}

void check_stream(gzFile stream, long produced, const std::string& path) {
  int status = Z_OK;
  gzerror(stream, &status);
  if (status == Z_ERRNO) refuse_unreadable(path);
  if (status != Z_OK) throw InputError(path, 0, "the gzip data are damaged or cut short");
  if (produced > kMostBytes) refuse_size(path);
  if (produced > kTrustedBytes && gzdirect(stream) == 0 && produced > kMostExpansion * gzoffset(stream)) {
    throw InputError(
        path, 0,
        fmt::format("the gzip data expand past the limit of {} MB and {} times their size; if this "
                    "is a real model, decompress it first",
                    kTrustedBytes >> 20, kMostExpansion));
  }
}

std::string read_bytes(const std::string& path) {
  const std::unique_ptr<gzFile_s, int (*)(gzFile)> stream(gzopen(path.c_str(), "rb"), gzclose);
  if (!stream) refuse_unreadable(path);
  std::error_code no_size;
  const auto size = static_cast<long>(std::filesystem::file_size(path, no_size));
  if (size > kMostBytes) refuse_size(path);
  std::string bytes;
  if (!no_size) {
    const bool plain = gzdirect(stream.get()) != 0;
    bytes.reserve((plain ? size : std::min(size * kUsualExpansion, kTrustedBytes)) + 2 * kChunkBytes);
  }
  for (long count = kChunkBytes; count == kChunkBytes;) {
    const long filled = std::ssize(bytes);
    bytes.resize(filled + kChunkBytes);
    count = std::max(0, gzread(stream.get(), &bytes[filled], kChunkBytes));
    check_stream(stream.get(), filled + count, path);
    bytes.resize(filled + count);
  }
  return bytes;
}

void refuse_other_archives(std::string_view bytes, const std::string& path) {
  if (path.ends_with(".xlsx") || path.ends_with(".xls") || path.ends_with(".ods"))
    throw InputError(path, 0, "workbooks are not read; save the sheet as CSV");
  for (const std::string_view magic : {"BZh9", "\xFD\x37zXZ", "PK\x03\x04", "\x28\xB5\x2F\xFD"}) {
    if (bytes.starts_with(magic))
      throw InputError(path, 0, "only gzip compression is read; unpack the file first");
  }
}

}  // namespace

TextFile load_text(const std::string& path) {
  try {
    std::string bytes = read_bytes(path);
    refuse_other_archives(bytes, path);
    return {path, decode_text(std::move(bytes), path)};
  } catch (const std::bad_alloc&) {
    throw InputError(path, 0, "the file is too large for the memory limit");
  }
}

}  // namespace twostage
