#pragma once

#include "solve/own_class.h"

namespace twostage::chance {

/// Problems with chance constraints. A decision may be evaluated on other scenarios than it was made for. So
/// where it cannot reach a level, it is judged at the level that it can reach, with a warning.
extern const OwnClass kClass;

}  // namespace twostage::chance
