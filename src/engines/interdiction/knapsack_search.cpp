#include "engines/interdiction/knapsack_search.h"

#include <utility>

#include "engines/interdiction/dominance.h"
#include "engines/interdiction/knapsack_dive.h"
#include "engines/interdiction/subset_sum.h"
#include "util/log.h"
#include "util/parallel.h"

namespace twostage::interdiction {
namespace {

constexpr int kFirstReach = 2;  // in weights of the heaviest item
constexpr int kFirstLookahead = 32;
constexpr double kMostMegabytes = 700;
constexpr double kMemoryShare = 0.6;  // of the run's limit
constexpr long kWorkPerByte = 4;      // of building a table
constexpr long kRoundWork = 1 << 20;

enum class Growth { Done, TooShort, Impossible };

/// Deals the branches out anew, so that each dive has deep and shallow ones.
void deal(std::vector<Dive>& dives) {
  std::vector<Branch> all;
  for (Dive& dive : dives) {
    for (Branch& branch : std::exchange(dive.branches(), {})) all.push_back(std::move(branch));
  }
  std::ranges::stable_sort(all, {}, &Branch::item);
  for (std::size_t k = 0; k < all.size(); ++k)
    dives[k % dives.size()].branches().push_back(std::move(all[k]));
}

class KnapsackSearch {
 public:
  KnapsackSearch(Run& run, const KnapsackGame& knapsacks) : run_(run), knapsacks_(knapsacks) {}

  SearchResult solve() {
    const bool started = start();
    if (started) alternate();
    if (bound_ >= limit_) return {Termination::Complete, cost_of(limit_), nodes_};
    const Termination ending =
        nodes_ >= run_.options.node_limit ? Termination::NodeLimit : Termination::Failed;
    return {run_.stop.requested() ? Termination::Stopped : ending, cost_of(bound_), nodes_};
  }

 private:
  double cost_of(int profit) const { return knapsacks_.offset + knapsacks_.unit * profit; }
  double profit_at(double cost) const { return (cost - knapsacks_.offset) / knapsacks_.unit; }

  /// A decision whose survivors all fit leaves the follower their whole profit, and the best blocking at the
  /// rate 0 leaves no more. With that one tried, the tables need only cover the others.
  bool start() {
    std::vector<double> rates = knapsacks_.promising_rates();
    rates.push_back(0);
    Blocking best;
    int least = kHopeless;
    for (const double rate : rates) {
      const auto blocking = knapsacks_.best_at_rate(rate, run_.stop);
      const auto value = blocking ? knapsacks_.value(*blocking, run_.stop) : std::nullopt;
      if (!value) return false;
      if (*value >= least) continue;
      least = *value;
      best = *blocking;
      rate_ = rate;
    }
    return offer(best, least);
  }

  bool offer(const Blocking& blocking, int value) {
    const Checker::Check check = run_.checker.offer(knapsacks_.decision(blocking));
    if (check.outcome != Outcome::Optimal || std::rint(profit_at(check.objective)) != value) return false;
    limit_ = static_cast<int>(std::min<double>(value, std::ceil(profit_at(run_.checker.cutoff()))));
    return true;
  }

  void search_sums() {
    SubsetSumSearch search(knapsacks_, [&] {
      const bool going = !halted();
      if (going) ++nodes_;
      run_.progress.report(cost_of(bound_), nodes_, 0);
      return going;
    });
    bound_ = std::max(bound_, search.root_bound(limit_));
    while (bound_ < limit_ && !halted()) {
      const std::optional<Blocking> better = search.find(limit_);
      const std::optional<int> value = better ? knapsacks_.value(*better, run_.stop) : std::nullopt;
      if (better) broken_ = !value || !offer(*better, *value);
      if (!better && !halted()) bound_ = limit_;
    }
    kSubsetSum.record(bound_ >= limit_);
  }

  void alternate() {
    if (limit_ <= 0) return;
    PrefixBound prefix(knapsacks_, run_.stop);
    const bool ruled_out = prefix.rules_out_overflow(limit_);
    if (ruled_out) bound_ = limit_;
    if (bound_ < limit_ && run_.options.uses(kSubsetSum) && SubsetSumSearch::applies(knapsacks_))
      return search_sums();
    TableSize size{std::max(1, kFirstReach * knapsacks_.heaviest()), kFirstLookahead};
    for (; bound_ < limit_ && !halted();
         size = {2 * size.reach, std::min<int>(std::ssize(knapsacks_.items), 4 * size.lookahead)}) {
      size.reach = std::min(size.reach, knapsacks_.capacity);
      const Growth growth = grow_tables(prefix, size);
      if (growth == Growth::TooShort) continue;
      if (!tables_ || run_.stop.requested()) return;
      const bool last = growth == Growth::Impossible || size.reach == knapsacks_.capacity;
      search(last ? std::numeric_limits<long>::max() : kWorkPerByte * tables_->bytes());
    }
  }

  /// An opening far larger than its endgame shows that the endgame's bound is weak.
  Growth grow_tables(PrefixBound& prefix, TableSize size) {
    constexpr long kOpeningRatio = 3;
    constexpr long kSmallOpening = 1 << 20;
    const double megabytes = std::min(kMostMegabytes, kMemoryShare * run_.stop.megabytes());
    const long windows =
        long{sizeof(int)} * (size.reach + 1) * std::ssize(knapsacks_.items) * run_.options.threads;
    size.bytes = static_cast<long>(megabytes * (1 << 20)) - windows - (tables_ ? tables_->bytes() : 0);
    auto endgame = EndgameTable::build(knapsacks_, prefix, limit_, size, rate_, run_.stop);
    if (!endgame) return Growth::Impossible;
    const long spare = size.bytes - endgame->bytes();
    const long fair = std::max(kSmallOpening, kOpeningRatio * endgame->bytes());
    const long allowed = 2 * fair < spare ? fair : spare;
    auto opening = OpeningTable::build(knapsacks_, prefix, *endgame, limit_, allowed, run_.stop);
    if (!opening) return allowed < spare ? Growth::TooShort : Growth::Impossible;
    log::detail("Tables of reach {}: {} kB for the endgame and {} kB for the opening.", size.reach,
                endgame->bytes() >> 10, opening->bytes() >> 10);
    tables_ = {std::move(*endgame), std::move(*opening)};
    return Growth::Done;
  }

  /// The first round, which mostly is the only one, runs on one thread.
  void search(long work) {
    std::vector<Dive> dives(1, Dive(knapsacks_, *tables_, run_.options.uses(kDominance), run_.stop));
    dives.front().branches().push_back(dives.front().root());
    for (raise_bound(dives); bound_ < limit_ && !halted() && work > 0; raise_bound(dives)) {
      if (dives.front().work() >= kRoundWork && run_.options.threads > 1) {
        while (std::ssize(dives) < run_.options.threads) {
          dives.emplace_back(knapsacks_, *tables_, run_.options.uses(kDominance), run_.stop);
        }
        deal(dives);
      }
      work -= run_round(dives);
    }
  }

  /// Returns the work that it took.
  long run_round(std::vector<Dive>& dives) {
    const int count = static_cast<int>(dives.size());
    const long nodes_left = run_.options.node_limit - nodes_;
    std::vector<Dive::Round> rounds(count);
    parallel_for(count, count, [&](int d) {
      rounds[d] = dives[d].advance(limit_, kRoundWork, nodes_left / count + (d < nodes_left % count ? 1 : 0));
    });
    long work = 0;
    for (const Dive::Round& round : rounds) {
      nodes_ += round.nodes;
      work += round.work;
      broken_ |= round.failed;
      if (round.found && round.found->bound < limit_)
        broken_ |= !offer(round.found->blocking, round.found->bound);
    }
    return work;
  }

  void raise_bound(std::vector<Dive>& dives) {
    if (broken_) return;
    int least = limit_;
    for (Dive& dive : dives) {
      for (const Branch& branch : dive.branches()) least = std::min(least, branch.bound);
    }
    bound_ = std::max(bound_, least);
    run_.progress.report(cost_of(bound_), nodes_, 0);
  }

  bool halted() const { return broken_ || nodes_ >= run_.options.node_limit || run_.stop.requested(); }

  Run& run_;
  const KnapsackGame& knapsacks_;
  double rate_ = 0;        ///< At which the start was found.
  int limit_ = kHopeless;  ///< A decision matters if it leaves the follower less.
  int bound_ = 0;
  std::optional<Tables> tables_;
  long nodes_ = 0;
  bool broken_ = false;  ///< A decision was left without a value.
};

}  // namespace

Obstacle needs_one_zero_sum_scenario(const Task& task) {
  return task.problem.scenario_count() > 1 ? "it has scenarios" : needs_plain_zero_sum(task);
}

SearchResult search_knapsacks(Run& run, const KnapsackGame& knapsacks) {
  return KnapsackSearch(run, knapsacks).solve();
}

}  // namespace twostage::interdiction
