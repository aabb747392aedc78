#include "search/packing/packing_search.h"

#include <numeric>

#include "search/milp_handler.h"
#include "search/packing/colouring.h"
#include "search/packing/rounds.h"
#include "search/packing/tabu_search.h"
#include "search/special_solvers.h"

namespace twostage::packing {
namespace {

/// The order in which vertices are coloured. Among equal profits, that with the most conflicts among the
/// others goes last, again and again.
std::vector<int> colouring_order(const ConflictGraph& graph) {
  std::vector<int> order(graph.size());
  std::iota(order.begin(), order.end(), 0);
  std::vector<int> degree(graph.size());
  for (const int v : order) {
    for (const ConflictGraph::Word word : graph.conflicts_of(v)) degree[v] += std::popcount(word);
  }
  if (graph.profits.front() != graph.profits[graph.size() / 2] &&
      graph.profits.back() != graph.profits[graph.size() / 2])
    return order;
  for (auto end = order.end(); end != order.begin(); --end) {
    const auto earlier = [&](int a, int b) {
      return std::pair(-graph.profits[a], degree[a]) < std::pair(-graph.profits[b], degree[b]);
    };
    std::iter_swap(std::max_element(order.begin(), end, earlier), end - 1);
    for (auto v = order.begin(); v != end; ++v) degree[*v] -= graph.conflict(*(end - 1), *v) ? 1 : 0;
  }
  return order;
}

template <int kWords>
class PackingSearch {
 public:
  PackingSearch(const Milp& milp, const ConflictGraph& graph, const MilpLimits& limits, const Stop& stop)
      : graph_(graph),
        stop_(stop),
        handler_(milp, limits),
        empty_cost_(milp.objective(graph.empty_point)),
        target_(limits.target),
        step_(common_step(sparse(graph.profits))),
        order_(colouring_order(graph)),
        conflicts_(graph.size()),
        colouring_(conflicts_),
        tabu_(graph) {
    std::vector<int> place(order_.size());
    for (int a = 0; a < graph.size(); ++a) place[order_[a]] = a;
    for (int a = 0; a < graph.size(); ++a) {
      all_.insert(a);
      Set unordered;
      std::ranges::copy(graph.conflicts_of(order_[a]), unordered.words.begin());
      unordered.for_each([&](int b) { conflicts_[a].insert(place[b]); });
    }
    colouring_.work = 2L * graph.size() * graph.size();
    demands_.push_back(demand_of(1, std::vector<double>(graph.side_rows.size())));
    for (std::size_t i = 0; i < graph.side_rows.size(); ++i) {
      std::vector<double> unit(graph.side_rows.size());
      unit[i] = 1;
      demands_.push_back(demand_of(0, unit));
    }
    if (!graph.side_rows.empty()) add_lagrangian_demand();
  }

  /// The sets that hold the vertices at `places`, and any of the `candidates`.
  struct Branch {
    std::vector<int> places;
    FixedBitSet<kWords> candidates;

    static void fields(auto& archive, auto& branch) { archive(branch.places, branch.candidates); }
  };

  Branch root() const { return {{}, all_}; }
  /// The next one is the last.
  std::vector<Branch>& branches() { return branches_; }

  /// Searches its branches, and after `length` more work leaves the rest of them waiting.
  void advance(long length, long work_limit) {
    work_limit_ = work_limit;
    pause_at_ = colouring_.work + length;
    read_incumbent();
    while (!branches_.empty() && colouring_.work < pause_at_ && !cut_short_) {
      const Branch branch = std::move(branches_.back());
      branches_.pop_back();
      for (const int place : branch.places) take(place);
      visit(branch.candidates);
      while (!taken_.empty()) put_back();
      for (; !postponed_.empty(); postponed_.pop_back()) branches_.push_back(std::move(postponed_.back()));
    }
  }

  void learn(const MilpResult& found) {
    if (found.value < handler_.value()) handler_.accept(found.point, found.value);
  }

  MilpResult result(bool complete) const {
    return handler_.result({complete ? Termination::Complete : Termination::NodeLimit,
                            complete ? handler_.cutoff() : -kInfinity});
  }

  bool cut_short() const { return cut_short_; }
  long work() const { return colouring_.work + tabu_work_; }

 private:
  using Set = FixedBitSet<kWords>;

  /// A better solution has Σ weights > on_profit·profit_to_beat_ − allowance.
  struct Demand {
    std::vector<double> weights;
    Set gainers;  ///< The vertices of a positive weight.
    double on_profit = 0;
    double allowance = 0;
    std::vector<double> sums{0};  ///< Of the weights taken, by depth.
  };

  Demand demand_of(double on_profit, const std::vector<double>& multipliers) const {
    Demand demand{.on_profit = on_profit};
    for (const int v : order_) demand.weights.push_back(on_profit * graph_.profits[v]);
    for (std::size_t i = 0; i < multipliers.size(); ++i) {
      demand.allowance += multipliers[i] * graph_.side_rows[i].limit;
      for (int a = 0; a < graph_.size(); ++a)
        demand.weights[a] -= multipliers[i] * graph_.side_rows[i].weights[order_[a]];
    }
    for (int a = 0; a < graph_.size(); ++a) {
      if (demand.weights[a] > 0) demand.gainers.insert(a);
    }
    return demand;
  }

  /// Takes the multipliers, one row at a time, with the least colouring bound on the whole graph.
  void add_lagrangian_demand() {
    const auto size_of = [](const std::vector<double>& values) { return std::sqrt(dot(values, values)); };
    const auto bound_with = [&](const std::vector<double>& multipliers) {
      const Demand demand = demand_of(1, multipliers);
      colouring_.uncoloured(demand.gainers, demand.weights, kInfinity);
      return colouring_.total() + demand.allowance;
    };
    std::vector<double> best(graph_.side_rows.size());
    double least = bound_with(best);
    for (std::size_t i = 0; i < best.size(); ++i) {
      std::vector<double> trial = best;
      for (const double share : {0.1, 0.2, 0.4, 0.7, 1.0, 1.5, 2.5}) {
        trial[i] = share * size_of(graph_.profits) / size_of(graph_.side_rows[i].weights);
        const double bound = bound_with(trial);
        if (bound < least) best = trial;
        least = std::min(least, bound);
      }
    }
    if (size_of(best) > 0) demands_.insert(demands_.begin(), demand_of(1, best));
  }

  void read_incumbent() {
    constexpr double kJustShort = tolerance::kTinyShare;  // of a step, against the round-off of the sums
    profit_to_beat_ = empty_cost_ - handler_.cutoff();
    if (step_ > 0 && std::isfinite(profit_to_beat_))
      profit_to_beat_ = step_ * (std::floor(profit_to_beat_ / step_ + tolerance::kEquality) + 1 - kJustShort);
    cut_short_ = cut_short_ || handler_.value() <= target_;
  }

  void offer(std::span<const int> vertices) {
    handler_.accept(graph_.point_of(vertices), empty_cost_ - graph_.profit_of(vertices));
    read_incumbent();
  }

  /// The tabu search has its turn once the tree has proved not to be tiny, and then a small share.
  void poll() {
    constexpr long kTabuTurn = 200'000;
    constexpr long kTurnsInFull = 10;
    constexpr long kTreePerTabu = 16;
    next_poll_ = colouring_.work + kTabuTurn;
    cut_short_ = cut_short_ || work() >= work_limit_ || stop_.requested();
    if (!graph_.side_rows.empty() || tabu_work_ > kTurnsInFull * kTabuTurn + colouring_.work / kTreePerTabu)
      return;
    tabu_work_ += kTabuTurn;
    if (const auto found = tabu_.walk(kTabuTurn, profit_to_beat_)) offer(*found);
  }

  /// The candidates of which a better solution must take one.
  Set branching_set(const Set& candidates) {
    Set fewest = candidates;
    for (const Demand& demand : demands_) {
      const double room =
          (demand.on_profit > 0 ? profit_to_beat_ : 0) - demand.allowance - demand.sums.back();
      if (room <= 0) continue;
      const Set left =
          colouring_.uncoloured(candidates & demand.gainers, demand.weights, std::nextafter(room, 0));
      if (left.empty()) return left;
      if (left.size() < fewest.size()) fewest = left;
    }
    return fewest;
  }

  bool meets_demands() const {
    return std::all_of(demands_.begin(), demands_.end(), [&](const Demand& demand) {
      return demand.sums.back() + demand.allowance >= (demand.on_profit > 0 ? profit_to_beat_ : 0);
    });
  }

  void take(int place) {
    places_.push_back(place);
    taken_.push_back(order_[place]);
    for (Demand& demand : demands_) demand.sums.push_back(demand.sums.back() + demand.weights[place]);
  }

  void put_back() {
    for (Demand& demand : demands_) demand.sums.pop_back();
    taken_.pop_back();
    places_.pop_back();
  }

  void visit(const Set& candidates) {
    constexpr long kNodeWork = 100;
    if (colouring_.work >= pause_at_) return postponed_.push_back({places_, candidates});
    colouring_.work += kNodeWork;
    if (meets_demands() && graph_.meets_side_rows(taken_)) offer(taken_);
    if (colouring_.work >= next_poll_) poll();
    const Set branching = branching_set(candidates);
    Set allowed = candidates.without(branching);
    branching.for_each([&](int v) {
      if (cut_short_) return;
      take(v);
      visit(allowed.without(conflicts_[v]));
      put_back();
      allowed.insert(v);
    });
  }

  const ConflictGraph& graph_;
  const Stop& stop_;
  MilpHandler handler_;  ///< Keeps the incumbent.
  double empty_cost_;
  double target_;
  double step_;
  std::vector<int> order_;  ///< The graph's vertex at each place of the sets.
  std::vector<Set> conflicts_;
  Set all_;
  Colouring<kWords> colouring_;
  TabuSearch tabu_;
  std::vector<Demand> demands_;
  std::vector<int> taken_;
  std::vector<int> places_;  ///< Of those taken.
  std::vector<Branch> branches_;
  std::vector<Branch> postponed_;  ///< In the order of the search.
  long pause_at_ = 0;
  double profit_to_beat_ = -kInfinity;
  bool cut_short_ = false;
  long work_limit_ = 0;
  long tabu_work_ = 0;
  long next_poll_ = 150'000;
};

template <int kWords>
MilpResult search_with(const Milp& milp, const ConflictGraph& graph, const MilpLimits& limits,
                       long work_limit, const Stop& stop, long& work) {
  Rounds<PackingSearch<kWords>> rounds(milp, graph, limits, stop);
  MilpResult result = rounds.solve(work_limit);
  result.nodes = rounds.work() / kWorkPerLpNode;
  work += rounds.work();
  return result;
}

}  // namespace

MilpResult search(const Milp& milp, const ConflictGraph& graph, const MilpLimits& limits, long work_limit,
                  const Stop& stop, long& work) {
  if (limits.nodes < work_limit / kWorkPerLpNode) work_limit = limits.nodes * kWorkPerLpNode;
  constexpr int kMostWords = ConflictGraph::kMostVertices / ConflictGraph::kBits;
  auto* run = search_with<kMostWords>;
  if (graph.words() <= 8) run = search_with<8>;
  if (graph.words() <= 4) run = search_with<4>;
  if (graph.words() <= 2) run = search_with<2>;
  return run(milp, graph, limits, work_limit, stop, work);
}

}  // namespace twostage::packing
