// Gives freed memory back to the system.
#include "bind/bind.h"

#ifdef __GLIBC__
#include <malloc.h>
#endif

namespace oofsg {
namespace {

// The allocator keeps freed pages, which would count against the memory budget.
void release_memory() {
#ifdef __GLIBC__
  malloc_trim(0);
#endif
}

// Left alone, it also learns to keep tens of megabytes for each thread, beyond any release.
void release_memory_promptly() {
#ifdef __GLIBC__
  mallopt(M_MMAP_THRESHOLD, 2 << 20);
  mallopt(M_TRIM_THRESHOLD, 6 << 20);
#endif
}

// It starts out by handing back what it will need again at once, at a page fault for every 4 kB.
// These are about the values that it would come to by itself.
void keep_freed_memory() {
#ifdef __GLIBC__
  mallopt(M_MMAP_THRESHOLD, 16 << 20);
  mallopt(M_TRIM_THRESHOLD, 32 << 20);
#endif
}

}  // namespace

void bind_memory(nb::module_& module) {
  module.def("release_memory_promptly", release_memory_promptly);
  module.def("keep_freed_memory", keep_freed_memory);
  module.def("release_memory", release_memory, Unlocked());
}

}  // namespace oofsg
