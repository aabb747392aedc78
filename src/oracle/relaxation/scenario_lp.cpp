#include "oracle/relaxation/scenario_lp.h"

#include "oracle/cuts/rounding_cuts.h"
#include "oracle/reply_check.h"

namespace twostage {
namespace {

std::optional<assignment::Form> assignment_form(const StageData& stage, const Structure& structure) {
  if (structure.random_recourse || structure.random_costs || structure.random_bounds) return {};
  // Its prices for closed resources make good cuts only once these are lifted over switches.
  const auto is_switch = [](const StageRow& row) { return row.leader.size() <= 1; };
  if (!structure.binary_linking || !std::all_of(stage.rows.begin(), stage.rows.end(), is_switch)) return {};
  std::optional<assignment::Form> form = assignment::recognise(follower_part(stage));
  if (!form || form->budget_row != assignment::kNone) return {};
  for (const assignment::Item& item : form->items) {
    for (const Entry& row : item.rows) {
      if (!stage.rows[row.index].leader.empty()) return {};
    }
  }
  return form;
}

std::vector<char> which_sides_are_finite(std::span<const StageRow> rows) {
  std::vector<char> sides(rows.size());
  for (std::size_t i = 0; i < rows.size(); ++i)
    sides[i] =
        static_cast<char>((std::isfinite(rows[i].lower) ? 1 : 0) + (std::isfinite(rows[i].upper) ? 2 : 0));
  return sides;
}

/// Only the sides of the rows depend on the decision, so the duals stay feasible as it moves.
Affine l_shaped_cut(const StageData& stage, const DualSolution& solution, std::span<const double> leader) {
  Affine cut{0, std::vector<double>(leader.size())};
  const auto duals = solution.reduced_costs.subspan(stage.columns.size());
  for (std::size_t i = 0; i < stage.rows.size(); ++i) {
    if (duals[i] == 0) continue;
    for (const auto& [j, value] : stage.rows[i].leader) cut.slope[j] -= duals[i] * value;
  }
  cut.constant = solution.objective - cut.at(leader);
  return cut;
}

}  // namespace

bool has_assignment_form(const Problem& problem, const Structure& structure) {
  const Stage stage(problem);
  return assignment_form({stage.columns(), stage.all_rows()}, structure).has_value();
}

ScenarioLp::ScenarioLp(const Stage& stage, const OracleSetting& setting) : stage_(stage), setting_(setting) {
  follow_stage();
  if (std::optional<assignment::Form> form = assignment_form(data(), setting.structure)) {
    assignment_.emplace(std::move(*form));
    assignment_milp_ = follower_part(data());
  }
}

StageData ScenarioLp::data() const {
  return {columns_, rows_with_cuts_.empty() ? stage_.all_rows() : rows_with_cuts_};
}

void ScenarioLp::drop_simplex() {
  if (!simplex_) return;
  if (start_.empty()) start_ = simplex_->basis();
  work_ += simplex_->work();
  simplex_.reset();
}

void ScenarioLp::follow_stage() {
  if (scenario_ == stage_.scenario()) return;
  scenario_ = stage_.scenario();
  const Structure& structure = setting_.structure;
  const bool random_columns = structure.random_costs || structure.random_bounds;
  if (!analysis_ || random_columns) {
    const std::span<const Fixing> fixings = setting_.scenario_data->fixings();
    columns_ = stage_.columns();
    for (std::size_t j = 0; j < columns_.size(); ++j) columns_[j] = with_fixing(columns_[j], fixings[j]);
  }
  bounds_.reset();
  std::vector<char> sides = which_sides_are_finite(stage_.all_rows());
  if (analysis_ && !structure.random_recourse && sides == finite_sides_) return;
  finite_sides_ = std::move(sides);
  if (analysis_ && analysis_->least_element) work_ += analysis_->least_element->work();
  analysis_.emplace(Analysis{ImpliedBounds(data()), SwitchLifter(data(), setting_.problem),
                             LeastElement::recognise(data())});
  drop_simplex();
}

const Box& ScenarioLp::bounds() {
  if (!bounds_) bounds_ = analysis_->implied_bounds.find(data());
  return *bounds_;
}

bool ScenarioLp::price_assignment(std::span<const double> leader) {
  const std::span<const StageRow> rows = stage_.all_rows();
  for (std::size_t i = 0; i < rows.size(); ++i) {
    const double used = dot(rows[i].leader, leader);
    assignment_milp_.rows[i].lower = rows[i].lower - used;
    assignment_milp_.rows[i].upper = rows[i].upper - used;
  }
  return assignment_->solve(assignment_milp_);
}

SubproblemResult ScenarioLp::cut_from(const DualSolution& solution, std::span<const double> leader,
                                      Outcome outcome, bool lift) {
  SubproblemResult result{outcome, kInfinity, l_shaped_cut(data(), solution, leader)};
  if (lift && !analysis_->lifter.empty())
    analysis_->lifter.lift(data(), bounds(), solution, leader, result.cut);
  if (outcome == Outcome::Optimal) result.bound = result.cut.at(leader);
  return result;
}

LpStatus ScenarioLp::solve_lp(std::span<const double> leader, std::span<const Entry> ceilings) {
  if (!simplex_) simplex_.emplace(data(), setting_.stop);
  if (!start_.empty()) simplex_->set_basis(std::exchange(start_, {}));
  return simplex_->solve(data(), leader, ceilings);
}

/// With `ceilings` the LP is a restriction, and the result stands only if lifting proves as much without
/// them.
SubproblemResult ScenarioLp::solve_by_simplex(std::span<const double> leader,
                                              std::span<const Entry> ceilings) {
  const LpStatus status = solve_lp(leader, ceilings);
  if (status == LpStatus::Unbounded) return {Outcome::Unbounded};
  if (status != LpStatus::Optimal && status != LpStatus::Infeasible) return {};
  const DualSolution solution = simplex_->dual_solution();
  const bool feasible = status == LpStatus::Optimal;
  SubproblemResult result =
      cut_from(solution, leader, feasible ? Outcome::Optimal : Outcome::Infeasible, true);
  const double needed = feasible ? solution.objective - slack(solution.objective) : solution.objective / 2;
  if (!ceilings.empty() && !(result.cut.at(leader) >= needed)) return {};
  if (!feasible) normalise_feasibility_cut(result.cut);
  return result;
}

SubproblemResult ScenarioLp::cut_at(std::span<const double> leader, const LpTechniques& techniques) {
  follow_stage();
  auto& [implied_bounds, lifter, least_element] = *analysis_;
  lifter.clear_ceilings();
  if (rows_with_cuts_.empty()) {
    const bool priced = assignment_ && price_assignment(leader);
    if (priced) {
      const DualSolution prices{assignment_->objective(), assignment_->reduced_costs(),
                                assignment_->values()};
      return cut_from(prices, leader, Outcome::Optimal, true);
    }
    const bool solved = techniques.least_element && least_element && least_element->solve(data(), leader);
    if (solved) {
      kLeastElement.record();
      return cut_from(least_element->dual_solution(), leader, Outcome::Optimal, false);
    }
  }
  if (techniques.perspective_bounds && !lifter.empty()) {
    const SparseVector& ceilings = lifter.find_ceilings(data(), bounds(), leader);
    SubproblemResult result = solve_by_simplex(leader, ceilings);
    if (!ceilings.empty()) kPerspectiveBounds.record(result.outcome != Outcome::Unknown);
    if (result.outcome != Outcome::Unknown || ceilings.empty()) return result;
    lifter.clear_ceilings();
  }
  return solve_by_simplex(leader, {});
}

SubproblemResult ScenarioLp::reply_at(std::span<const double> leader, const LpTechniques& techniques) {
  std::optional<Reply> reply = techniques.least_element ? least_reply(leader) : std::nullopt;
  if (!reply) {
    follow_stage();
    const LpStatus status = solve_lp(leader, {});
    if (status != LpStatus::Optimal) return {};
    reply = Reply{{simplex_->point().begin(), simplex_->point().end()}};
  }
  return {.outcome = Outcome::Optimal, .replies = {std::move(*reply)}};
}

std::optional<Reply> ScenarioLp::least_reply(std::span<const double> leader) {
  follow_stage();
  std::optional<LeastElement>& least_element = analysis_->least_element;
  const bool solved = least_element && least_element->solve(data(), leader);
  if (!solved) return {};
  const std::span<const double> point = least_element->dual_solution().values;
  Reply reply{{point.begin(), point.end()}};
  price(stage_, reply);
  return reply;
}

bool ScenarioLp::add_rounding_cuts(std::span<const double> leader) {
  if (!simplex_) return false;
  RoundingCuts found = rounding_cuts(setting_.problem, data(), bounds(), *simplex_, leader, setting_.stop);
  work_ += found.work;
  if (found.rows.empty()) return false;
  const std::span<const StageRow> rows = data().rows;
  const Basis basis = simplex_->basis();
  const std::span<const double> duals = simplex_->dual_solution().reduced_costs;
  std::vector<StageRow> kept;
  start_.assign(basis.begin(), basis.begin() + std::ssize(columns_));
  for (std::size_t i = 0, v = columns_.size(); i < rows.size(); ++i, ++v) {
    const bool is_slack_cut = i >= stage_.all_rows().size() && basis[v] == Position::Basic && duals[v] == 0;
    if (is_slack_cut) continue;
    kept.push_back(rows[i]);
    start_.push_back(basis[v]);
  }
  std::move(found.rows.begin(), found.rows.end(), std::back_inserter(kept));
  rows_with_cuts_ = std::move(kept);
  drop_simplex();
  return true;
}

long ScenarioLp::work() const {
  const std::optional<LeastElement>& least_element = analysis_->least_element;
  return work_ + (simplex_ ? simplex_->work() : 0) + (assignment_ ? assignment_->work() : 0) +
         (least_element ? least_element->work() : 0);
}

}  // namespace twostage
