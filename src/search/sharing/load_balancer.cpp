#include "search/sharing/load_balancer.h"

#include <numeric>
#include <utility>

#include "model/packer.h"
#include "search/progress.h"
#include "util/hash.h"
#include "util/log.h"

namespace twostage::sharing {
namespace {

/// The rounds by which a replica may be ahead of the slowest.
constexpr long kLag = 8;

constexpr long kNever = std::numeric_limits<int>::min();

Termination graver(Termination a, Termination b) {
  using enum Termination;
  constexpr std::array kOrder{Complete, Failed, NodeLimit, Stopped, Unbounded};
  return std::ranges::find(kOrder, a) < std::ranges::find(kOrder, b) ? b : a;
}

}  // namespace

struct LoadBalancer::Report {
  std::uint64_t fingerprint = 0;
  Load load;
  double value = kInfinity;
  Bytes incumbent;  ///< Empty unless it is news.
  Bytes lessons;
  Bytes subtrees;

  static void fields(auto& archive, auto& report) {
    archive(report.fingerprint, report.load, report.value, report.incumbent, report.lessons, report.subtrees);
  }
};

LoadBalancer::LoadBalancer(Replica replica, Subtrees& subtrees, std::uint64_t model, Mode mode)
    : replica_(std::move(replica)),
      group_(*replica_.group),
      subtrees_(subtrees),
      mode_(mode),
      fingerprint_(hash_combine(model, group_.begin_search())),
      loads_(group_.size()),
      served_(group_.size(), kNever) {}

bool LoadBalancer::meet() {
  if (!synchronise()) return false;
  log::detail("The replicas {} after {:.3f} s.", mode_ == Mode::Race ? "begin a race" : "split a search",
              replica_.stop.elapsed());
  deal();
  return true;
}

/// Rounds grow with the search, as its single steps do.
long LoadBalancer::round_work() const {
  constexpr long kShortest = 2'000'000;
  constexpr long kLongest = 50'000'000;
  constexpr long kRoundsInAll = 300;
  if (!replica_.long_rounds) return 1;
  return std::max(std::clamp(work_ / kRoundsInAll, kShortest, kLongest), longest_round_ / (kLag / 2));
}

void LoadBalancer::limit(long nodes, long work) {
  node_limit_ = nodes;
  work_left_ = work;
}

bool LoadBalancer::end_round() {
  work_left_ -= round_work();
  work_ += round_work();
  post(true);
  if (std::ssize(unread_) > kLag && !read()) return false;
  // Old reports only suggest the end, since subtrees may be under way.
  if (!seems_over() && !half_are_idle()) return true;
  if (!synchronise() || !deal()) return false;
  if (result_.termination == Termination::Complete && !cutoffs_agree()) group_.leave();
  return !group_.has_left() && !seems_over();
}

/// Then waiting for one another costs less than the lag does.
bool LoadBalancer::half_are_idle() const {
  return 2 * std::ranges::count(loads_, 0, &Load::subtrees) >= std::ssize(loads_);
}

bool LoadBalancer::seems_over() const {
  return result_.termination != Termination::NodeLimit || result_.nodes >= node_limit_ || work_left_ <= 0;
}

/// Whether this replica's checker has borne out every cutoff that the others have pruned with. Two checkers
/// may differ in the last digits, for which cutoff_below() leaves room.
bool LoadBalancer::cutoffs_agree() const {
  constexpr double kShareOfGap = 0.005;
  const double own = subtrees_.load().cutoff;
  const double room = std::isfinite(own) ? kShareOfGap * (replica_.value() - own) : 0;
  return std::ranges::all_of(loads_, [&](const Load& load) { return load.cutoff >= own - room; });
}

/// Afterwards nothing is under way, and every replica knows how all stand.
bool LoadBalancer::synchronise() {
  while (!unread_.empty()) {
    if (!read()) return false;
  }
  bounds_.clear();
  taker_ = -1;
  std::ranges::fill(served_, kNever);
  post(false);
  return read();
}

/// Straight after synchronise(): those that are short of subtrees get some, without the lag.
bool LoadBalancer::deal() {
  if (std::ranges::count(served_, rounds_read_) == 0) return true;
  post(true);
  return read();
}

void LoadBalancer::post(bool gives) {
  Report report{fingerprint_, subtrees_.load(), replica_.value()};
  if (report.value < known_value_ - slack(report.value, tolerance::kRoundoff)) {
    known_value_ = report.value;
    report.incumbent = replica_.incumbent();
  }
  report.lessons = subtrees_.lessons();
  unread_.push_back(report.load);
  const int taker = gives ? std::exchange(taker_, -1) : -1;
  for (int to = 0; to < group_.size(); ++to) {
    if (to == group_.index()) continue;
    report.subtrees = to == taker ? subtrees_.give() : Bytes();
    group_.send(to, messages::Packer()(report).bytes());
  }
}

bool LoadBalancer::read() {
  constexpr long kRoundsRemembered = 32;
  longest_round_ -= longest_round_ / kRoundsRemembered;
  note(group_.index(), unread_.front());
  unread_.pop_front();
  for (int from = 0; from < group_.size(); ++from) {
    if (from == group_.index()) continue;
    std::optional<Bytes> bytes = group_.receive(from);
    if (!bytes) return false;
    auto report = messages::Unpacker(std::move(*bytes)).next<Report>();
    if (report.fingerprint != fingerprint_) {
      group_.leave();
      return false;
    }
    note(from, report.load);
    if (!report.incumbent.empty() && report.value < replica_.value()) {
      replica_.offer(std::move(report.incumbent));
      known_value_ = std::min(known_value_, report.value);
    }
    if (!report.lessons.empty()) subtrees_.learn(report.lessons);
    if (!report.subtrees.empty()) subtrees_.take(std::move(report.subtrees));
  }
  ++rounds_read_;
  sum_up();
  if (mode_ == Mode::Split) choose_taker();
  return true;
}

void LoadBalancer::note(int replica, const Load& load) {
  if (rounds_read_ > 0) longest_round_ = std::max(longest_round_, load.work - loads_[replica].work);
  loads_[replica] = load;
}

void LoadBalancer::sum_up() {
  SearchResult sum{Termination::Complete, kInfinity};
  for (const Load& load : loads_) {
    sum = {graver(sum.termination, load.search.termination), std::min(sum.bound, load.search.bound),
           sum.nodes + load.search.nodes, sum.cuts + load.search.cuts};
  }
  if (mode_ == Mode::Race) {
    for (const Load& load : loads_) sum.bound = std::max(sum.bound, load.search.bound);
    // The first search to end speaks for all, as it would in turns on one thread.
    const auto ended = std::ranges::find_if(
        loads_, [](const Load& load) { return load.search.termination != Termination::NodeLimit; });
    if (ended != loads_.end()) sum.termination = ended->search.termination;
    bounds_.clear();
  }
  // A subtree counts in its giver's report of the round in which it leaves, and in its taker's kLag + 1
  // later.
  bounds_.push_back(sum.bound);
  if (std::ssize(bounds_) > kLag + 1) bounds_.pop_front();
  sum.bound = std::ranges::min(bounds_);
  result_ = sum;
  if (replica_.progress != nullptr) replica_.progress->report(sum.bound, sum.nodes, sum.cuts);
}

/// All replicas come to the same pairs: the richest gives to the poorest, and so on inwards. Where none is
/// short of subtrees, the one with the best bound now and then gives to the one with the worst.
void LoadBalancer::choose_taker() {
  constexpr long kFewSubtrees = 100;
  constexpr long kRoundsBetweenGifts = 2 * kLag + 2;  // by then the taker's report shows the last one
  const bool shortage =
      std::ranges::any_of(loads_, [&](const Load& load) { return load.subtrees < kFewSubtrees; });
  std::vector<int> order(loads_.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](int k) {
    return shortage ? -static_cast<double>(loads_[k].subtrees) : loads_[k].search.bound;
  });
  auto giver = order.begin();
  for (auto taker = order.end() - 1; giver < taker; --taker) {
    const Load& rich = loads_[*giver];
    const Load& poor = loads_[*taker];
    const bool due = shortage ? rich.subtrees > 2 * poor.subtrees : rich.search.bound < poor.search.bound;
    if (!due || rounds_read_ - served_[*taker] < (shortage ? 1 : 2) * kRoundsBetweenGifts) continue;
    served_[*taker] = rounds_read_;
    if (*giver == group_.index()) taker_ = *taker;
    ++giver;
  }
}

}  // namespace twostage::sharing
