#include "io/text/place.h"

#include "util/error.h"
#include "util/log.h"

namespace twostage {

void Place::fail(const std::string& message) const {
  throw InputError(path(), number_, message);
}

void Place::warn(const std::string& message) const {
  log::warn("{}:{}: {}", path(), number_, message);
}

}  // namespace twostage
