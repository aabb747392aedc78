#include "search/sharing/shared_milp.h"

#include "search/sharing/gather.h"
#include "search/sharing/shared_tree.h"

namespace twostage::sharing {
namespace {

/// What one replica has come to.
struct Share {
  long work = 0;
  std::vector<double> incumbent;

  static void fields(auto& archive, auto& share) { archive(share.work, share.incumbent); }
};

}  // namespace

SearchResult solve_in_step(Communicator* replicas, Tree& tree, MilpHandler& handler, const Stop& stop,
                           long& work) {
  if (replicas != nullptr && !replicas->in_step()) replicas = nullptr;
  const Replica replica{.group = replicas,
                        .stop = stop,
                        .value = [&] { return handler.value(); },
                        .incumbent = [&] { return messages::Packer()(handler.point()).bytes(); },
                        .offer =
                            [&](Bytes bytes) {
                              const auto point =
                                  messages::Unpacker(std::move(bytes)).next<std::vector<double>>();
                              handler.accept(point, tree.model().objective(point));
                            }};
  const SearchResult search = SharedTree(replica, tree, handler).solve();
  const bool shared = replicas != nullptr && replicas->has_searched();
  const auto parts = shared ? gather(*replicas, 0, Share{tree.work(), handler.point()}) : std::nullopt;
  if (!parts) {
    work += tree.work();
    return search;
  }
  // Of incumbents that tie, each replica has kept the one that it met first.
  handler.forget_incumbent();
  for (const auto& [own_work, point] : *parts) {
    work += own_work;
    replicas->count_divided_work(own_work);
    if (!point.empty()) handler.accept(point, tree.model().objective(point));
  }
  replicas->resume_step();
  return search;
}

}  // namespace twostage::sharing
