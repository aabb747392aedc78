#pragma once

#include <deque>

#include "engines/engine.h"
#include "engines/l_shaped/batch.h"
#include "engines/l_shaped/master.h"

namespace twostage::l_shaped {

/// The expected cost of the second stage, batch by batch. How the scenarios are batched does not depend on
/// the number of threads, and so no result does. The batches are dealt to the ranks in turn.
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
  /// On a later rank: works on its batches for the first, until that has no more use for it.
  void serve();

  std::vector<Master::Term> terms() const;
  long work() const;

 private:
  enum class Job { Estimate, Evaluate, FindReplies };
  struct Order {
    Job job = Job::Estimate;
    std::vector<double> state;
    std::vector<int> batches;

    static void fields(auto& archive, auto& order) { archive(order.job, order.state, order.batches); }
  };
  struct Answer {
    Batch::Value value;
    std::vector<std::vector<double>> replies;

    static void fields(auto& archive, auto& answer) { archive(answer.value, answer.replies); }
  };

  Value combine(std::span<const Batch::Value> values) const;
  std::vector<Answer> distribute(Job job, std::span<const double> state, int first, int count);
  std::vector<Answer> work_on(const Order& order);
  long solves() const;

  const Run& run_;
  const Recourse& recourse_;
  std::deque<Batch> batches_;
  int next_batch_ = 0;
  long work_per_batch_ = 0;
  bool warm_ = false;
};

}  // namespace twostage::l_shaped
