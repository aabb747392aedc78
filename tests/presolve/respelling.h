// Ways to write a problem again that leave its optimum as it is.
#pragma once

#include "support/random_problem.h"

namespace twostage::testing {

struct Respelling {
  const char* name;
  void (*apply)(Problem&, Dice&);
};

std::span<const Respelling> respellings();

}  // namespace twostage::testing
