#include "engines/capacity/tender_rules.h"

namespace twostage::capacity {
namespace {

constexpr int kRootRounds = 100;
constexpr int kNodeRounds = 10;

/// The highest level that `amount` reaches, or −1.
int level_at(std::span<const double> levels, double amount) {
  const auto above = std::ranges::upper_bound(levels, amount + level_tolerance(amount));
  return static_cast<int>(above - levels.begin()) - 1;
}

bool may_cut(const Node& node) {
  return node.round() < (node.depth() == 0 ? kRootRounds : kNodeRounds);
}

}  // namespace

TenderRules::TenderRules(Run& run, DeferredChecker& checker, std::span<Term> terms)
    : run_(run),
      checker_(checker),
      terms_(terms),
      views_(terms_.size()),
      pricing_(run.options.uses(kEnvelopeCuts)) {}

long TenderRules::extra_work() const {
  long work = 0;
  for (const Term& term : terms_) work += term.envelope.work();
  return work;
}

/// False where some group has no reply anywhere in the node.
bool TenderRules::look(const Node& node) {
  checker_.check_if_due(extra_work());
  for (std::size_t t = 0; t < terms_.size(); ++t) {
    const CostMap& map = terms_[t].envelope.map();
    View& view = views_[t] = {};
    for (int k = 0; k < map.group().size(); ++k) {
      const std::vector<double>& levels = map.group().levels[k];
      const int column = terms_[t].first + k;
      view.box.lower[k] = std::max(0, level_at(levels, node.lower()[column]));
      view.box.upper[k] = std::max(view.box.lower[k], level_at(levels, node.upper()[column]));
      view.amounts[k] = std::max(node.point()[column], levels[view.box.lower[k]]);
      view.at[k] = std::min(level_at(levels, view.amounts[k]), view.box.upper[k]);
    }
    view.theta = node.point()[terms_[t].theta];
    view.shortfall = map.cost(view.at) - view.theta;
    if (view.shortfall == kInfinity && map.cost(view.box.upper) == kInfinity) return false;
  }
  // Only the worst weighting counts at the point, so the others' θs may fall short.
  std::vector<double> costs(terms_.empty() ? 1 : terms_.back().weighting + 1);
  for (std::size_t t = 0; t < terms_.size(); ++t)
    costs[terms_[t].weighting] += views_[t].theta + views_[t].shortfall;
  const auto worst = std::ranges::max_element(costs);
  second_stage_cost_ = *worst;
  for (std::size_t t = 0; t < terms_.size(); ++t) {
    if (terms_[t].weighting != worst - costs.begin()) views_[t].shortfall = 0;
  }
  return true;
}

bool TenderRules::add_cuts(Node& node) {
  constexpr double kShare = 0.2;  // of the gap, for the error of all cuts together
  const double gap = std::max(run_.options.gap, tolerance::kFeasibility);
  const double accuracy =
      kShare * slack(run_.problem.user_objective(node.lp().objective()), gap) / std::ssize(terms_);
  bool added = false;
  for (std::size_t t = 0; t < terms_.size(); ++t) {
    View& view = views_[t];
    if (view.shortfall <= accuracy) continue;
    Envelope& envelope = terms_[t].envelope;
    const Envelope::Support support = pricing_ ? envelope.support(view, accuracy, run_.stop)
                                               : Envelope::Support{{}, envelope.map().cost(view.box.upper)};
    view.borrowed = support.borrowed;
    Row cut{sparse(support.prices, terms_[t].first), support.bound, kInfinity};
    cut.entries.push_back({terms_[t].theta, 1});
    if (!may_cut(node) || dot(cut.entries, node.point()) >= cut.lower - accuracy) continue;
    node.add_cut(std::move(cut), Scope::Local);
    added = true;
  }
  if (pricing_) kEnvelopeCuts.record(added);
  return added;
}

Verdict TenderRules::separate(Node& node) {
  const bool has_replies = look(node);
  if (!has_replies) return Verdict::Close;
  if (may_cut(node)) add_cuts(node);
  return Verdict::Continue;
}

Verdict TenderRules::enforce(Node& node) {
  const bool has_replies = look(node);
  if (!has_replies) return Verdict::Close;
  note_decision(node.point());
  if (node.bound() >= cutoff()) return Verdict::Close;
  const bool added = add_cuts(node);
  return added ? Verdict::Continue : branch(node);
}

/// Splits the group whose θ falls shortest, just above the point.
Verdict TenderRules::branch(Node& node) const {
  const auto view = std::ranges::max_element(views_, {}, &View::shortfall);
  if (view == views_.end() || view->shortfall <= slack(node.bound()) / std::ssize(views_))
    return Verdict::Close;
  const Term& term = terms_[view - views_.begin()];
  const CostMap& map = term.envelope.map();
  int best = -1;
  const auto merit = [&](int k) { return std::pair(view->borrowed[k], view->box.upper[k] - view->at[k]); };
  for (int k = 0; k < map.group().size(); ++k) {
    if (view->at[k] < view->box.upper[k] && (best < 0 || merit(k) > merit(best))) best = k;
  }
  if (best < 0) {  // the point has the least cost of the box
    const double cost = map.cost(view->at);
    if (node.lower()[term.theta] >= cost) return Verdict::Close;
    node.branch({Child{{{term.theta, cost, kInfinity}}}});
    return Verdict::Continue;
  }
  const int number =
      view->borrowed[best] > 0 ? view->at[best] + 1 : (view->at[best] + view->box.upper[best] + 1) / 2;
  const double level = map.group().levels[best][number];
  node.branch({Child{{{term.first + best, level, kInfinity}}},
               Child{{{term.first + best, -kInfinity, level - 2 * level_tolerance(level)}}}});
  return Verdict::Continue;
}

void TenderRules::note_decision(std::span<const double> point) {
  double value = 0;
  for (int j = 0; j < run_.problem.leader_columns; ++j) value += run_.problem.core.columns[j].cost * point[j];
  value += second_stage_cost_;
  if (value < checker_.value())
    best_decision_.assign(point.begin(), point.begin() + run_.problem.leader_columns);
  checker_.hold(point, value);
  checker_.check_if_due(extra_work());
}

}  // namespace twostage::capacity
