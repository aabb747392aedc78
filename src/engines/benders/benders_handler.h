#pragma once

#include "engines/benders/l_shaped_handler.h"

namespace twostage::benders {

/// The search proper. Where the LPs no longer cut a point off, it turns to the integer second stage.
class BendersHandler final : public LShapedHandler {
 public:
  BendersHandler(const Run& run, const Master& master, AggregationHierarchy& hierarchy);

  double cutoff() const override { return run_.checker.cutoff(); }
  Verdict separate(Node& node) override;
  Verdict enforce(Node& node) override;
  Verdict unbounded(Node& node) override;

 private:
  Verdict enforce_discrete(Node& node);
  Verdict enforce_convex(Node& node);
  Verdict enforce_by_regions(Node& node);
  Verdict settle_linking(const Node& node);
  bool minimise_relaxation(Node& node);
  Outcome settle(Node& node, Visit& visit);
  bool cut_off_settled(Node& node);
  Verdict offer_and_close(Node& node);
  bool add_estimates(Node& node);
  bool add_lagrangian_cuts(Node& node);

  bool convex_;
  bool integer_cuts_;
  bool dual_functions_;
  bool lagrangian_cuts_;
  /// Whether cuts that bound the master may hold columns other than the linking columns.
  bool cuts_hold_nonlinking_ = false;
  Budget estimates_{"dual function estimate", Budget::kBackOff};
  Budget lagrangian_{"Lagrangian cut", {0, 0.1}};
  int next_offer_ =
      1;  ///< The round in which the best decision of the in-out method next becomes the incumbent.
};

}  // namespace twostage::benders
