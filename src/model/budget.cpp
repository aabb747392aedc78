#include "model/budget.h"

#include <algorithm>

namespace twostage {
namespace {

constexpr double kPauseGrowth = 1.3;
constexpr double kPauseRecovery = 2;
constexpr double kShortestPause = 0.3;  ///< Below one turn, so that a few failures cost none.
constexpr double kLongestPause = 64;

}  // namespace

Budget::Budget(const Policy& policy) : policy_(policy), pause_(kShortestPause) {}

Budget::Budget(const Technique& technique, const Policy& policy) : Budget(policy) {
  technique_ = &technique;
}

bool Budget::due() {
  ++waited_;
  if (policy_.backs_off && waited_ < pause_) return false;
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
  if (technique_ != nullptr) technique_->record(paid, work);
  return paid;
}

}  // namespace twostage
