#include "engines/complementarity/route_block.h"

#include "model/network.h"

namespace twostage::complementarity {
namespace {

/// The amount that the rows send, with its ends written into `graph`; 0 where they do anything else.
double read_ends(const Network& network, PricedGraph& graph) {
  std::vector<double> supplies{0};
  for (const Interval& supply : network.supplies) {
    if (supply.lower != supply.upper) return 0;
    supplies.push_back(supply.lower);
    supplies.front() -= supply.lower;
  }
  SparseVector ends = sparse(supplies);
  if (ends.size() != 2) return 0;
  if (ends.front().value < 0) std::swap(ends.front(), ends.back());
  graph.origin = ends.front().index;
  graph.destination = ends.back().index;
  return ends.front().value;
}

/// False where an arc is too narrow, may cost less than nothing, or has a price that is not a simple toll.
bool read_arcs(const PricedBlock& block, const Network& network, std::span<const Interest> interests,
               std::span<const Column> box, double amount, PricedGraph& graph) {
  graph.ties_matter = false;
  for (int a = 0; a < block.milp.column_count(); ++a) {
    const Column& column = block.milp.columns[a];
    const Interest interest = interests[block.columns[a]];
    const bool fits =
        column.lower == 0 && column.upper >= amount && (!column.integer || is_integral(amount, 0));
    if (!fits || interest == Interest::Coupled) return false;
    graph.arcs.push_back(
        {network.arcs[a].tail, network.arcs[a].head, column.cost, column.cost, interest != Interest::None});
    graph.ties_matter |= interest == Interest::Cost;
  }
  std::vector<bool> has_price(graph.arcs.size());
  for (const auto& [price, a, rate] : block.products) {
    if (rate <= 0 || has_price[a]) return false;
    has_price[a] = true;
    graph.arcs[a].least_cost += rate * box[price].lower;
    graph.arcs[a].most_cost += rate * box[price].upper;
    graph.arcs[a].marked = true;
    graph.ties_matter |= box[price].lower != 0;
  }
  // A cycle that costs nothing would be a best reply too, which matters only if the leader cares.
  return std::ranges::all_of(graph.arcs, [&](const PricedGraph::Arc& arc) {
    return arc.marked && graph.ties_matter ? arc.least_cost > tolerance::kFeasibility : arc.least_cost >= 0;
  });
}

}  // namespace

std::optional<RouteBlock> RouteBlock::add(const PricedBlock& block, std::span<const Interest> interests,
                                          SingleLevel& model, const Stop& stop) {
  constexpr int kMostRoutes = 20'000;
  if (!block.shadow_prices.empty() || std::ranges::any_of(block.sides, &RowSide::links)) return std::nullopt;
  const std::optional<Network> network = as_network(block.milp.rows, block.milp.column_count());
  if (!network) return std::nullopt;
  PricedGraph graph{.nodes = network->nodes};
  const double amount = read_ends(*network, graph);
  if (amount == 0 || !read_arcs(block, *network, interests, model.milp.columns, amount, graph))
    return std::nullopt;
  std::optional<std::vector<Route>> routes = undominated_routes(graph, kMostRoutes, stop);
  kPathLists.record(routes && !routes->empty());
  if (!routes || routes->empty()) return std::nullopt;
  return RouteBlock(block, amount, std::move(*routes), model);
}

RouteBlock::RouteBlock(const PricedBlock& block, double amount, std::vector<Route> routes, SingleLevel& model)
    : scenario_(block.scenario),
      columns_(block.columns),
      amount_(amount),
      routes_(std::move(routes)),
      arcs_(columns_.size()) {
  add_choice(block, model);
  SparseVector cost;
  for (const auto& [price, a, rate] : block.products) {
    if (!std::ranges::binary_search(marked_, a)) continue;
    Arc& arc = arcs_[a];
    arc = {arc.used, price, rate, model.milp.columns[price].lower, model.product(price, arc.used, true)};
    cost.insert(cost.end(), {{arc.product.index, rate * arc.product.value}, {arc.used, -rate * arc.lowest}});
  }
  for (int p = 0; p < std::ssize(routes_); ++p)
    cost.push_back({first_route_ + p, routes_[p].least_cost - routes_[0].least_cost});
  cost_column_ = model.milp.add_column({});
  cost.push_back({cost_column_, -1});
  model.milp.add_row({collected(std::move(cost)), 0, 0});
  // If some path is toll-free, its cut bounds what the block can pay.
  model.milp.add_row(
      reply_cut(std::ranges::min(routes_, {}, [](const Route& route) { return route.priced.size(); })));
  add_caps(block, model);
}

void RouteBlock::add_choice(const PricedBlock& block, SingleLevel& model) {
  Milp& milp = model.milp;
  first_route_ = milp.column_count();
  Row one{{}, 1, 1};
  std::vector<SparseVector> users(arcs_.size());
  for (const Route& route : routes_) {
    const int column = milp.add_column({0, 1});
    one.entries.push_back({column, 1});
    for (const int a : route.marked) users[a].push_back({column, 1});
  }
  milp.add_row(std::move(one));
  for (int a = 0; a < std::ssize(arcs_); ++a) {
    if (users[a].empty()) continue;
    marked_.push_back(a);
    arcs_[a].used = milp.add_column({0, 1, 0, true});
    users[a].push_back({arcs_[a].used, -1});
    milp.add_row({std::move(users[a]), 0, 0});
    model.places[scenario_][block.columns[a]] = {arcs_[a].used, amount_};
  }
}

/// On path p, an arc's price can rise only until a path that lacks the arc, and pays no other price, is as
/// short.
void RouteBlock::add_caps(const PricedBlock& block, SingleLevel& model) {
  std::vector<SparseVector> ceilings(arcs_.size());
  std::vector<double> caps(arcs_.size(), -kInfinity);
  for (int p = 0; p < std::ssize(routes_); ++p) {
    const Route& route = routes_[p];
    std::vector<int> open = route.priced;
    const auto close = [&](int a, double cap) {
      cap = std::min(cap, model.milp.columns[arcs_[a].price].upper);
      ceilings[a].push_back({first_route_ + p, -cap});
      caps[a] = std::max(caps[a], cap);
    };
    const double tie = route.least_cost - slack(route.least_cost);
    const auto first_rival = std::ranges::lower_bound(routes_, tie, {}, &Route::least_cost) - routes_.begin();
    for (auto q = first_rival; q < std::ssize(routes_) && !open.empty(); ++q) {
      const Route& rival = routes_[q];
      if (rival.priced.size() >= route.priced.size() || !std::ranges::includes(route.priced, rival.priced))
        continue;
      const auto is_shared = [&](int a) { return std::ranges::binary_search(rival.priced, a); };
      for (const int a : open) {
        if (!is_shared(a))
          close(a, arcs_[a].lowest + std::max(0.0, rival.least_cost - route.least_cost) / arcs_[a].rate);
      }
      std::erase_if(open, std::not_fn(is_shared));
    }
    for (const int a : open) close(a, kInfinity);
  }
  for (const auto& [price, a, rate] : block.products) {
    // An arc that no listed path uses is as good as closed even at its lowest price.
    price_caps_.push_back({price, caps[a]});
    ProductColumn* const product = ceilings[a].empty() ? nullptr : model.find_product(price, arcs_[a].used);
    if (product == nullptr || caps[a] == kInfinity) continue;
    ceilings[a].push_back({product->column, 1});
    model.milp.add_row({collected(std::move(ceilings[a])), -kInfinity, 0});
    product->capped = true;
  }
}

/// Above that of the first path at the lowest prices.
double RouteBlock::cost_of(const Route& route, std::span<const double> decision) const {
  double cost = route.least_cost - routes_.front().least_cost;
  for (const int a : route.priced) cost += arcs_[a].rate * (decision[arcs_[a].price] - arcs_[a].lowest);
  return cost;
}

Row RouteBlock::reply_cut(const Route& route) const {
  SparseVector terms{{cost_column_, 1}};
  double side = route.least_cost - routes_.front().least_cost;
  for (const int a : route.priced) {
    terms.push_back({arcs_[a].price, -arcs_[a].rate});
    side -= arcs_[a].rate * arcs_[a].lowest;
  }
  return {collected(std::move(terms)), -kInfinity, side};
}

Row RouteBlock::detour_cut(const Route& route) const {
  SparseVector terms;
  double side = 0;
  for (const int a : route.priced) {
    const Arc& arc = arcs_[a];
    terms.insert(terms.end(), {{arc.price, arc.rate},
                               {arc.product.index, -arc.rate * arc.product.value},
                               {arc.used, arc.rate * arc.lowest}});
    side += arc.rate * arc.lowest;
  }
  for (int p = 0; p < std::ssize(routes_); ++p) {
    const double longer = routes_[p].least_cost - route.least_cost;
    if (longer > tolerance::kFeasibility) terms.push_back({first_route_ + p, -longer});
  }
  return {collected(std::move(terms)), side, kInfinity};
}

void RouteBlock::separate(std::span<const double> point, ReplyCuts& cuts) {
  std::vector<Entry> chosen;
  for (int p = 0; p < std::ssize(routes_); ++p) {
    if (point[first_route_ + p] > 0) chosen.push_back({p, point[first_route_ + p]});
  }
  if (chosen.empty()) return;
  Entry shortest{-1, least_violation(point[cost_column_])};
  Entry detour{-1, tolerance::kSmallShare * (1 + point[cost_column_])};
  // Neither cut of a path is broken if, at its lowest prices, it is as long as those chosen are now.
  const double longest =
      std::max(routes_.front().least_cost + point[cost_column_], routes_[chosen.back().index].least_cost);
  const auto rivals = std::ranges::upper_bound(routes_, longest, {}, &Route::least_cost) - routes_.begin();
  for (int q = 0; q < rivals; ++q) {
    const Route& route = routes_[q];
    const double excess = point[cost_column_] - cost_of(route, point);
    if (excess > shortest.value) shortest = {q, excess};
    double shortfall = 0;
    for (const auto& [p, share] : chosen)
      shortfall += share * std::max(0.0, routes_[p].least_cost - route.least_cost);
    for (const int a : route.priced) {
      const Arc& arc = arcs_[a];
      shortfall -= arc.rate * (point[arc.price] - arc.product.value * point[arc.product.index] -
                               arc.lowest * (1 - point[arc.used]));
    }
    if (shortfall > detour.value) detour = {q, shortfall};
  }
  work_ += std::ssize(routes_) + rivals * (20 + 2 * std::ssize(chosen));
  if (shortest.index >= 0) cuts.global.push_back(reply_cut(routes_[shortest.index]));
  if (detour.index >= 0 && chosen.size() > 1) cuts.global.push_back(detour_cut(routes_[detour.index]));
}

void RouteBlock::write_reply(std::span<const double> point, std::span<double> reply) const {
  const auto shares = point.subspan(first_route_, routes_.size());
  const Route& route = routes_[std::ranges::max_element(shares) - shares.begin()];
  for (const int j : columns_) reply[j] = 0;
  for (const int a : route.arcs) reply[columns_[a]] = amount_;
}

SparseVector RouteBlock::best_choice(std::span<const double> decision) const {
  const Route& best =
      *std::ranges::min_element(routes_, {}, [&](const Route& route) { return cost_of(route, decision); });
  SparseVector values;
  for (const int a : marked_)
    values.push_back({arcs_[a].used, std::ranges::binary_search(best.marked, a) ? 1.0 : 0.0});
  return values;
}

}  // namespace twostage::complementarity
