#pragma once

#include "model/packer.h"
#include "util/communicator.h"

namespace twostage::sharing {

/// Communicator::all_gather() for anything that can be packed.
template <typename Part>
std::optional<std::vector<Part>> gather(Communicator& group, std::uint64_t task, const Part& own) {
  std::optional<std::vector<Bytes>> packed = group.all_gather(task, messages::Packer()(own).bytes());
  if (!packed) return std::nullopt;
  std::vector<Part> parts;
  for (Bytes& bytes : *packed) parts.push_back(messages::Unpacker(std::move(bytes)).next<Part>());
  return parts;
}

}  // namespace twostage::sharing
