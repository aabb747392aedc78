#include "oracle/batches/bunches.h"

#include <map>

#include "oracle/functions/dense.h"

namespace twostage::batches {
namespace {

/// Bunches may cost one part in so many of the LPs' work, and half of what they have saved.
constexpr int kTrialShare = 10;
constexpr int kFreeBunches = 4;

/// How a bound changes with the realisation.
SparseVector bound_rates(const Recourse::RandomBounds& random, bool upper, std::span<const double> state) {
  SparseVector rates;
  if (const int side = upper ? random.upper : random.lower; side != Recourse::kFixed)
    rates.push_back({side, 1});
  for (const Recourse::RandomEntry& entry : random.technology)
    rates.push_back({entry.coordinate, -state[entry.column]});
  return rates;
}

}  // namespace

bool Bunches::affordable() const {
  return solves_ <= kFreeBunches || work_ <= solve_work_ / kTrialShare + served_ * mean_solve_work_ / 2;
}

Bunches::Bunch* Bunches::find(std::span<const double> realisation) {
  if (!affordable()) return nullptr;
  const long give_up = work_ + mean_solve_work_ / 2;
  for (auto place = bunches_.begin(); place != bunches_.end() && work_ < give_up; ++place) {
    Bunch& bunch = **place;
    const auto violated = std::ranges::find_if(bunch.faces, [&](const Bunch::Face& face) {
      double room = face.room;
      for (const auto& [coordinate, rate] : face.terms)
        room += rate * (realisation[coordinate] - bunch.origin[coordinate]);
      work_ += 3 + std::ssize(face.terms);
      return room < 0;
    });
    if (violated != bunch.faces.end()) {
      std::iter_swap(violated, bunch.faces.begin() + (violated - bunch.faces.begin()) / 2);
      work_ += 10;
      continue;
    }
    std::rotate(bunches_.begin(), place, place + 1);
    ++served_;
    return &bunch;
  }
  return nullptr;
}

std::optional<std::uint64_t> Bunches::serve(std::span<const double> realisation, double probability) {
  Bunch* const bunch = find(realisation);
  if (bunch == nullptr) return std::nullopt;
  double cost = bunch->cost;
  if (threshold_ < kInfinity) {
    for (const auto& [c, rate] : bunch->gradient) cost += rate * (realisation[c] - bunch->origin[c]);
  }
  Bunch::Served& served = bunch->served[cost > threshold_ ? 1 : 0];
  served.probability += probability;
  served.moments.resize(realisation.size());
  for (std::size_t c = 0; c < realisation.size(); ++c)
    served.moments[c] += probability * (realisation[c] - bunch->origin[c]);
  return part_key(bunch->dual_key, cost > threshold_);
}

std::vector<double> Bunches::reply(std::span<const double> realisation) {
  const Bunch* const bunch = find(realisation);
  if (bunch == nullptr) return {};
  std::vector<double> point = bunch->point;
  for (const auto& [j, rates] : bunch->motions) {
    double move = 0;
    for (const auto& [c, rate] : rates) move += rate * (realisation[c] - bunch->origin[c]);
    const bool cancels = std::abs(point[j] + move) <= tolerance::kCancellation * std::abs(move);
    point[j] = cancels ? 0 : point[j] + move;
  }
  return point;
}

/// The face room + sign·(rates − bound)·offset ≥ 0, unless it holds for every realisation.
void Bunches::add_face(Bunch& bunch, double room, double sign, std::span<const double> rates,
                       const SparseVector& bound) {
  if (room == kInfinity) return;
  offsets_.assign(rates.begin(), rates.end());
  offsets_.resize(bunch.origin.size());
  for (const auto& [coordinate, rate] : bound) offsets_[coordinate] -= rate;
  double fall = 0;
  for (std::size_t c = 0; c < offsets_.size(); ++c) {
    offsets_[c] *= sign;
    const double rate = offsets_[c];
    fall += rate * (bunch.origin[c] -
                    (rate > 0 ? recourse_.numbers.ranges()[c].lower : recourse_.numbers.ranges()[c].upper));
  }
  work_ += 20 + 3 * std::ssize(offsets_);
  // Round-off must not exclude the many realisations that lie on a face.
  room = std::max(room, 0.0) + tolerance::kRoundoff * fall;
  if (fall > room) bunch.faces.push_back({room, sparse(offsets_)});
}

bool Bunches::describe(RealisationLp& scenario_lp, Bunch& bunch) {
  ParametricLp& lp = scenario_lp.lp();
  const std::span<const double> state = scenario_lp.tender().state;
  std::map<int, std::vector<double>> motions;  // of each variable that moves, by coordinate
  const auto move = [&](int variable, double factor, const SparseVector& rates) {
    std::vector<double>& motion = motions.try_emplace(variable, bunch.origin.size()).first->second;
    for (const auto& [coordinate, rate] : rates) motion[coordinate] += factor * rate;
    work_ += 30;
  };
  std::map<int, const Recourse::RandomBounds*> randomness;
  std::vector<Entry> response;
  for (const Recourse::RandomBounds& random : recourse_.random_bounds) {
    const int v = random.variable;
    randomness[v] = &random;
    move(v, 0, {});
    if (lp.basis()[v] == Position::Basic || lp.basis()[v] == Position::Free) continue;
    const double dual = lp.reduced_costs()[v];
    const bool upper = lp.lower()[v] == lp.upper()[v] ? dual < 0 : lp.basis()[v] == Position::AtUpper;
    const SparseVector rates = bound_rates(random, upper, state);
    const bool found = lp.find_response(v, response);
    if (!found) return false;
    move(v, 1, rates);
    for (const auto& [basic, factor] : response) move(basic, factor, rates);
    for (const auto& [coordinate, rate] : rates) bunch.gradient.push_back({coordinate, dual * rate});
  }
  for (const auto& [v, motion] : motions) {
    const auto random = randomness.find(v);
    const auto bound = [&](bool upper) {
      return random == randomness.end() ? SparseVector() : bound_rates(*random->second, upper, state);
    };
    add_face(bunch, lp.values()[v] - lp.lower()[v], 1, motion, bound(false));
    add_face(bunch, lp.upper()[v] - lp.values()[v], -1, motion, bound(true));
    if (gives_replies_ && v < lp.columns()) bunch.motions.emplace_back(v, sparse(motion));
  }
  if (gives_replies_) bunch.point.assign(lp.values().begin(), lp.values().begin() + lp.columns());
  return true;
}

void Bunches::learn(RealisationLp& lp, std::span<const double> realisation, long work) {
  solve_work_ += work;
  ++solves_;
  mean_solve_work_ = solve_work_ / solves_;
  if (!affordable()) return;
  auto bunch = std::make_unique<Bunch>();
  bunch->origin.assign(realisation.begin(), realisation.end());
  const bool described = describe(lp, *bunch);
  if (!described) return;
  bunch->cost = lp.lp().objective();
  bunch->duals.assign(lp.lp().reduced_costs().begin(), lp.lp().reduced_costs().end());
  bunch->dual_key = lp.dual_key();
  bunches_.insert(bunches_.begin(), std::move(bunch));
}

void Bunches::add_to(DualSum& sum) const {
  for (const std::unique_ptr<Bunch>& bunch : bunches_) {
    for (const auto& [probability, moments] : bunch->served) {
      if (probability == 0) continue;
      std::vector<double> mean = bunch->origin;
      add_multiple(mean, 1 / probability, moments);
      sum.add(probability, bunch->cost + dot(bunch->gradient, moments) / probability, bunch->duals, mean);
    }
  }
}

}  // namespace twostage::batches
