#pragma once

namespace twostage::log {

/// While one exists, what its thread writes to the log is dropped. For a solve within a solve.
class Quiet {
 public:
  Quiet();
  ~Quiet();
  Quiet(const Quiet&) = delete;
  Quiet& operator=(const Quiet&) = delete;
};

}  // namespace twostage::log
