#include "engines/branch_and_cut/disjunction.h"

namespace twostage::branch_and_cut {

double LinearForm::most(const Node& node) const {
  if (variable < 0) return constant;
  const Interval activity = node.activity(variable);
  return constant + factor * (factor > 0 ? std::min(activity.upper, node.upper()[variable])
                                         : std::max(activity.lower, node.lower()[variable]));
}

double LinearForm::least_by_bounds(const Node& node) const {
  const Interval activity = node.activity(variable);
  return constant + factor * (factor > 0 ? activity.lower : activity.upper);
}

BoundChange LinearForm::at_least(double value) const {
  const double bound = (value - constant) / factor;
  return factor > 0 ? BoundChange{variable, bound, kInfinity} : BoundChange{variable, -kInfinity, bound};
}

bool cuts_off(const Disjunction& disjunction, Node& node) {
  const std::span<const double> values = node.lp().values();
  return std::all_of(disjunction.begin(), disjunction.end(), [&](const Term& term) {
    const double clear = term.form.step > 0
                             ? std::max(kClearShareOfStep * term.form.step, slack(term.threshold))
                             : slack(term.threshold, tolerance::kCutViolation);
    return term.form.at(values) < term.threshold - clear;
  });
}

std::vector<Child> children_of(const Disjunction& disjunction) {
  std::vector<Child> children;
  std::vector<BoundChange> earlier;
  for (const auto& [form, threshold] : disjunction) {
    children.push_back({earlier});
    children.back().bounds.push_back(form.at_least(threshold));
    const LinearForm opposite = form.times(-1);
    earlier.push_back(opposite.at_least(opposite.next_above(-threshold, form.noise(threshold))));
  }
  return children;
}

}  // namespace twostage::branch_and_cut
