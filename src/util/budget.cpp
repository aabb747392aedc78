#include "util/budget.h"

#include <algorithm>
#include <atomic>
#include <map>
#include <mutex>

#include "util/log.h"

namespace twostage {

struct Budget::Totals {
  std::atomic<long> calls = 0;
  std::atomic<long> successes = 0;
  std::atomic<long> work = 0;
};

namespace {

constexpr double kPauseGrowth = 1.3;
constexpr double kPauseRecovery = 2;
constexpr double kShortestPause = 0.3;  ///< Below one turn, so that a few failures cost none.
constexpr double kLongestPause = 64;

struct Ledger {
  std::mutex mutex;
  std::map<std::string_view, Budget::Totals> techniques;
};

Ledger& ledger() {
  static Ledger instance;
  return instance;
}

}  // namespace

Budget::Budget(std::string_view technique, const Policy& policy) : policy_(policy), pause_(kShortestPause) {
  const std::lock_guard lock(ledger().mutex);
  totals_ = &ledger().techniques[technique];
}

bool Budget::due() {
  if (policy_.backs_off && ++waited_ < pause_) return false;
  waited_ = 0;
  return true;
}

bool Budget::due(long total_work, double expected_work) {
  if (calls_ < policy_.free_calls) return true;
  const double success_rate = static_cast<double>(successes_ + 1) / static_cast<double>(calls_ + 1);
  const double share = policy_.least_share + (policy_.most_share - policy_.least_share) * success_rate;
  return static_cast<double>(work_) + expected_work <= share * static_cast<double>(total_work) && due();
}

bool Budget::record(bool paid, long work) {
  ++calls_;
  successes_ += paid ? 1 : 0;
  work_ += work;
  pause_ = std::clamp(paid ? pause_ / kPauseRecovery : pause_ * kPauseGrowth, kShortestPause, kLongestPause);
  totals_->calls.fetch_add(1, std::memory_order_relaxed);
  totals_->successes.fetch_add(paid ? 1 : 0, std::memory_order_relaxed);
  totals_->work.fetch_add(work, std::memory_order_relaxed);
  return paid;
}

void log_techniques() {
  constexpr double kMillion = 1e6;
  const std::lock_guard lock(ledger().mutex);
  bool first = true;
  for (const auto& [name, totals] : ledger().techniques) {
    if (totals.calls == 0) continue;
    if (first)
      log::detail("{:<32} {:>10} {:>16} {:>10}", "technique", "calls", "work (millions)", "successes");
    first = false;
    log::detail("{:<32} {:>10} {:>16.1f} {:>10}", name, totals.calls.load(),
                static_cast<double>(totals.work) / kMillion, totals.successes.load());
  }
}

}  // namespace twostage
