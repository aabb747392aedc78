#include "fuzz.h"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace twostage;
  return fuzz::feed(data, size, "input.aux", [](const TextFile& file) {
    if (file.text.find("run_") != std::string::npos) {
      fuzz::read_and_check({.model = fuzz::example("fortification.lp"),
                            .aux = fuzz::example("fortification.2.aux"),
                            .further_aux = {file}});
      return;
    }
    // Files with IC lines meet a model that holds a follower alone.
    const bool interdiction = file.text.find("IC") != std::string::npos;
    fuzz::read_and_check(
        {.model = fuzz::example(interdiction ? "interdiction.mps" : "moore_bard.mps"), .aux = file});
  });
}
