#include "engines/branch_and_cut/known_replies.h"

namespace twostage::branch_and_cut {

KnownReplies::KnownReplies(const FollowerBlock& follower, long& work) : follower_(follower), work_(work) {
  for (int k = 0; k < std::ssize(follower.limits); ++k) {
    most_.push_back(follower.limits[k].tender.constant);
    if (follower.limits[k].tender.variable >= 0) linked_.push_back(k);
  }
  reach_.resize(linked_.size());
  tenders_.resize(linked_.size());
}

void KnownReplies::add(std::span<const double> reply) {
  Known known{.cost = follower_.safe_cost(reply), .fresh = true};
  for (const int k : linked_) {
    const Limit& limit = follower_.limits[k];
    known.thresholds.push_back(limit.breaking_value(limit.tender, dot(limit.follower, reply)));
    work_ += std::ssize(limit.follower);
  }
  keep(std::move(known));
}

std::vector<KnownReplies::Known> KnownReplies::fresh() {
  std::vector<Known> replies;
  for (Known& reply : replies_) {
    if (reply.fresh) replies.push_back(reply);
    reply.fresh = false;
  }
  return replies;
}

void KnownReplies::keep(Known reply) {
  constexpr std::size_t kMostReplies = 200;
  reply.used = ++clock_;
  const auto dominates = [](const Known& a, const Known& b) {
    return a.cost <= b.cost &&
           std::equal(a.thresholds.begin(), a.thresholds.end(), b.thresholds.begin(), std::greater_equal());
  };
  work_ += 10 * std::ssize(replies_);
  if (std::ranges::any_of(replies_, [&](const Known& known) { return dominates(known, reply); })) return;
  std::erase_if(replies_, [&](const Known& known) { return dominates(reply, known); });
  if (replies_.size() >= kMostReplies) replies_.erase(std::ranges::min_element(replies_, {}, &Known::used));
  const auto place = std::ranges::upper_bound(replies_, reply.cost, {}, &Known::cost);
  replies_.insert(place, std::move(reply));
}

void KnownReplies::look(const Node& node) {
  for (std::size_t t = 0; t < linked_.size(); ++t) {
    const Limit& limit = follower_.limits[linked_[t]];
    const LinearForm& tender = limit.tender;
    double most = tender.most(node);
    // The row itself caps the tender, at what is left when the follower's part is at its least.
    const double least_follower = limit.activity.least_by_bounds(node) - tender.least_by_bounds(node);
    if (std::isfinite(least_follower)) most = std::min(most, limit.limit - least_follower + limit.forgiven);
    if (tender.step > 0 && std::isfinite(most)) most = tender.next_above(most, slack(most)) - tender.step;
    most_[linked_[t]] = most;
    reach_[t] = most + slack(most);
  }
  work_ += 30 * std::ssize(linked_);
}

void KnownReplies::propagate(Node& node) {
  const LinearForm& objective = follower_.objective;
  const double most = objective.most(node);
  const double least = objective.least(node);
  for (Known& reply : replies_) {
    if (reaches(reply.cost, most)) return;
    const int allowed = reaches(reply.cost, least) ? 0 : 1;
    int open_terms = 0;
    std::size_t last = 0;
    std::size_t t = 0;
    for (; t < linked_.size() && open_terms <= allowed; ++t) {
      if (reach_[t] < reply.thresholds[t]) continue;
      ++open_terms;
      last = t;
    }
    work_ += 5 + static_cast<long>(t);
    if (open_terms > allowed) continue;
    reply.used = ++clock_;
    if (open_terms == 0) return node.tighten(objective.at_most(reply.cost));
    node.tighten(follower_.limits[linked_[last]].tender.at_least(reply.thresholds[last]));
  }
}

Disjunction KnownReplies::deepest(Node& node) {
  const std::span<const double> values = node.lp().values();
  const double cost = follower_.objective.at(values);
  for (std::size_t t = 0; t < linked_.size(); ++t)
    tenders_[t] = follower_.limits[linked_[t]].tender.at(values);
  Known* best = nullptr;
  double best_score = 0;
  for (Known& reply : replies_) {
    if (reaches(reply.cost + slack(cost, tolerance::kCutViolation), cost)) break;
    double nearness = 1;
    std::size_t t = 0;
    for (; t < linked_.size(); ++t) {
      if (reach_[t] < reply.thresholds[t]) continue;
      const double distance = reply.thresholds[t] - tenders_[t];
      if (distance <= kClearShareOfStep * follower_.limits[linked_[t]].tender.step) break;
      nearness += follower_.limits[linked_[t]].unit / distance;
    }
    work_ += 5 + 2 * static_cast<long>(t);
    const double score = (cost - reply.cost) / nearness;
    if (t == linked_.size() && score > best_score) {
      best = &reply;
      best_score = score;
    }
  }
  if (best == nullptr) return {};
  best->used = ++clock_;
  Disjunction disjunction{{follower_.objective.times(-1), -best->cost}};
  for (std::size_t t = 0; t < linked_.size(); ++t) {
    if (reach_[t] >= best->thresholds[t])
      disjunction.push_back({follower_.limits[linked_[t]].tender, best->thresholds[t]});
  }
  return disjunction;
}

}  // namespace twostage::branch_and_cut
