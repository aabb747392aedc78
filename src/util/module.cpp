#include "util/module.h"

#include <dlfcn.h>
#include <unistd.h>

#include <climits>

#include "util/log.h"

namespace twostage {

const void* load_module(const char* name) {
  std::string folder(PATH_MAX, '\0');
  if (readlink("/proc/self/exe", folder.data(), folder.size()) <= 0) return nullptr;
  folder.resize(folder.rfind('/'));
  for (const char* place : {".", TWOSTAGE_MODULE_FOLDER}) {
    // Open MPI's own plug-ins need its symbols to be global.
    void* const module =
        dlopen(fmt::format("{}/{}/libtwostage_{}.so", folder, place, name).c_str(), RTLD_LAZY | RTLD_GLOBAL);
    if (module != nullptr) return dlsym(module, fmt::format("twostage_{}", name).c_str());
    log::detail("{}", dlerror());
  }
  return nullptr;
}

}  // namespace twostage
