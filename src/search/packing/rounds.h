// A search that outlasts its first round goes on in one for each thread of each replica. They work in rounds
// of counted work, and exchange branches and solutions only between those, so that the result repeats.
#pragma once

#include <deque>
#include <utility>

#include "search/milp_solver.h"
#include "search/packing/conflict_graph.h"
#include "search/sharing/gather.h"
#include "util/parallel.h"

namespace twostage::packing {

template <typename Search>
class Rounds {
 public:
  Rounds(const Milp& milp, const ConflictGraph& graph, const MilpLimits& limits, const Stop& stop)
      : milp_(milp), graph_(graph), limits_(limits), stop_(stop), replicas_(limits.workers.replicas) {
    if (replicas_ != nullptr && !replicas_->in_step()) replicas_ = nullptr;
  }

  MilpResult solve(long work_limit) {
    constexpr long kEndless = std::numeric_limits<long>::max() / 2;
    Search& first = searches_.emplace_back(milp_, graph_, limits_, stop_);
    first.branches().push_back(first.root());
    first.advance(width() > 1 ? kRound : kEndless, work_limit);
    Standing standing = collect();
    if (standing.open()) begin_sharing(standing);
    while (standing.open()) {
      deal(std::move(standing.branches));
      const int threads = limits_.workers.threads;
      parallel_for(threads, threads, [&](int k) { searches_[k].advance(kRound, work_limit / width()); });
      standing = collect();
      if (replicas_ != nullptr) gather(standing);
      for (Search& search : searches_) search.learn(standing.best);
    }
    work_ = standing.work;
    if (replicas_ != nullptr && task_ != 0) replicas_->count_divided_work(work_);
    return first.result(!standing.cut_short);
  }

  long work() const { return work_; }

 private:
  using Branch = typename Search::Branch;
  static constexpr long kRound = 1'000'000;

  /// Of some of the searches, between two rounds.
  struct Standing {
    std::vector<Branch> branches;
    MilpResult best;
    long work = 0;
    bool cut_short = false;

    bool open() const { return !cut_short && !branches.empty(); }
    void add(Standing other) {
      std::ranges::move(other.branches, std::back_inserter(branches));
      if (other.best.value < best.value) best = std::move(other.best);
      work += other.work;
      cut_short = cut_short || other.cut_short;
    }
    static void fields(auto& archive, auto& self) {
      archive(self.branches, self.best.value, self.best.point, self.work, self.cut_short);
    }
  };

  int width() const { return limits_.workers.threads * (replicas_ != nullptr ? replicas_->size() : 1); }

  Standing collect() {
    Standing all;
    for (Search& search : searches_)
      all.add(
          {std::exchange(search.branches(), {}), search.result(false), search.work(), search.cut_short()});
    return all;
  }

  /// The replicas deal out the same branches only if their first rounds have ended alike, so that is part of
  /// the task.
  void begin_sharing(const Standing& standing) {
    while (std::ssize(searches_) < limits_.workers.threads)
      searches_.emplace_back(milp_, graph_, limits_, stop_).learn(standing.best);
    if (replicas_ == nullptr) return;
    task_ = messages::hash_of(messages::Packer()(hash_of(milp_), limits_.cutoff, standing).bytes());
  }

  /// Each search gets deep branches and shallow ones.
  void deal(std::vector<Branch> branches) {
    std::ranges::stable_sort(branches, {}, [](const Branch& branch) { return branch.places.size(); });
    const int first = replicas_ != nullptr ? replicas_->index() * limits_.workers.threads : 0;
    for (int k = 0; k < std::ssize(branches); ++k) {
      const int own = k % width() - first;
      if (own >= 0 && own < std::ssize(searches_))
        searches_[own].branches().push_back(std::move(branches[k]));
    }
  }

  /// Where the replicas have parted, their branches are lost, and this one begins again alone.
  void gather(Standing& standing) {
    std::optional<std::vector<Standing>> parts = sharing::gather(*replicas_, task_, standing);
    if (!parts) {
      replicas_ = nullptr;
      standing.branches = {searches_.front().root()};
      return;
    }
    standing = {};
    for (Standing& part : *parts) standing.add(std::move(part));
  }

  const Milp& milp_;
  const ConflictGraph& graph_;
  const MilpLimits& limits_;
  const Stop& stop_;
  Communicator* replicas_;
  std::deque<Search> searches_;
  std::uint64_t task_ = 0;
  long work_ = 0;
};

}  // namespace twostage::packing
