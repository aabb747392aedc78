#pragma once

#include "engines/benders/integer_handler.h"

namespace twostage::benders {

/// For continuous linking columns where the second stage's cost is not convex. No point can be excluded on
/// its own, so it branches on the regions of the dual functions.
class RegionHandler final : public IntegerHandler {
 public:
  using IntegerHandler::IntegerHandler;

  Verdict enforce(Node& node) override;

 private:
  bool branch_on_integer_linking(Node& node) const;
  Verdict solve_fixed_linking(const Node& node);
};

}  // namespace twostage::benders
