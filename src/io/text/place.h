#pragma once

#include <string>

#include "io/text/text_file.h"

namespace twostage {

/// The line of a file that a reader has come to, for messages about it.
class Place {
 public:
  explicit Place(const TextFile& file) : path_(&file.path) {}

  const std::string& path() const { return *path_; }
  long number() const { return number_; }
  /// Throws an InputError about this line.
  [[noreturn]] void fail(const std::string& message) const;
  void warn(const std::string& message) const;

 protected:
  long number_ = 0;

 private:
  const std::string* path_;
};

}  // namespace twostage
