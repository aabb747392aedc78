#include "engines/complementarity/products.h"

namespace twostage::complementarity {
namespace {

std::vector<Row> envelope(const ProductColumn& product, Interval left, Interval right) {
  const auto at_corner = [&](double a, double b) {
    return Row{collected({{product.column, 1}, {product.left, -b}, {product.right, -a}}), -a * b, -a * b};
  };
  // Beside a fixed factor, the other needs no bound.
  if (left.lower == left.upper) return {at_corner(left.lower, 0)};
  if (right.lower == right.upper) return {at_corner(0, right.lower)};
  std::vector<Row> rows;
  for (const double a : {left.lower, left.upper}) {
    for (const double b : {right.lower, right.upper}) {
      if (std::isinf(a) || std::isinf(b)) continue;
      Row& row = rows.emplace_back(at_corner(a, b));
      const bool same_end = (a == left.lower) == (b == right.lower);
      (same_end ? row.upper : row.lower) = same_end ? kInfinity : -kInfinity;
    }
  }
  return rows;
}

/// Where the left factor rests high, one equation takes the place of the two rows that hold it.
std::vector<Row> lasting_envelope(const ProductColumn& product, Interval left, Interval right) {
  std::vector<Row> rows = envelope(product, left, right);
  const bool is_open_box = left.lower < left.upper && std::isfinite(left.upper) && right == Interval{0, 1};
  if (!product.rests_high || !is_open_box) return rows;
  std::erase_if(rows, [&](const Row& row) { return row.entries.front().index == product.left; });
  rows.push_back({collected({{product.left, 1}, {product.column, -1}, {product.right, left.upper}}),
                  left.upper, left.upper});
  return rows;
}

double miss_of(const ProductColumn& product, std::span<const double> point) {
  const double value = point[product.left] * point[product.right];
  const double miss = std::abs(point[product.column] - value);
  return product.needed && miss > slack(value) ? miss : 0;
}

/// The share of its first width that a continuous factor has left, or 0 where it cannot be split.
double width_share(const SingleLevel& model, const Node& node, int factor) {
  const double width = node.upper()[factor] - node.lower()[factor];
  const Column& column = model.milp.columns[factor];
  const bool splits =
      std::isfinite(column.upper - column.lower) && width > slack(node.upper()[factor], tolerance::kLpError);
  return splits ? width / (column.upper - column.lower) : 0;
}

}  // namespace

void add_envelopes(SingleLevel& model) {
  Milp& milp = model.milp;
  const auto box = [&](int j) { return Interval{milp.columns[j].lower, milp.columns[j].upper}; };
  for (const ProductColumn& product : model.products) {
    for (Row& row : lasting_envelope(product, box(product.left), box(product.right))) {
      Column& column = milp.columns[product.column];
      const bool is_ceiling = row.lower == -kInfinity && row.upper == 0 && row.entries.size() == 2 &&
                              row.entries.front().index == product.right;
      if (row.entries.size() == 1) {
        column = {std::max(column.lower, row.lower + 0.0), std::min(column.upper, row.upper + 0.0),
                  column.cost};
      } else if (!(product.capped && is_ceiling)) {
        milp.add_row(std::move(row));
      }
    }
  }
}

bool separate_products(const SingleLevel& model, Node& node) {
  const auto box = [&](int j) { return Interval{node.lower()[j], node.upper()[j]}; };
  const std::span<const double> point = node.lp().values();
  bool added = false;
  for (const ProductColumn& product : model.products) {
    if (miss_of(product, point) == 0) continue;
    for (Row& row : envelope(product, box(product.left), box(product.right))) {
      if (holds(row, point, 0.1)) continue;
      node.add_cut(std::move(row), Scope::Local);
      added = true;
    }
  }
  return added;
}

bool branch_on_product(const SingleLevel& model, Node& node) {
  constexpr double kLeastShare = 0.1;  // of the width, on either side
  const std::span<const double> point = node.lp().values();
  std::vector<Entry> misses;
  for (int k = 0; k < std::ssize(model.products); ++k) {
    if (const double miss = miss_of(model.products[k], point); miss != 0) misses.push_back({k, miss});
  }
  std::ranges::stable_sort(misses, std::greater(), &Entry::value);
  for (const Entry& miss : misses) {
    const ProductColumn& product = model.products[miss.index];
    std::vector<int> integers{product.left, product.right};
    std::erase_if(integers, [&](int j) { return !model.milp.columns[j].integer; });
    const bool branched = node.branch_to_fix(integers);
    if (branched) return true;
    const bool left_is_wider =
        width_share(model, node, product.left) >= width_share(model, node, product.right);
    const int j = left_is_wider ? product.left : product.right;
    if (width_share(model, node, j) == 0) continue;
    const double margin = kLeastShare * (node.upper()[j] - node.lower()[j]);
    const double split = std::clamp(point[j], node.lower()[j] + margin, node.upper()[j] - margin);
    node.branch({{{{j, -kInfinity, split}}}, {{{j, split, kInfinity}}}});
    return true;
  }
  return false;
}

}  // namespace twostage::complementarity
