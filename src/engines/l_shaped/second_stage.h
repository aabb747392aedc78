#pragma once

#include <deque>

#include "engines/engine.h"
#include "engines/l_shaped/batch.h"
#include "engines/l_shaped/master.h"

namespace twostage::l_shaped {

/// The expected cost of the second stage, batch by batch. How the scenarios are batched does not depend on
/// the number of threads, and so no result does.
class SecondStage {
 public:
  struct Value {
    Outcome outcome = Outcome::Unknown;
    double cost = 0;
    bool exact = false;  ///< Otherwise the cost is a lower bound.
  };

  SecondStage(const Run& run, const Recourse& recourse);

  /// A lower bound, from the batches' parts. It stops early once that is above `ceiling`.
  Value estimate(std::span<const double> state, double ceiling);
  /// Solves every scenario.
  Value evaluate(std::span<const double> state);
  /// Empty where one is not found.
  std::vector<Reply> replies(std::span<const double> state);

  std::vector<Master::Term> terms() const;
  long work() const;
  long part_count() const;

 private:
  Value combine(std::span<const Batch::Value> values) const;
  void for_batches(int first, int count, const std::function<void(int)>& task);

  const Run& run_;
  const Recourse& recourse_;
  std::deque<Batch> batches_;
  int next_batch_ = 0;
  long work_per_batch_ = 0;
  bool warm_ = false;
};

}  // namespace twostage::l_shaped
