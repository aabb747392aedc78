#pragma once

#include "search/node_queue.h"
#include "util/cluster.h"

namespace twostage::sharing {

/// The ancestors, bases and cuts that the nodes have in common are written once, and shared again when read.
Bytes pack_nodes(const std::vector<OpenNode>& nodes);
std::vector<OpenNode> unpack_nodes(Bytes bytes);

}  // namespace twostage::sharing
