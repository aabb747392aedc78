#include "search/cuts/mixing.h"

#include "util/hash.h"

namespace twostage::cuts {
namespace {

constexpr std::size_t kMostCoverings = 20'000;
constexpr std::size_t kMostLinks = 100;
constexpr std::size_t kSequencesOfADistance = 3;
/// The share of its demand by which a covering may be exceeded and still be worth pairing.
constexpr double kMostSurplus = 1;

}  // namespace

void Mixer::remember(const LpVertex& vertex, std::span<const WeightedDistance> terms, double demand) {
  if (coverings_.size() >= kMostCoverings || demand <= tolerance::kCutViolation) return;
  Covering covering{{}, demand};
  std::uint64_t hash = 0;
  for (const auto& [distance, weight] : terms) {
    const auto [place, fresh] = numbers_.try_emplace(distance, static_cast<int>(distances_.size()));
    if (fresh) {
      distances_.push_back(distance);
      whole_.push_back(static_cast<char>(distance.simple() && vertex.integer[distance.variable] != 0));
    }
    covering.entries.push_back({place->second, weight});
    hash += hash_combine(place->second, std::bit_cast<std::uint32_t>(static_cast<float>(weight / demand)));
  }
  const bool unseen = seen_.insert(hash).second;
  if (!unseen) return;
  std::ranges::sort(covering.entries, {}, &Entry::index);
  coverings_.push_back(std::move(covering));
}

/// At least what pairing with `after` adds to the left side of a sequence that ends in `before`.
double Mixer::pairing_cost(const Link& before, const Link& after) const {
  const SparseVector& earlier = in_use_[before.covering];
  auto match = earlier.begin();
  double cost = 0;
  for (const auto& [k, weight] : in_use_[after.covering]) {
    while (match != earlier.end() && match->index < k) ++match;
    const double had = match != earlier.end() && match->index == k ? match->value * before.scale : 0;
    cost += values_[k] * (whole_[k] != 0 ? std::min(weight * after.scale, after.demand - before.demand)
                                         : std::max(0.0, weight * after.scale - had));
  }
  return cost;
}

/// `links` come with their own violations, and in rising order of demand.
void Mixer::find_sequences(std::vector<Link>& links) const {
  for (int last = 0; last < std::ssize(links); ++last) {
    Link& link = links[last];
    for (int k = 0; k < last; ++k) {
      const double most = links[k].violation + link.demand - links[k].demand;
      if (most <= link.violation) continue;
      const double violation = most - pairing_cost(links[k], link);
      if (violation <= link.violation + slack(link.demand, tolerance::kFeasibility)) continue;
      link.violation = violation;
      link.previous = k;
    }
  }
}

void Mixer::offer_sequence(const LpVertex& vertex, std::span<const Link> links, int last,
                           Candidates& candidates) const {
  std::vector<int> sequence;
  for (int k = last; k >= 0; k = links[k].previous) sequence.push_back(k);
  std::map<int, double> weights;
  double demand = 0;
  for (; !sequence.empty(); sequence.pop_back()) {
    const Link& link = links[sequence.back()];
    for (const auto& [k, own] : coverings_[link.covering].entries) {
      double& weight = weights[k];
      weight = std::min(std::max(weight, own * link.scale),
                        whole_[k] != 0 ? weight + link.demand - demand : kInfinity);
    }
    demand = link.demand;
  }
  SparseSum cut(vertex.columns);
  double upper = -demand;
  for (const auto& [k, weight] : weights) distances_[k].add_to(vertex, -weight, cut, upper);
  candidates.offer(vertex, cut.entries(), upper);
}

void Mixer::separate(const LpVertex& vertex, Candidates& candidates, const Stop& stop) {
  values_.clear();
  for (const Distance& distance : distances_) values_.push_back(distance.at(vertex));
  std::vector<std::vector<Link>> sharing(distances_.size());
  in_use_.assign(coverings_.size(), {});
  for (int c = 0; c < std::ssize(coverings_); ++c) {
    const auto& [entries, demand] = coverings_[c];
    const double violation = demand - dot(entries, values_);
    if (-violation > kMostSurplus * demand) continue;
    for (const auto& [k, weight] : entries) {
      if (values_[k] <= tolerance::kFeasibility) continue;
      in_use_[c].push_back({k, weight});
      if (whole_[k] == 0) sharing[k].push_back({c, 1 / weight, demand / weight, violation / weight});
    }
  }
  for (std::vector<Link>& links : sharing) {
    if (links.size() < 2 || stop.requested()) continue;
    std::ranges::stable_sort(links, std::greater(), &Link::violation);
    links.resize(std::min(links.size(), kMostLinks));
    std::ranges::stable_sort(links, {}, &Link::demand);
    find_sequences(links);
    std::vector<Entry> ends;
    for (int k = 0; k < std::ssize(links); ++k) {
      if (links[k].previous >= 0 && links[k].violation > tolerance::kCutViolation)
        ends.push_back({k, links[k].violation});
    }
    std::ranges::stable_sort(ends, std::greater(), &Entry::value);
    ends.resize(std::min(ends.size(), kSequencesOfADistance));
    for (const Entry& end : ends) offer_sequence(vertex, links, end.index, candidates);
  }
}

}  // namespace twostage::cuts
