// Removes a column by means of one row, which stays behind to hold the column's bounds:
//
//   lower ≤ a·v + rest ≤ upper,  l ≤ v ≤ u,  a > 0    becomes    lower − a·u ≤ rest ≤ upper − a·l.
//
// That is all for a slack column. In an equation, v = (side − rest)/a also takes v's place in the objectives
// and the other rows. An inequality counts as an equation where v's cost always makes it tight.
#include "presolve/decimal.h"
#include "presolve/reductions.h"

namespace twostage::reduction {
namespace {

/// Why a column is removed. A later one is preferred.
enum class Role { None, Objective, Defined, Slack };

class RowEliminator {
 public:
  RowEliminator(Workspace& work, int index) : work_(work), index_(index), row_(work.rows[index]) {
    for (const auto& [j, value] : row_.entries) {
      continuous_ += work.columns[j].integer ? 0 : 1;
      fractions_ += is_whole(value) ? 0 : 1;
      largest_ = std::max(largest_, std::abs(value));
    }
  }

  void run() {
    std::pair<Role, Entry> best{Role::None, {}};
    for (const Entry& entry : row_.entries) {
      const Role role = role_of(entry);
      // Of two copies the later one goes, and a continuous one first.
      const bool keeps_integers =
          !work_.columns[entry.index].integer || work_.columns[best.second.index].integer;
      if (role > best.first || (role == best.first && keeps_integers)) best = {role, entry};
    }
    const bool eliminated = best.first != Role::None && eliminate(best.second, best.first == Role::Slack);
    if (!eliminated && row_.equation() && continuous_ == 1) find_implied_integer();
  }

 private:
  /// Whether the pivot's column is whole wherever the others are, and the row is tight.
  bool whole_with_rest(const Entry& pivot) const {
    const int other_continuous = continuous_ - (work_.columns[pivot.index].integer ? 0 : 1);
    return other_continuous == 0 && fractions_ == 0 && std::abs(pivot.value) == 1 && !row_.random_entries &&
           is_whole(row_.lower) && is_whole(row_.upper) &&
           std::all_of(row_.versions.begin(), row_.versions.end(),
                       [&](const Version& version) { return is_whole(version.change->value); });
  }

  /// Whether whoever sets the column also has to meet the row, and knows the rest of it by then.
  bool is_set_by_row(int j) const {
    const Variable& column = work_.columns[j];
    if (row_.follower) return column.follower;
    if (!work_.coupling(row_)) return true;
    // An optimistic leader in effect chooses the reply too, but only one value for all scenarios.
    const auto& rows = work_.rows_of(j);
    const bool unseen_by_follower =
        column.follower_cost == 0 && !column.random_costs &&
        std::none_of(rows.begin(), rows.end(), [&](int i) { return work_.rows[i].follower; });
    if (!unseen_by_follower || !(column.follower || work_.one_scenario())) return false;
    return !work_.pessimistic ||
           (!column.follower && row_.direction() != 0 && column.cost != 0 && reply_is_free());
  }

  /// Whether the leader pays for no follower's column. The worst reply for a row is then the worst
  /// altogether.
  bool reply_is_free() const {
    return std::none_of(work_.columns.begin(), work_.columns.end(), [](const Variable& column) {
      return column.follower && !column.removed && (column.cost != 0 || column.random_costs);
    });
  }

  bool alone_has_cost(int j) const {
    const Variable& column = work_.columns[j];
    const auto cost = column.follower_cost != 0 ? &Variable::follower_cost
                                                : static_cast<double Variable::*>(&Variable::cost);
    const auto costly = [&](const Entry& entry) { return work_.columns[entry.index].*cost != 0; };
    return std::count_if(row_.entries.begin(), row_.entries.end(), costly) == 1 &&
           std::none_of(work_.columns.begin(), work_.columns.end(), [&](const Variable& other) {
             return &other != &column && !other.removed && other.*cost != 0;
           });
  }

  /// Whether sign·pivot·v keeps below its greatest value wherever the row is at `side`, up to round-off.
  bool bound_seems_implied(const Entry& pivot, double sign, double side) {
    const Variable& column = work_.columns[pivot.index];
    const double most = greatest_term(sign * pivot.value, column);
    if (most == kInfinity) return true;
    if (row_.random_entries) return false;
    std::optional<Reach>& relief = relief_[sign > 0 ? 1 : 0];
    if (!relief) relief = work_.reach(row_.entries, -sign);
    return sign * side + relief->without(greatest_term(-sign * pivot.value, column)) <= most + relief->error;
  }

  /// Whether the column's cost drives it to the side of this inequality, with no bound in the way.
  bool is_pressed_tight(const Entry& pivot) {
    const Variable& column = work_.columns[pivot.index];
    const double sign = row_.direction();
    const double cost = row_.follower ? column.follower_cost : column.cost;
    if (sign * pivot.value * cost >= 0 || !bound_seems_implied(pivot, sign, sign * row_.limit(sign)))
      return false;
    const double most =
        exact_product(sign * pivot.value, sign * pivot.value > 0 ? column.upper : column.lower);
    // A bounded column among others with costs is no epigraph, and may belong to a structure.
    if (most != kInfinity && !alone_has_cost(pivot.index)) return false;
    return work_.within(rest_of(pivot), -sign, exact_sum(most, -row_.limit(sign)));
  }

  Role role_of(const Entry& pivot) {
    const Variable& column = work_.columns[pivot.index];
    const bool random_pivot = row_.random_entries && column.random_entries;
    if (random_pivot || column.random_bounds || column.random_costs || work_.last_of_level(pivot.index))
      return Role::None;
    const long others = std::ssize(column.rows) - 1;
    if (others > 0 && (!row_.equation() || row_.random_entries)) return Role::None;
    if (column.integer && !whole_with_rest(pivot)) return Role::None;
    const Role role = others == 0 ? role_of_singleton(pivot) : role_in_equation(pivot, others);
    return role != Role::None && is_set_by_row(pivot.index) ? role : Role::None;
  }

  Role role_of_singleton(const Entry& pivot) {
    const Variable& column = work_.columns[pivot.index];
    // In a random assignment a binary that costs nothing is one more choice, and the engines know that form.
    if (column.costless()) return column.zero_one() && row_.random_sides() ? Role::None : Role::Slack;
    if (row_.random_sides()) return Role::None;
    if (!row_.equation()) return is_pressed_tight(pivot) ? Role::Defined : Role::None;
    if (row_.entries.size() == 2 || seems_free(pivot)) return Role::Defined;
    return alone_has_cost(pivot.index) ? Role::Objective : Role::None;
  }

  Role role_in_equation(const Entry& pivot, long other_rows) {
    // Of the largest coefficient, so that errors do not grow.
    constexpr double kLeastPivot = tolerance::kSmallShare;
    const long length = std::ssize(row_.entries);
    const bool no_fill = other_rows * (length - 1) <= other_rows + length;
    const bool stable = std::abs(pivot.value) >= kLeastPivot * largest_;
    return stable && (length == 2 || (no_fill && seems_free(pivot))) ? Role::Defined : Role::None;
  }

  bool seems_free(const Entry& pivot) {
    return bound_seems_implied(pivot, 1, row_.upper) && bound_seems_implied(pivot, -1, row_.upper);
  }

  SparseVector rest_of(const Entry& pivot) const {
    SparseVector rest = row_.entries;
    std::erase(rest, pivot);
    return rest;
  }

  /// Random coefficients in the row that defines a cost become random costs.
  std::vector<OutcomeChange> random_costs(const Entry& pivot, Edit& edit) const {
    const Variable& column = work_.columns[pivot.index];
    std::vector<OutcomeChange> costs;
    for (const auto& [outcome, change] : row_.versions) {
      const Variable& other = work_.columns[change->column];
      const double factor = exact_quotient(-change->value, pivot.value);
      const double cost = exact_sum(other.cost, exact_product(column.cost, factor));
      const double follower_cost =
          exact_sum(other.follower_cost, exact_product(column.follower_cost, factor));
      edit.require(other.follower && !std::isnan(cost) && !std::isnan(follower_cost));
      costs.push_back({outcome, {Change::Kind::Cost, -1, change->column, cost}});
      costs.push_back({outcome, {Change::Kind::FollowerCost, -1, change->column, follower_cost}});
    }
    return costs;
  }

  bool eliminate(const Entry& pivot, bool is_slack) {
    const Variable& column = work_.columns[pivot.index];
    Definition definition{
        pivot.index, pivot.value, {rest_of(pivot), row_.lower, row_.upper}, {column.lower, column.upper}};
    for (const auto& [outcome, change] : row_.versions) definition.changes.push_back({outcome, *change});
    Edit edit;
    edit.map_sides(row_, [&](double side, bool upper) {
      return exact_sum(side,
                       exact_product(-pivot.value, upper == (pivot.value > 0) ? column.lower : column.upper));
    });
    const bool done = is_slack ? edit.commit() : substitute(definition, std::move(edit));
    if (!done) return false;
    work_.definitions.push_back(std::move(definition));
    work_.remove_column(pivot.index);
    forget_open_sides();
    work_.count(is_slack ? "slack columns" : "substituted columns");
    return true;
  }

  /// Makes the definition's row an equation, and puts it in the column's place.
  bool substitute(Definition& definition, Edit edit) {
    Row& equation = definition.row;
    equation.lower = equation.upper = row_.has_upper() ? row_.upper : row_.lower;
    Expression value{equation.entries, exact_quotient(equation.lower, definition.pivot)};
    edit.require(!std::isnan(value.constant));
    for (Entry& term : value.terms) {
      term.value = exact_quotient(-term.value, definition.pivot);
      edit.require(!std::isnan(term.value));
    }
    const std::vector<OutcomeChange> costs = random_costs({definition.column, definition.pivot}, edit);
    const bool done = work_.substitute(definition.column, value, std::move(edit), index_);
    if (!done) return false;
    for (const OutcomeChange& cost : costs) work_.columns[cost.change.column].random_costs = true;
    work_.added_changes.insert(work_.added_changes.end(), costs.begin(), costs.end());
    return true;
  }

  /// A side that is infinite in every scenario is no longer random, and a row with no side is gone.
  void forget_open_sides() {
    for (const Change::Kind kind : {Change::Kind::RowLower, Change::Kind::RowUpper}) {
      const bool upper = kind == Change::Kind::RowUpper;
      const auto of_side = [&](const Version& version) { return version.change->kind == kind; };
      const auto finite = [&](const Version& version) {
        return of_side(version) && std::isfinite(version.change->value);
      };
      if (std::isfinite(upper ? row_.upper : row_.lower) ||
          std::any_of(row_.versions.begin(), row_.versions.end(), finite))
        continue;
      row_.drop_versions(of_side);
      (upper ? row_.random_upper : row_.random_lower) = false;
    }
    row_.removed = !row_.has_lower() && !row_.has_upper();
  }

  /// An LP follower is kept as one, so the equation must hold an integer column of the same level.
  void find_implied_integer() {
    const auto continuous = [&](const Entry& entry) { return !work_.columns[entry.index].integer; };
    const Entry pivot = *std::find_if(row_.entries.begin(), row_.entries.end(), continuous);
    Variable& column = work_.columns[pivot.index];
    const auto followers = std::count_if(row_.entries.begin(), row_.entries.end(), [&](const Entry& entry) {
      return work_.columns[entry.index].follower;
    });
    const bool binding = !column.follower || (row_.follower && followers > 1);
    const bool whole_bounds = is_whole(column.lower) && is_whole(column.upper);
    if (!binding || !whole_bounds || column.random_bounds || !whole_with_rest(pivot)) return;
    column.integer = true;
    work_.count("implied integers");
  }

  Workspace& work_;
  int index_;
  Constraint& row_;
  int continuous_ = 0;
  int fractions_ = 0;
  double largest_ = 0;
  std::array<std::optional<Reach>, 2> relief_;
};

}  // namespace

void eliminate_columns(Workspace& work) {
  for (int j = 0; j < std::ssize(work.columns); ++j) work.rows_of(j);  // so that the lists' lengths are right
  for (int i = 0; i < std::ssize(work.rows); ++i) {
    const Constraint& row = work.rows[i];
    if (!row.removed && !row.frozen() && row.entries.size() > 1) RowEliminator(work, i).run();
  }
}

}  // namespace twostage::reduction
