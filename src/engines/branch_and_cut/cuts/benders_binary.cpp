#include "engines/branch_and_cut/cuts/benders_binary.h"

namespace twostage::branch_and_cut {
namespace {

SparseVector entries_of(const LinearForm& form, const Lp& lp) {
  SparseVector entries = form.variable < lp.columns() ? SparseVector{{form.variable, 1}}
                                                      : lp.row_entries(form.variable - lp.columns());
  for (Entry& entry : entries) entry.value *= form.factor;
  return entries;
}

}  // namespace

std::optional<Row> benders_binary(const Structure& structure, const Disjunction& improving, Node& node) {
  if (!structure.binary_linking || !cuts_off(improving, node)) return std::nullopt;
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

}  // namespace twostage::branch_and_cut
