// A scouting search takes the LPs' word for a decision's cost, and keeps the best for the search proper.
#include "engines/benders/plugins/plugins.h"

namespace twostage::benders {
namespace {

std::optional<Verdict> scout_point(Search& search, Candidate& candidate) {
  Node& node = candidate.node;
  const Master& master = search.master;
  if (candidate.known.bound == -kInfinity) return Verdict::Unresolved;
  if (candidate.known.bound < search.target(node))
    search.checker.hold(node.point(), master.first_stage_cost(node.point()) + candidate.known.bound);
  if (node.bound() >= search.cutoff()) return Verdict::Close;
  if (!linking_is_exact(node, master.linking())) return Verdict::Continue;
  const bool branched = node.branch_to_fix(master.linking());
  return branched ? Verdict::Continue : Verdict::Close;
}

}  // namespace

std::unique_ptr<Plugin> scouting(Search& search) {
  if (search.regime != Regime::Scouting) return nullptr;
  return std::make_unique<StatelessPlugin>(search, scout_point);
}

}  // namespace twostage::benders
