// For an LP recourse, the blocks' LPs give the cost of an integral point, and cuts that are exact there.
#include "engines/benders/plugins/plugins.h"

namespace twostage::benders {
namespace {

std::optional<Verdict> value_by_lps(Search& search, Candidate& candidate) {
  Node& node = candidate.node;
  if (node.bound() >= search.cutoff()) return Verdict::Close;
  BlockBounds& bounds = search.bounds_at(candidate);
  const Outcome outcome = bounds.relax(search.target(node));
  if (outcome == Outcome::Optimal) {
    search.checker.hold(node.point(), search.master.first_stage_cost(node.point()) + bounds.total());
    search.checker.check_if_due(search.total_work(node));
  }
  const bool cut = search.master.add_cuts(node, bounds);
  if (cut) return Verdict::Continue;
  return node.bound() >= search.cutoff() ? Verdict::Close : search.offer_and_close(node);
}

}  // namespace

std::unique_ptr<Plugin> convex_cost(Search& search) {
  if (search.regime != Regime::Convex) return nullptr;
  return std::make_unique<StatelessPlugin>(search, value_by_lps);
}

}  // namespace twostage::benders
