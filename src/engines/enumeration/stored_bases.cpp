#include "engines/enumeration/stored_bases.h"

#include <algorithm>

namespace twostage::enumeration {
namespace {

bool is_whole(double value) {
  return is_integral(value, tolerance::kEquality);
}

/// Whether `variable` is nonbasic, and not fixed.
bool may_enter(const Lp& lp, int variable) {
  return lp.basis()[variable] != Position::Basic && lp.lower()[variable] < lp.upper()[variable];
}

}  // namespace

StoredBases::StoredBases(const LinkedBlock& block, const Stage& stage, std::span<const Column> leader,
                         std::span<const int> columns, const Stop& stop)
    : stop_(stop), places_(static_cast<int>(columns.size())) {
  std::vector<double> start(leader.size());
  for (const int j : columns) {
    const Interval range = range_of({{j, 1}}, leader);
    start[j] = range.lower;
    milp_.add_column({0, range.upper - range.lower});
  }
  for (const Column& own : block.milp.columns) {
    milp_.add_column(own.integer ? Column{round_up(own.lower), round_down(own.upper), own.cost, true} : own);
    cost_scale_ = std::max(cost_scale_, std::abs(own.cost));
  }
  for (int i = 0; i < block.milp.row_count(); ++i) {
    const Row& own = block.milp.rows[i];
    const SparseVector& tender = stage.follower_rows()[block.rows[i]].leader;
    const double used = dot(tender, start);
    Row row{{}, own.lower - used, own.upper - used};
    for (const auto& [j, value] : tender) {
      const auto place = std::ranges::lower_bound(columns, j) - columns.begin();
      if (value != 0) row.entries.push_back({static_cast<int>(place), value});
    }
    for (const auto& [j, value] : own.entries) row.entries.push_back({places_ + j, value});
    milp_.add_row(std::move(row));
  }
  follower_ = make_lp(milp_, stop);
  for (int j = 0; j < block.milp.column_count(); ++j) {
    const double cost = stage.columns()[block.columns[j]].cost;
    milp_.columns[places_ + j].cost = cost;
    if (cost != 0) leader_cost_.push_back({places_ + j, cost});
  }
}

double StoredBases::value_of(const double* function, const SparseVector& steps) {
  double value = function[0];
  for (const auto& [place, count] : steps) value += function[1 + place] * count;
  work_ += 1 + std::ssize(steps) / 3;
  return value;
}

bool StoredBases::holds(const Piece& piece, const SparseVector& steps) {
  for (std::size_t first = 0; first < piece.rooms.size(); first += places_ + 1) {
    if (value_of(&piece.rooms[first], steps) < 0) return false;
  }
  return true;
}

double StoredBases::least_cost(const SparseVector& steps) {
  for (auto piece = pieces_.begin(); piece != pieces_.end(); ++piece) {
    if (!holds(**piece, steps)) continue;
    std::rotate(pieces_.begin(), piece, piece + 1);
    ++hits_;
    return value_of(pieces_.front()->cost.data(), steps);
  }
  const double cost = solve(steps);
  kStoredBases.record(cost > -kInfinity);
  return cost;
}

double StoredBases::solve(const SparseVector& steps) {
  constexpr long kFreePieces = 16;
  constexpr std::size_t kMostPieces = 128;
  std::vector<double> decision(places_);
  for (const auto& [place, count] : steps) decision[place] = count;
  for (int k = 0; k < places_; ++k) follower_->set_bounds(k, decision[k], decision[k]);
  work_ += 20L * follower_->variables();
  const LpStatus status = follower_->solve();
  if (status != LpStatus::Optimal) return status == LpStatus::Infeasible ? kInfinity : -kInfinity;
  Lp* const lp = best_for_leader();
  if (lp == nullptr) return -kInfinity;
  for (int j = places_; j < milp_.column_count(); ++j) {
    if (milp_.columns[j].integer && !is_whole(lp->values()[j])) return -kInfinity;
  }
  const double cost = dot(leader_cost_, lp->values());
  // A piece costs several solves, so more are stored only while the earlier ones serve.
  if (stored_ > kFreePieces + hits_ / 2) return cost;
  ++stored_;
  std::optional<Piece> piece = piece_of(*lp, steps);
  if (!piece) return cost;
  if (pieces_.size() == kMostPieces) pieces_.pop_back();
  pieces_.insert(pieces_.begin(), std::make_unique<Piece>(std::move(*piece)));
  return cost;
}

/// The LP whose basis is best for the leader among the best replies. Null where that fails, or where a
/// reduced cost is neither clearly a price nor clearly round-off.
Lp* StoredBases::best_for_leader() {
  const std::span<const double> prices = follower_->reduced_costs();
  std::vector<bool> tied(prices.size());
  for (int v = places_; v < follower_->variables(); ++v) {
    if (!may_enter(*follower_, v)) continue;
    double largest = v < milp_.column_count() ? 1 : 0;
    if (largest == 0) {
      for (const Entry& entry : milp_.rows[v - milp_.column_count()].entries)
        largest = std::max(largest, entry.index < places_ ? 0 : std::abs(entry.value));
    }
    const double price = std::abs(prices[v]) * largest;
    tied[v] = price <= tolerance::kCancellation * cost_scale_;
    if (!tied[v] && price < tolerance::kFeasibility * cost_scale_) return nullptr;
  }
  if (std::ranges::find(tied, true) == tied.end()) return follower_.get();
  if (!face_) face_ = make_lp(milp_, stop_);
  for (int v = 0; v < follower_->variables(); ++v) {
    Interval range{follower_->lower()[v], follower_->upper()[v]};
    if (may_enter(*follower_, v) && !tied[v]) {
      const double bound = follower_->basis()[v] == Position::AtUpper ? range.upper : range.lower;
      range = {bound, bound};
    }
    face_->set_bounds(v, range.lower, range.upper);
  }
  face_->set_basis(follower_->basis());
  return face_->solve() == LpStatus::Optimal ? face_.get() : nullptr;
}

/// `form` at the basis of `lp`, which was found under `steps`. Empty where the LP cannot tell.
std::vector<double> StoredBases::function_of(Lp& lp, const SparseVector& form, const SparseVector& steps) {
  const bool expressed = lp.express(form, rates_);
  if (!expressed) return {};
  std::vector<double> function{dot(form, lp.values())};
  function.insert(function.end(), rates_.begin(), rates_.begin() + places_);
  for (const auto& [place, count] : steps) function[0] -= rates_[place] * count;
  work_ += 2L * lp.variables();
  return function;
}

std::optional<StoredBases::Piece> StoredBases::piece_of(Lp& lp, const SparseVector& steps) {
  Piece piece{function_of(lp, leader_cost_, steps)};
  if (piece.cost.empty()) return std::nullopt;
  // sign·function ≥ sign·bound, unless no decision breaks that.
  const auto add_room = [&](std::vector<double> function, double sign, double bound) {
    function[0] -= bound;
    for (double& value : function) value *= sign;
    function[0] += tolerance::kEquality;
    double least = function[0];
    for (int k = 0; k < places_; ++k) least += std::min(0.0, function[1 + k]) * milp_.columns[k].upper;
    if (least < 0) piece.rooms.insert(piece.rooms.end(), function.begin(), function.end());
  };
  for (int v = 0; v < lp.variables(); ++v) {
    if (lp.basis()[v] != Position::Basic) continue;
    std::vector<double> function = function_of(lp, {{v, 1}}, steps);
    const bool integer = v < milp_.column_count() && milp_.columns[v].integer;
    if (function.empty() || (integer && !std::ranges::all_of(function, is_whole))) return std::nullopt;
    // A step's own column may be basic, and must then follow the decision.
    if (v < places_) function[1 + v] -= 1;
    const Interval range = v < places_ ? Interval{0, 0} : Interval{lp.lower()[v], lp.upper()[v]};
    if (range.lower > -kInfinity) add_room(function, 1, range.lower);
    if (range.upper < kInfinity) add_room(function, -1, range.upper);
  }
  return piece;
}

}  // namespace twostage::enumeration
