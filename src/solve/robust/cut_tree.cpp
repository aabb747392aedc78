// The duals of the second stage at one decision and one point bound its cost at every other. So they give a
// cut on the first stage, at whichever point suits them best.
#include <numeric>
#include <utility>

#include "search/tree.h"
#include "solve/own_replicas.h"
#include "solve/robust/adversary.h"
#include "solve/robust/searches.h"

namespace twostage::robust {
namespace {

/// Cuts over the first stage and one further column, which bears the worst cost of the second.
class PointCuts {
 public:
  struct Found {
    Row cut;
    Point point;
    double violation = -kInfinity;
  };

  PointCuts(const Form& form, const Stop& stop) : form_(form), set_(make_lp(form.set, stop)) {
    Milp recourse{{form.nominal.columns.begin() + form.first_columns, form.nominal.columns.end()}};
    for (const Row& row : std::span(form.nominal.rows).subspan(form.first_rows)) {
      SparseVector& tender = tenders_.emplace_back();
      SparseVector own;
      for (const auto& [column, value] : row.entries)
        column < form.first_columns ? tender.push_back({column, value})
                                    : own.push_back({column - form.first_columns, value});
      recourse.add_row({std::move(own), row.lower, row.upper});
    }
    lp_ = make_lp(recourse, stop);
  }

  /// Goes from `point` to the worst one by the duals, for as long as the cut gets deeper at `master`.
  Found climb(std::span<const double> master, Point point) {
    constexpr int kMostSteps = 4;
    Found best;
    for (int step = 0; step < kMostSteps; ++step) {
      const std::optional<Duals> duals = duals_at(master, point);
      if (!duals) break;
      Point next = worst_by(*duals, master);
      const bool stays = next.empty() || next == point;
      if (!stays) point = std::move(next);
      Row cut = cut_at(*duals, point);
      const double violation = cut.lower - dot(cut.entries, master);
      if (!duals->feasible && violation > tolerance::kFeasibility) return {std::move(cut), point, kInfinity};
      if (!duals->feasible || violation <= best.violation) break;
      best = {std::move(cut), point, violation};
      if (stays) break;
    }
    return best;
  }

  long work() const { return lp_->work() + set_->work(); }

 private:
  /// The cost, or else the infeasibility, is at least constant − Σ weight · (what the row has taken).
  struct Duals {
    bool feasible = true;
    double constant = 0;
    std::vector<double> weights;
  };

  static double factor(const Effect& effect, std::span<const double> master) {
    return effect.value * (effect.column == Effect::kAlone ? 1 : master[effect.column]);
  }

  double weight(const Duals& duals, const Effect& effect) const {
    if (effect.row >= 0) return -duals.weights[effect.row - form_.first_rows];
    return duals.feasible ? 1 : 0;
  }

  std::optional<Duals> duals_at(std::span<const double> master, const Point& point) {
    std::vector<double> taken;
    for (const SparseVector& tender : tenders_) taken.push_back(dot(tender, master));
    for (const Effect& effect : form_.effects) {
      if (effect.row >= 0)
        taken[effect.row - form_.first_rows] += point[effect.uncertain] * factor(effect, master);
    }
    const int columns = lp_->columns();
    for (int i = 0; i < lp_->rows(); ++i) {
      const Row& row = form_.nominal.rows[form_.first_rows + i];
      const Interval sides{row.lower - taken[i], row.upper - taken[i]};
      if (sides != Interval{lp_->lower()[columns + i], lp_->upper()[columns + i]})
        lp_->set_bounds(columns + i, sides.lower, sides.upper);
    }
    const LpStatus status = lp_->solve();
    if (status != LpStatus::Optimal && status != LpStatus::Infeasible) return std::nullopt;
    const bool feasible = status == LpStatus::Optimal;
    const std::span<const double> all = feasible ? lp_->reduced_costs() : lp_->ray();
    Duals duals{feasible, 0, {all.begin() + columns, all.end()}};
    if (feasible) {
      duals.constant = lp_->objective();
    } else {
      for (const auto& [variable, value] : sparse(all))
        duals.constant += value * (value > 0 ? lp_->lower() : lp_->upper())[variable];
    }
    duals.constant += dot(duals.weights, taken);
    if (!std::isfinite(duals.constant)) return std::nullopt;
    return duals;
  }

  /// Empty where the relaxation of the set ends at no point of it.
  Point worst_by(const Duals& duals, std::span<const double> master) {
    std::vector<double> rates(form_.set.columns.size());
    for (const Effect& effect : form_.effects)
      rates[effect.uncertain] += weight(duals, effect) * factor(effect, master);
    for (int k = 0; k < set_->columns(); ++k) set_->set_cost(k, -rates[k]);
    const LpStatus status = set_->solve();
    if (status != LpStatus::Optimal) return {};
    Point point(set_->values().begin(), set_->values().begin() + set_->columns());
    for (int k = 0; k < set_->columns(); ++k)
      point[k] = form_.set.columns[k].integer ? std::rint(point[k]) : point[k];
    return form_.set.admits(point) ? point : Point();
  }

  Row cut_at(const Duals& duals, const Point& point) const {
    std::vector<double> form(form_.first_columns + 1);
    form.back() = duals.feasible ? 1 : 0;
    double side = duals.constant;
    for (std::size_t i = 0; i < tenders_.size(); ++i) {
      for (const auto& [column, value] : tenders_[i]) form[column] += duals.weights[i] * value;
    }
    for (const Effect& effect : form_.effects) {
      const double gain = weight(duals, effect) * effect.value * point[effect.uncertain];
      if (effect.column == Effect::kAlone) {
        side += gain;
      } else {
        form[effect.column] -= gain;
      }
    }
    return {sparse(form), side};
  }

  const Form& form_;
  std::vector<SparseVector> tenders_;  ///< By second-stage row: its entries in the first stage.
  std::unique_ptr<Lp> set_;
  std::unique_ptr<Lp> lp_;
};

class WorstCaseHandler final : public Handler {
 public:
  explicit WorstCaseHandler(const Search& search)
      : search_(search), form_(search.form), cuts_(form_, search.stop), points_{form_.some_point} {}

  /// A first cut gives the bearer a floor. Nothing where there is no such cut.
  std::optional<Milp> master() {
    Milp master = first_stage_;
    Point decision = farthest_point(master, std::vector<double>(master.columns.size(), 1), search_.stop);
    if (decision.empty()) return std::nullopt;
    decision.push_back(0);
    PointCuts::Found first = cuts_.climb(decision, form_.some_point);
    if (!std::isfinite(first.violation)) return std::nullopt;
    double floor = first.cut.lower;
    for (const auto& [column, value] : std::span(first.cut.entries).first(first.cut.entries.size() - 1))
      floor -= value * (value > 0 ? master.columns[column].upper : master.columns[column].lower);
    master.add_column({floor, kInfinity, 1});
    return master;
  }

  double cutoff() const override { return search_.incumbent.cutoff(); }
  long extra_work() const override { return cuts_.work(); }

  Verdict separate(Node& node) override {
    constexpr int kRoundsAtRoot = 200;
    constexpr double kLeastShare = tolerance::kSmallShare;
    constexpr int kNodesPerCut = 4;
    improve_incumbent();
    ++fractions_;
    if (node.depth() == 0 ? node.round() < kRoundsAtRoot : fractions_ % kNodesPerCut == 0)
      cut_from_known_points(node, kLeastShare * std::abs(node.bound()), kPointsAtFractions);
    return Verdict::Continue;
  }

  Verdict enforce(Node& node) override {
    const Point decision(node.point().begin(), node.point().end() - 1);
    const double room = slack(node.bound(), tolerance::kCutViolation);
    // The adversary is asked only about a decision that no known point refutes.
    const double enough = cutoff() - form_.first_stage_cost(decision);
    const bool was_cut = std::exchange(last_cut_off_, decision) == decision;
    if (!was_cut) {
      const double cost = cut_from_known_points(node, room, points_.size());
      if (cost >= enough && cost > node.point().back() + room) return Verdict::Continue;
    }
    const Attack attack = try_decision(decision, enough);
    const bool is_decided =
        attack.outcome == Outcome::Optimal || attack.outcome == Outcome::Infeasible || attack.cost > enough;
    if (!is_decided) return Verdict::Unresolved;
    if (node.bound() >= cutoff()) return Verdict::Close;
    PointCuts::Found found = cuts_.climb(node.point(), attack.point);
    remember(attack.point);
    if (found.violation > room && !was_cut) {
      node.add_cut(std::move(found.cut), Scope::Global);
      return Verdict::Continue;
    }
    std::vector<int> columns(form_.first_columns);
    std::iota(columns.begin(), columns.end(), 0);
    const bool branched = node.branch_to_fix(columns);
    return branched ? Verdict::Continue : Verdict::Close;
  }

  Attack try_decision(const Point& decision, double enough) {
    Attack attack = find_worst_case(form_, decision, {points_.front()}, {.enough = enough}, search_.stop);
    search_.progress.count_subproblems(attack.solves, 0);
    if (attack.outcome == Outcome::Optimal)
      search_.incumbent.offer(form_.solution(decision, attack.point, attack.reply, attack.cost));
    return attack;
  }

 private:
  static constexpr std::size_t kPointsAtFractions = 2;
  static constexpr std::size_t kMostPoints = 4;

  void remember(const Point& point) {
    std::erase(points_, point);
    points_.insert(points_.begin(), point);
    if (points_.size() > kMostPoints) points_.pop_back();
  }

  /// Tries the best decision with one column raised and another lowered. A column past the last stands for
  /// none.
  void try_neighbour(int raised, int lowered) {
    Point master = search_.incumbent.solution()->leader;
    master.push_back(0);
    ++master[raised];
    --master[lowered];
    master.back() = 0;
    const Point decision(master.begin(), master.end() - 1);
    if (raised == lowered || !first_stage_.admits(decision)) return;
    const double enough = cutoff() - form_.first_stage_cost(decision);
    const double known_cost = cuts_.climb(master, points_.front()).violation;
    if (known_cost < enough) try_decision(decision, enough);
  }

  /// The relaxation is weak, so the tree alone is slow to find good decisions.
  void improve_incumbent() {
    constexpr int kMostColumns = 100;
    if (form_.first_columns > kMostColumns || search_.incumbent.value() >= improved_from_) return;
    improved_from_ = search_.incumbent.value();
    for (int raised = form_.first_columns; raised >= 0; --raised) {
      for (int lowered = form_.first_columns; lowered >= 0 && !search_.stop.requested(); --lowered)
        try_neighbour(raised, lowered);
    }
  }

  /// Adds the deepest cut, if it is violated by more than `room`. Returns the cost that it shows.
  double cut_from_known_points(Node& node, double room, std::size_t tries) {
    PointCuts::Found best;
    for (std::size_t k = 0; k < std::min(tries, points_.size()); ++k) {
      PointCuts::Found found = cuts_.climb(node.point(), points_[k]);
      if (found.violation > best.violation) best = std::move(found);
      if (node.bound() + best.violation >= cutoff()) break;
    }
    if (best.violation > room) {
      remember(best.point);
      node.add_cut(std::move(best.cut), Scope::Global);
    }
    return node.point().back() + best.violation;
  }

  const Search& search_;
  const Form& form_;
  const Milp first_stage_ = search_.problem.first_stage();
  PointCuts cuts_;
  std::vector<Point> points_;  ///< The latest that gave a cut comes first.
  Point last_cut_off_;
  long fractions_ = 0;
  double improved_from_ = kInfinity;
};

}  // namespace

bool admits_cut_tree(const Form& form) {
  const std::span<const Column> columns = form.nominal.columns;
  const auto is_countable = [](const Column& column) {
    return column.integer && std::isfinite(column.upper - column.lower);
  };
  const auto prices_reply = [&](const Effect& effect) { return effect.column >= form.first_columns; };
  return !form.is_static() && std::ranges::all_of(columns.first(form.first_columns), is_countable) &&
         std::ranges::none_of(columns.subspan(form.first_columns), &Column::integer) &&
         std::ranges::none_of(form.effects, prices_reply);
}

std::optional<Result> search_cut_tree(const Search& search) {
  const OwnReplicas replicas(search);
  WorstCaseHandler handler(search);
  const std::optional<Milp> master = handler.master();
  if (!master) return std::nullopt;
  Tree tree(*master, {.node_limit = search.options.node_limit, .progress = &search.progress}, search.stop);
  const SearchResult found = replicas.search(
      tree, handler, [&](const Point& decision) { handler.try_decision(decision, kInfinity); });
  if (found.termination == Termination::Failed || found.termination == Termination::Unbounded)
    return std::nullopt;
  const double bound =
      found.termination == Termination::Complete ? std::max(found.bound, handler.cutoff()) : found.bound;
  search.progress.report(std::min(bound, search.incumbent.value()), found.nodes, found.cuts);
  return search.result(bound, Status::NodeLimit);
}

}  // namespace twostage::robust
