#include "solve/robust/cost_game.h"

#include "backend/lp.h"
#include "search/milp_solver.h"

namespace twostage::robust {
namespace {

/// The directions in which a point of `milp` can run off, cut short at 1.
Milp recession_cone(Milp milp) {
  for (Column& column : milp.columns)
    column = {std::isinf(column.lower) ? -1.0 : 0.0, std::isinf(column.upper) ? 1.0 : 0.0, column.cost,
              false};
  for (Row& row : milp.rows)
    row = {row.entries, std::isinf(row.lower) ? row.lower : 0, std::isinf(row.upper) ? row.upper : 0};
  return milp;
}

class GamePlayer {
 public:
  GamePlayer(const CostGame& game, GameLimits limits, const Stop& stop)
      : game_(game),
        limits_(std::move(limits)),
        stop_(stop),
        priced_(game.choices),
        master_(game.set),
        worth_(game.set.column_count()) {
    master_.add_column({-kInfinity, kInfinity, -1});
    for (Point& choice : limits_.known_choices) add_choice(std::move(choice));
  }

  GameResult play() {
    Point query =
        limits_.first_point.empty() ? farthest_point(game_.set, game_.gains, stop_) : limits_.first_point;
    std::optional<Point> last_optimum;
    while (!query.empty()) {
      const std::size_t rows = master_.rows.size();
      const Outcome answer = ask(query, last_optimum);
      if (answer != Outcome::Optimal) return end(answer);
      if (result_.value >= limits_.cutoff) return end(Outcome::Cutoff);
      if (is_one_point() && !result_.point.empty()) return end(Outcome::Optimal);
      const bool stalled = last_optimum && master_.rows.size() == rows;
      if (stalled && is_optimum_) return end(Outcome::Optimal);
      if (!stalled) {
        const Outcome outcome = solve_master(last_optimum.emplace());
        if (outcome != Outcome::Optimal)
          return end(outcome == Outcome::Infeasible ? Outcome::Unbounded : Outcome::Unknown);
      }
      const double ceiling = result_.choices.empty() ? kInfinity : last_optimum->back();
      const double gap = ceiling - result_.value;
      if (gap <= slack(ceiling)) return end(Outcome::Optimal);
      if (limits_.rough && std::isfinite(limits_.cutoff) && gap <= kRoughShare * (limits_.cutoff - ceiling))
        return end(Outcome::Unknown);
      query = next_query(*last_optimum, stalled);
    }
    return end(Outcome::Unknown);
  }

 private:
  static constexpr double kRoughShare = 0.3;

  GameResult end(Outcome outcome) {
    result_.outcome = outcome;
    result_.weights.resize(result_.choices.size());
    return std::move(result_);
  }

  bool is_one_point() const {
    return game_.set.rows.empty() && std::ranges::all_of(game_.set.columns, [](const Column& column) {
             return column.lower == column.upper;
           });
  }
  bool is_continuous() const { return std::ranges::none_of(game_.set.columns, &Column::integer); }

  /// The master's optimum swings from corner to corner, so the next point lies halfway to the worst one so
  /// far.
  Point next_query(const Point& optimum, bool stalled) {
    Point query(optimum.begin(), optimum.end() - 1);
    is_optimum_ = stalled || result_.point.empty() || !is_continuous();
    for (std::size_t k = 0; !is_optimum_ && k < query.size(); ++k)
      query[k] = (query[k] + result_.point[k]) / 2;
    move_within(game_.set.columns, query);
    return query;
  }

  /// worth ≤ the cost of a choice at the point; or, for a ray, 0 ≤ its cost.
  Row cut_of(const Point& choice, bool ray) const {
    std::vector<double> rates = ray ? std::vector<double>(game_.gains.size()) : game_.gains;
    for (const auto& [uncertain, column, value] : game_.products) rates[uncertain] += value * choice[column];
    Row cut{sparse(rates), -game_.choices.objective(choice)};
    if (!ray) cut.entries.push_back({worth_, -1});
    return cut;
  }

  void add_cut(const Row& cut) {
    master_.add_row(cut);
    if (lp_) lp_->add_row(cut);
  }

  void add_choice(Point choice) {
    choice_rows_.push_back(master_.row_count());
    add_cut(cut_of(choice, false));
    result_.choices.push_back(std::move(choice));
  }

  /// Finds the best choice at `query`, and adds its cut if that removes the master's `optimum`.
  Outcome ask(const Point& query, const std::optional<Point>& optimum) {
    priced_.columns = game_.choices.columns;
    for (const auto& [uncertain, column, value] : game_.products)
      priced_.columns[column].cost += value * query[uncertain];
    const auto cheaper = [&](const Point& left, const Point& right) {
      return priced_.objective(left) < priced_.objective(right);
    };
    MilpLimits limits;
    if (!result_.choices.empty()) limits.hint = *std::ranges::min_element(result_.choices, cheaper);
    ++result_.solves;
    MilpSolver solver(priced_, stop_);
    MilpResult best = priced_.columns.empty() ? MilpResult{Outcome::Optimal, 0, 0} : solver.solve(limits);
    result_.work += solver.work();
    if (best.outcome == Outcome::Unbounded) {
      const MilpResult ray = solve_milp(recession_cone(priced_), stop_);
      if (ray.outcome != Outcome::Optimal || ray.value >= -tolerance::kEquality) return Outcome::Unknown;
      add_cut(cut_of(ray.point, true));
      return Outcome::Optimal;
    }
    if (best.outcome != Outcome::Optimal) return best.outcome;
    const double value = best.value + dot(game_.gains, query);
    if (value > result_.value)
      std::tie(result_.value, result_.point, result_.choice) = std::tie(value, query, best.point);
    const Row cut = cut_of(best.point, false);
    const bool cuts = !optimum || result_.choices.empty() ||
                      dot(cut.entries, *optimum) < cut.lower - slack(optimum->back());
    if (cuts && std::ranges::count(result_.choices, best.point) == 0) add_choice(std::move(best.point));
    return Outcome::Optimal;
  }

  /// `optimum` gets the point and its worth.
  Outcome solve_master(Point& optimum) {
    if (result_.choices.empty() || !is_continuous()) {
      Milp master = master_;
      if (result_.choices.empty()) master.columns.back() = {0, 0};
      MilpResult best = solve_milp(master, stop_);
      optimum = std::move(best.point);
      return best.outcome;
    }
    if (!lp_) lp_ = make_lp(master_, stop_);
    const LpStatus status = lp_->solve();
    if (status != LpStatus::Optimal)
      return status == LpStatus::Infeasible ? Outcome::Infeasible : Outcome::Unknown;
    optimum.assign(lp_->values().begin(), lp_->values().begin() + lp_->columns());
    result_.weights.clear();
    for (const int row : choice_rows_) result_.weights.push_back(lp_->reduced_costs()[lp_->columns() + row]);
    return Outcome::Optimal;
  }

  const CostGame& game_;
  GameLimits limits_;
  const Stop& stop_;
  Milp priced_;
  Milp master_;
  int worth_;  ///< The master's column for what its point costs.
  std::unique_ptr<Lp> lp_;
  std::vector<int> choice_rows_;
  bool is_optimum_ = false;  ///< Whether the last query was the master's optimum itself.
  GameResult result_;
};

}  // namespace

GameResult play(const CostGame& game, GameLimits limits, const Stop& stop) {
  return GamePlayer(game, std::move(limits), stop).play();
}

}  // namespace twostage::robust
