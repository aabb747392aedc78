// Where the set moves only costs, the adversary's best point against all the decisions of a node bounds that
// node. The best mixture of decisions and replies attains the bound, and the node is split on a first-stage
// column in which the mixture's members differ.
#include <set>

#include "solve/own_replicas.h"
#include "solve/robust/cost_game.h"
#include "solve/robust/searches.h"

namespace twostage::robust {
namespace {

/// The tree only keeps the nodes: each is closed or split before its first LP.
class PriceHandler final : public Handler {
 public:
  explicit PriceHandler(const Search& search)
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

  double cutoff() const override { return search_.incumbent.cutoff(); }
  long extra_work() const override { return work_; }
  Verdict enforce(Node& /*node*/) override { return Verdict::Unresolved; }

  Verdict prepare(Node& node) override {
    std::vector<Column> box = box_between(node.lower(), node.upper());
    GameResult mixture = play_within(box, take_parent(node), {.cutoff = cutoff(), .rough = true});
    if (mixture.outcome == Outcome::Infeasible) return Verdict::Close;
    node.raise_bound(mixture.value);
    Point mean(first_columns_);
    for (std::size_t k = 0; k < mixture.choices.size(); ++k) {
      for (int j = 0; j < first_columns_; ++j) mean[j] += mixture.weights[k] * mixture.choices[k][j];
    }
    Point rounded = mean;
    for (int j = 0; j < first_columns_; ++j)
      rounded[j] = std::clamp(std::rint(mean[j]), box[j].lower, box[j].upper);
    if (node.bound() < cutoff() && !tried_.contains(rounded)) try_decision(rounded, mixture, cutoff());
    if (node.bound() >= cutoff() || is_unbounded_ || search_.stop.requested()) return end_of_node();

    std::optional<Entry> split = split_of(mixture, mean);
    if (!split && mixture.outcome == Outcome::Unknown) {
      // The rough bound may be all that keeps the node open.
      mixture = play_within(box, mixture, {cutoff()});
      node.raise_bound(mixture.value);
      if (node.bound() >= cutoff()) return end_of_node();
    }
    if (!split) split = any_split(box);
    if (!split) {
      const GameResult last = try_decision(rounded, mixture, cutoff());
      node.raise_bound(last.outcome == Outcome::Infeasible ? kInfinity : last.value);
      return end_of_node();
    }
    const auto [j, down_to] = *split;
    std::vector<Child> children{{{{j, -kInfinity, down_to}}}, {{{j, down_to + 1, kInfinity}}}};
    if (rounded[j] > down_to) std::ranges::reverse(children);
    node.branch(std::move(children));
    parents_.push_back({node.depth(), node.bound(), std::move(box), thinned(std::move(mixture))});
    return Verdict::Continue;
  }

  /// Works out the worst case of one decision, unless it proves to cost `limit` or more.
  GameResult try_decision(const Point& decision, const GameResult& near, double limit) {
    tried_.insert(decision);
    GameResult result = play_within(box_between(decision, decision), near, {limit});
    is_unbounded_ |= result.outcome == Outcome::Unbounded;
    if (result.outcome != Outcome::Optimal) return result;
    const Point reply(result.choice.begin() + first_columns_, result.choice.end());
    search_.incumbent.offer(search_.form.solution(decision, result.point, reply,
                                                  result.value - search_.form.first_stage_cost(decision)));
    return result;
  }

 private:
  /// A node whose children are to begin from its game.
  struct Parent {
    int depth = 0;
    double bound = 0;
    std::vector<Column> box;
    GameResult game;
    int children = 2;  ///< That are still to come.
  };

  /// The tree prunes a node whose bound has reached the cutoff, and keeps the bound of any other.
  Verdict end_of_node() const { return is_unbounded_ ? Verdict::Unbounded : Verdict::Unresolved; }

  /// The first stage's columns, with these bounds.
  std::vector<Column> box_between(std::span<const double> lower, std::span<const double> upper) const {
    const std::vector<Column>& columns = search_.form.nominal.columns;
    std::vector<Column> box(columns.begin(), columns.begin() + first_columns_);
    for (int j = 0; j < first_columns_; ++j) {
      box[j].lower = lower[j];
      box[j].upper = upper[j];
    }
    return box;
  }

  /// Empty for the root, and for a node from another replica.
  GameResult take_parent(const Node& node) {
    std::erase_if(parents_,
                  [&](const Parent& parent) { return parent.children == 0 || parent.bound >= cutoff(); });
    const auto parent = std::ranges::find_if(parents_, [&](const Parent& other) {
      return other.depth + 1 == node.depth() && columns_admit(other.box, node.lower());
    });
    if (parent == parents_.end()) return {};
    --parent->children;
    return parent->game;
  }

  GameResult play_within(const std::vector<Column>& box, const GameResult& near, GameLimits limits) {
    std::ranges::copy(box, game_.choices.columns.begin());
    limits.first_point = near.point;
    std::ranges::copy_if(near.choices, std::back_inserter(limits.known_choices),
                         [&](const Point& choice) { return columns_admit(box, choice); });
    GameResult result = play(game_, std::move(limits), search_.stop);
    search_.progress.count_subproblems(result.solves, 0);
    work_ += result.work;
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

  const Search& search_;
  int first_columns_;
  CostGame game_;
  std::vector<Parent> parents_;
  std::set<Point> tried_;
  bool is_unbounded_ = false;
  long work_ = 0;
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
  const OwnReplicas replicas(search);
  PriceHandler handler(search);
  Tree tree(search.problem.first_stage(),
            {.node_limit = search.options.node_limit, .progress = &search.progress}, search.stop);
  const SearchResult found = replicas.search(
      tree, handler, [&](const Point& decision) { handler.try_decision(decision, {}, kInfinity); });
  if (found.termination == Termination::Unbounded) return {Status::Unbounded};
  search.progress.report(std::min(found.bound, search.incumbent.value()), found.nodes, 0);
  return search.result(found.bound,
                       found.termination == Termination::NodeLimit ? Status::NodeLimit : Status::Failed);
}

}  // namespace twostage::robust
