// Where the set moves only costs, the adversary's best point against all the decisions of a node bounds that
// node. The best mixture of decisions and replies attains the bound, and the node is split on a first-stage
// column in which the mixture's members differ.
#include <queue>
#include <set>

#include "solve/robust/cost_game.h"
#include "solve/robust/searches.h"

namespace twostage::robust {
namespace {

class PriceTree {
 public:
  explicit PriceTree(const Search& search)
      : search_(search),
        first_columns_(search.form.first_columns),
        game_{search.form.nominal, search.form.set, Point(search.form.set.columns.size())} {
    for (const auto& [uncertain, row, column, value] : search.form.effects) {
      if (column == Effect::kAlone) {
        game_.gains[uncertain] += value;
      } else {
        game_.products.push_back({uncertain, column, value});
      }
    }
  }

  Result solve() {
    const std::span first = std::span(search_.form.nominal.columns).first(first_columns_);
    open_.push({-kInfinity, {first.begin(), first.end()}});
    while (!open_.empty() && open_.top().bound < search_.incumbent.cutoff() && !is_unbounded_) {
      search_.progress.report(std::min(open_.top().bound, closed_bound_), nodes_, 0);
      if (search_.stop.requested() || nodes_ >= search_.options.node_limit) break;
      const Part part = open_.top();
      open_.pop();
      explore(part);
    }
    if (is_unbounded_) return {Status::Unbounded};
    const double bound =
        std::min({open_.empty() ? kInfinity : open_.top().bound, closed_bound_, search_.incumbent.value()});
    search_.progress.report(bound, nodes_, 0);
    return search_.result(bound, nodes_ >= search_.options.node_limit ? Status::NodeLimit : Status::Failed);
  }

 private:
  struct Part {
    double bound;
    std::vector<Column> columns;  ///< Of the first stage.
    std::shared_ptr<const GameResult> parent;

    bool operator<(const Part& other) const { return bound > other.bound; }
  };

  GameResult play_within(const std::vector<Column>& columns, const GameResult* parent, bool rough) {
    std::ranges::copy(columns, game_.choices.columns.begin());
    GameLimits limits{search_.incumbent.cutoff(), rough};
    if (parent != nullptr) {
      limits.first_point = parent->point;
      std::ranges::copy_if(parent->choices, std::back_inserter(limits.known_choices),
                           [&](const Point& choice) { return columns_admit(columns, choice); });
    }
    GameResult result = play(game_, std::move(limits), search_.stop);
    search_.progress.count_subproblems(result.solves, 0);
    return result;
  }

  /// Works out the worst case of one decision, unless it proves to be no better than the incumbent.
  GameResult try_decision(const Point& decision, const GameResult& near) {
    std::vector<Column> fixed(search_.form.nominal.columns.begin(),
                              search_.form.nominal.columns.begin() + first_columns_);
    for (int j = 0; j < first_columns_; ++j) fixed[j].lower = fixed[j].upper = decision[j];
    tried_.insert(decision);
    GameResult result = play_within(fixed, &near, false);
    is_unbounded_ |= result.outcome == Outcome::Unbounded;
    if (result.outcome != Outcome::Optimal) return result;
    const Point reply(result.choice.begin() + first_columns_, result.choice.end());
    search_.incumbent.offer(search_.form.solution(decision, result.point, reply,
                                                  result.value - search_.form.first_stage_cost(decision)));
    return result;
  }

  /// The column in which the mixture's members differ most, weighted by its cost, and the value to split it
  /// at.
  std::optional<Entry> split_of(const GameResult& mixture, const Point& mean) const {
    std::optional<Entry> split;
    double most = 0;
    for (int j = 0; j < first_columns_; ++j) {
      double spread = 0;
      double highest = -kInfinity;
      for (std::size_t k = 0; k < mixture.choices.size(); ++k) {
        if (mixture.weights[k] <= tolerance::kEquality) continue;
        spread += mixture.weights[k] * std::abs(mixture.choices[k][j] - mean[j]);
        highest = std::max(highest, mixture.choices[k][j]);
      }
      const double score = spread * (1 + std::abs(game_.choices.columns[j].cost));
      if (spread <= tolerance::kIntegrality || score <= most) continue;
      most = score;
      split = {j, std::min(std::floor(mean[j]), highest - 1)};
    }
    return split;
  }

  static std::optional<Entry> any_split(const std::vector<Column>& columns) {
    const auto free = std::ranges::find_if(
        columns, [](const Column& column) { return std::ceil(column.lower) < std::floor(column.upper); });
    if (free == columns.end()) return std::nullopt;
    return Entry{static_cast<int>(free - columns.begin()),
                 std::floor((std::ceil(free->lower) + std::floor(free->upper)) / 2)};
  }

  void explore(const Part& part) {
    ++nodes_;
    GameResult mixture = play_within(part.columns, part.parent.get(), true);
    if (mixture.outcome == Outcome::Infeasible) return;
    const double bound = std::max(part.bound, mixture.value);
    Point mean(first_columns_);
    for (std::size_t k = 0; k < mixture.choices.size(); ++k) {
      for (int j = 0; j < first_columns_; ++j) mean[j] += mixture.weights[k] * mixture.choices[k][j];
    }
    Point rounded = mean;
    for (int j = 0; j < first_columns_; ++j)
      rounded[j] =
          std::clamp(std::rint(mean[j]), std::ceil(part.columns[j].lower), std::floor(part.columns[j].upper));
    if (bound < search_.incumbent.cutoff() && !tried_.contains(rounded)) try_decision(rounded, mixture);
    if (bound >= search_.incumbent.cutoff() || search_.stop.requested()) return close(bound);

    std::optional<Entry> split = split_of(mixture, mean);
    if (!split && mixture.outcome == Outcome::Unknown) {
      // The rough bound may be all that keeps the part open.
      mixture = play_within(part.columns, &mixture, false);
      if (mixture.value >= search_.incumbent.cutoff()) return close(mixture.value);
    }
    if (!split) split = any_split(part.columns);
    if (!split) {
      const GameResult last = try_decision(rounded, mixture);
      return close(last.outcome == Outcome::Infeasible ? kInfinity : std::max(bound, last.value));
    }
    const auto parent = std::make_shared<const GameResult>(thinned(std::move(mixture)));
    for (const bool up : {false, true}) {
      Part child{bound, part.columns, parent};
      (up ? child.columns[split->index].lower : child.columns[split->index].upper) =
          split->value + (up ? 1 : 0);
      open_.push(std::move(child));
    }
  }

  /// With only the choices that are in the mixture, and the latest few of the others.
  static GameResult thinned(GameResult result) {
    constexpr std::size_t kLatest = 10;
    std::vector<Point> kept;
    for (std::size_t k = 0; k < result.choices.size(); ++k) {
      if (result.weights[k] > 0 || k + kLatest >= result.choices.size())
        kept.push_back(std::move(result.choices[k]));
    }
    return {.point = std::move(result.point), .choices = std::move(kept)};
  }

  void close(double bound) { closed_bound_ = std::min(closed_bound_, bound); }

  const Search& search_;
  int first_columns_;
  CostGame game_;
  std::priority_queue<Part> open_;
  double closed_bound_ = kInfinity;  ///< The least bound of the parts that were left.
  std::set<Point> tried_;
  bool is_unbounded_ = false;
  long nodes_ = 0;
};

}  // namespace

bool admits_price_tree(const Form& form) {
  const auto is_bounded_integer = [](const Column& column) {
    return column.integer && std::isfinite(column.upper - column.lower);
  };
  const auto moves_reply_cost = [&](const Effect& effect) { return effect.column >= form.first_columns; };
  return std::ranges::none_of(form.set.columns, &Column::integer) &&
         std::ranges::all_of(form.effects, [](const Effect& effect) { return effect.row < 0; }) &&
         std::ranges::any_of(form.effects, moves_reply_cost) &&
         std::ranges::all_of(std::span(form.nominal.columns).first(form.first_columns), is_bounded_integer);
}

Result search_price_tree(const Search& search) {
  return PriceTree(search).solve();
}

}  // namespace twostage::robust
