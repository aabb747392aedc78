// The integer L-shaped cut, for binary linking columns. Let f be a cut in them alone, v ≤ ρ(x̂), and H the
// Hamming distance:
//
//     θ ≥ f(x) + (v − f(x̂)) · (1 − H(x, x̂)).
//
// It is v at x̂, and at most f elsewhere. Where x̂ is not allowed, H(x, x̂) ≥ 1. As global as f is.
// Sources: Laporte and Louveaux (1993), whose f is a constant; Angulo, Ahmed and Dey (2016).
#include "engines/benders/plugins/plugins.h"

namespace twostage::benders {
namespace {

/// 1 − H(x, leader).
Affine nearness(std::span<const int> linking, std::span<const double> leader) {
  Affine near{1, std::vector<double>(leader.size())};
  for (const int j : linking) {
    near.slope[j] = 2 * leader[j] - 1;
    near.constant -= leader[j];
  }
  return near;
}

bool add_integer_cuts(Node& node, const Master& master, const BlockBounds& bounds) {
  const Affine near = nearness(master.linking(), bounds.leader());
  if (bounds.total() == kInfinity) return Master::add_if_violated(node, master.within(near), false);
  bool added = false;
  for (int g = 0; g < master.groups(); ++g) {
    BendersCut sum = master.group_cut(bounds, g);
    if (!sum.cut.finite()) continue;
    sum.cut.add(std::max(0.0, sum.bound - sum.cut.at(bounds.leader())), near);
    added |= Master::add_if_violated(node, master.above(sum.cut, g), sum.local);
  }
  return added;
}

std::optional<Verdict> cut_off_evaluated_point(Search& search, Candidate& candidate) {
  // Where the objectives differ most decisions come this far, and a cut for each would choke the master.
  const bool branches =
      !search.run.structure.recourse && branches_at_once(candidate.node, search.master.linking());
  if (!candidate.evaluated || search.cuts_hold_nonlinking || branches) return std::nullopt;
  const bool cut = add_integer_cuts(candidate.node, search.master, search.bounds_at(candidate));
  kIntegerCuts.record(cut);
  return cut ? std::optional(Verdict::Continue) : std::nullopt;
}

}  // namespace

std::unique_ptr<Plugin> integer_cuts(Search& search) {
  if (search.regime != Regime::Discrete || !kIntegerCuts.applies(search.run)) return nullptr;
  return std::make_unique<StatelessPlugin>(search, cut_off_evaluated_point);
}

}  // namespace twostage::benders
