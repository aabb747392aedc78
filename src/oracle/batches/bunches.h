#pragma once

#include <array>

#include "oracle/batches/realisation_lp.h"

namespace twostage::batches {

/// Bunching (Wets): where only bounds and technology are random, a basis that is optimal for one realisation
/// is optimal for all in which it is feasible. For one state these form a polyhedron, and a realisation in
/// it needs no LP.
class Bunches {
 public:
  struct Bunch {
    /// Σ terms·(realisation − origin) + room ≥ 0.
    struct Face {
      double room = 0;
      SparseVector terms;
    };

    struct Served {
      double probability = 0;
      std::vector<double> moments;  ///< The realisations' offsets from the origin, weighted by probability.
    };

    std::vector<double> origin;
    std::vector<Face> faces;
    double cost = 0;        ///< At the origin.
    SparseVector gradient;  ///< Of the cost, by coordinate.
    std::vector<double> duals;
    std::uint64_t dual_key = 0;
    std::array<Served, 2> served;  ///< Up to the threshold, and above it.
    /// For replies alone: the columns' values at the origin, and how some of them move with the realisation.
    std::vector<double> point;
    std::vector<std::pair<int, SparseVector>> motions;
  };

  Bunches(const Recourse& recourse, double threshold) : recourse_(recourse), threshold_(threshold) {}
  /// For reply() in place of serve().
  explicit Bunches(const Recourse& recourse) : recourse_(recourse), gives_replies_(true) {}

  /// If a bunch takes `realisation`, a key as from part_key().
  std::optional<std::uint64_t> serve(std::span<const double> realisation, double probability);
  /// If a bunch takes `realisation`, its optimal point; and otherwise empty.
  std::vector<double> reply(std::span<const double> realisation);
  /// Starts a bunch from the optimum that `lp` has just found with `work`, for as long as bunches pay.
  void learn(RealisationLp& lp, std::span<const double> realisation, long work);
  /// Adds all that the bunches have served.
  void add_to(DualSum& sum) const;
  long work() const { return work_; }
  long served() const { return served_; }

 private:
  bool affordable() const;
  Bunch* find(std::span<const double> realisation);
  bool describe(RealisationLp& lp, Bunch& bunch);
  void add_face(Bunch& bunch, double room, double sign, std::span<const double> rates,
                const SparseVector& bound);

  const Recourse& recourse_;
  double threshold_ = kInfinity;
  bool gives_replies_ = false;
  std::vector<std::unique_ptr<Bunch>> bunches_;  ///< The last that served comes first.
  std::vector<double> offsets_;
  long solves_ = 0;
  long solve_work_ = 0;
  long mean_solve_work_ = 0;
  long served_ = 0;
  long work_ = 0;
};

}  // namespace twostage::batches
