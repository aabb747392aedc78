// Has the oracle solve the scenarios at an integral point, until their bounds show it to be of no use. A
// point that survives that goes to the checker.
#include "engines/benders/plugins/plugins.h"

namespace twostage::benders {
namespace {

std::optional<Verdict> value_by_oracle(Search& search, Candidate& candidate) {
  Node& node = candidate.node;
  double& known = candidate.known.bound;
  if (known >= search.target(node)) return std::nullopt;
  BlockBounds& bounds = search.bounds_at(candidate);
  bounds.sweep(Query::Kind::Cost, search.target(node));
  known = std::max(known, bounds.total());
  if (known < search.target(node)) {
    const Checker::Check check = search.run.checker.offer(node.point());
    if (check.outcome == Outcome::Unbounded) return Verdict::Unbounded;
    if (check.outcome == Outcome::Unknown && search.run.stop.requested()) return Verdict::Unresolved;
    if (check.outcome != Outcome::Optimal) return Verdict::Continue;
    known = check.objective - search.master.first_stage_cost(node.point());
  }
  if (node.bound() >= search.cutoff()) return Verdict::Close;
  candidate.evaluated = true;
  return std::nullopt;
}

}  // namespace

std::unique_ptr<Plugin> exact_cost(Search& search) {
  if (search.regime != Regime::Discrete) return nullptr;
  return std::make_unique<StatelessPlugin>(search, value_by_oracle);
}

}  // namespace twostage::benders
