#include "search/sharing/shared_milp.h"

#include "model/packer.h"
#include "search/sharing/shared_tree.h"

namespace twostage::sharing {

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
  const auto parts = shared
                         ? replicas->all_gather(0, messages::Packer()(tree.work(), handler.point()).bytes())
                         : std::nullopt;
  if (!parts) {
    work += tree.work();
    return search;
  }
  // Of incumbents that tie, each replica has kept the one that it met first.
  handler.forget_incumbent();
  for (const Bytes& part : *parts) {
    messages::Unpacker in(part);
    const auto own = in.next<long>();
    work += own;
    replicas->count_divided_work(own);
    if (const auto point = in.next<std::vector<double>>(); !point.empty())
      handler.accept(point, tree.model().objective(point));
  }
  replicas->resume_step();
  return search;
}

}  // namespace twostage::sharing
