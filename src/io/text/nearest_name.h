#pragma once

#include <string>
#include <string_view>

#include "io/text/names.h"

namespace twostage {

/// Finds the name that a misspelt word most likely stands for.
class NearestName {
 public:
  explicit NearestName(std::string_view word) : word_(word) {}

  NearestName& among(const Names& names);
  NearestName& among(std::initializer_list<std::string_view> names);
  /// "; the nearest name is 'NAME'", to end a message. Empty where there was no name.
  std::string hint() const;

 private:
  void consider(std::string_view name);

  std::string_view word_;
  std::string nearest_;
  std::size_t distance_ = std::string::npos;
};

}  // namespace twostage
