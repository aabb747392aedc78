#pragma once

#include "exact/rational.h"
#include "util/stop.h"

namespace twostage::exact {

/// What exact arithmetic may still spend. Its numbers can grow without limit, so every long loop asks.
class Effort {
 public:
  /// `limit` counts as Lp::work().
  explicit Effort(const Stop& stop, long limit = std::numeric_limits<long>::max())
      : stop_(stop), limit_(limit) {}

  void count(long work) { work_ += work; }
  /// Counts `operations` on numbers of about the size of `sample`.
  void count(long operations, const Rational& sample) {
    constexpr long kWorkPerLimb = 120;
    work_ += operations * kWorkPerLimb *
             static_cast<long>(mpz_size(sample.get_num_mpz_t()) + mpz_size(sample.get_den_mpz_t()));
  }

  void lift_limit() { limit_ = std::numeric_limits<long>::max(); }

  long work() const { return work_; }
  long left() const { return limit_ - work_; }
  bool exhausted() const { return work_ > limit_ || stop_.requested(); }
  const Stop& stop() const { return stop_; }

 private:
  const Stop& stop_;
  long limit_;
  long work_ = 0;
};

}  // namespace twostage::exact
