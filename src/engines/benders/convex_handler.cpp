#include "engines/benders/convex_handler.h"

namespace twostage::benders {

ConvexHandler::ConvexHandler(const Decomposition& decomposition, DeferredChecker& checker)
    : LShapedHandler(decomposition), checker_(checker) {}

Verdict ConvexHandler::prepare(Node& node) {
  checker_.check_if_due(total_work(node));
  return LShapedHandler::prepare(node);
}

/// One round of the in-out method, for a master with no integer column. False once it has converged.
bool ConvexHandler::minimise_relaxation(Node& node) {
  const bool added = in_out_.cut(node);
  checker_.hold(in_out_.best(), in_out_.value());
  checker_.check_if_due(total_work(node));
  return added;
}

Verdict ConvexHandler::enforce(Node& node) {
  if (master_.linear() && minimise_relaxation(node)) return Verdict::Continue;
  if (node.bound() >= cutoff()) return Verdict::Close;
  ScenarioBounds& scenario_bounds = hierarchy_.finest();
  scenario_bounds.move_to(node.point());
  if (scenario_bounds.sweep(Query::Kind::Relaxation, target(node))) {
    checker_.hold(node.point(), master_.first_stage_cost(node.point()) + scenario_bounds.total());
    checker_.check_if_due(total_work(node));
  }
  if (master_.add_cuts(node, scenario_bounds)) return Verdict::Continue;
  return node.bound() >= cutoff() ? Verdict::Close : offer_and_close(node);
}

}  // namespace twostage::benders
