#include "engines/branch_and_cut/cuts/follower_fixing.h"

#include "model/pins.h"

namespace twostage::branch_and_cut {

void fix_follower_columns(Milp& follower) {
  const std::vector<Pin> pins = find_pins(follower);
  for (int j = 0; j < follower.column_count(); ++j)
    follower.columns[j] = pinned(follower.columns[j], pins[j]);
}

}  // namespace twostage::branch_and_cut
