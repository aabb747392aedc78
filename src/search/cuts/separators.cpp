#include "search/cuts/separators.h"

#include "search/cuts/clique.h"
#include "search/cuts/equation_cutter.h"

namespace twostage {

struct Separators::State {
  explicit State(const cuts::LpVertex& vertex) : bounds(vertex), conflicts(vertex) {}

  cuts::VariableBounds bounds;
  cuts::ConflictGraph conflicts;
  cuts::Candidates candidates;
  cuts::Mixer mixer;
};

Separators::Separators(const Milp& model, const Stop& stop) : model_(model), stop_(stop) {}
Separators::~Separators() = default;

std::vector<Row> Separators::separate(Lp& lp) {
  return separate_at({model_, lp, cuts::LpVertex::Bounds::OfLp});
}

std::vector<Row> Separators::separate_globally(Lp& lp) {
  return separate_at({model_, lp, cuts::LpVertex::Bounds::OfModel});
}

std::vector<Row> Separators::separate_at(const cuts::LpVertex& vertex) {
  if (!state_) state_ = std::make_unique<State>(vertex);
  state_->bounds.separate(vertex, state_->candidates);
  state_->conflicts.separate(vertex, state_->candidates, stop_);
  cuts::EquationCutter cutter(vertex, state_->bounds, state_->candidates, state_->mixer);
  cuts::separate_aggregations(vertex, cutter, stop_);
  state_->mixer.separate(vertex, state_->candidates, stop_);
  cuts::separate_gomory(vertex, cutter, stop_);
  return state_->candidates.choose(vertex);
}

}  // namespace twostage
