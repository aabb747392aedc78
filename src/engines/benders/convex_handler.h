#pragma once

#include "engines/benders/l_shaped_handler.h"
#include "engines/deferred_checker.h"

namespace twostage::benders {

/// For an LP recourse. Its cost is convex in the decision, so L-shaped cuts alone are exact.
class ConvexHandler final : public LShapedHandler {
 public:
  ConvexHandler(const Decomposition& decomposition, DeferredChecker& checker);

  double cutoff() const override { return checker_.cutoff(); }
  Verdict prepare(Node& node) override;
  Verdict enforce(Node& node) override;

 private:
  std::span<const double> incumbent() const override { return checker_.best(); }
  bool minimise_relaxation(Node& node);

  DeferredChecker& checker_;
};

}  // namespace twostage::benders
