// The Benders binary cut (Tahernejad and Ralphs 2020). Local, since M comes from the node.
//
// A reply ŷ that is open at x̂ stays open until a flip of x adds to a row that it could break. So
//   d·y ≤ d·ŷ + M·(the number of such flips),  with M the most that d·y can exceed d·ŷ in the node.
// Needs binary linking columns, and a finite M.
#pragma once

#include "engines/branch_and_cut/plugin.h"

namespace twostage::branch_and_cut {

class BendersBinary final : public Separator {
 public:
  using Separator::Separator;

  /// It is weak, and so the last resort at an integer point.
  bool separate(const Turn& turn) override {
    const DisjunctionSelector::Rules& rules = turn.selector.rules();
    if (turn.served || !rules.integral || !rules.may_cut || block_.improving.empty()) return false;
    return turn.spend([&] { return turn.add(cut(block_.improving, turn.node), Scope::Local); }, true);
  }

 private:
  static SparseVector entries_of(const LinearForm& form, const Lp& lp) {
    SparseVector entries = form.variable < lp.columns() ? SparseVector{{form.variable, 1}}
                                                        : lp.row_entries(form.variable - lp.columns());
    for (Entry& entry : entries) entry.value *= form.factor;
    return entries;
  }

  static std::optional<Row> cut(const Disjunction& improving, Node& node) {
    if (!cuts_off(improving, node)) return std::nullopt;
    const auto& [gain, least_gain] = improving.front();  // −d·y ≥ −d·ŷ
    const double excess = least_gain - gain.least(node);
    const SparseVector objective = entries_of(gain, node.lp());
    if (!(excess * tolerance::kFeasibility <= tolerance::kCutRange * row_tolerance(objective)))
      return std::nullopt;
    std::vector<double> dense(node.lp().columns());
    for (const auto& [j, value] : objective) dense[j] = value;
    Row cut{{}, least_gain - gain.constant};
    for (const Term& term : std::span(improving).subspan(1)) {
      for (const auto& [j, value] : entries_of(term.form, node.lp())) {
        const bool set = node.point()[j] > 0.5;
        if (set == (value > 0) || dense[j] != 0) continue;
        dense[j] = set ? -excess : excess;
        cut.lower -= set ? excess : 0;
      }
    }
    cut.entries = sparse(dense);
    return cut;
  }
};

inline const SeparatorPlugin kBendersBinary{{"benders-binary", Technique::Kind::Cut, needs_binary_links},
                                            SeparatorPlugin::Phase::Disjunctions,
                                            for_every_block<BendersBinary>,
                                            {},
                                            Budget::Policy{}};

}  // namespace twostage::branch_and_cut
