#pragma once

namespace twostage {

/// Has the heap start on huge pages and keep what is freed. A small solve otherwise spends more time on
/// page faults than on its work. To be called by main(), before there are threads.
void prepare_heap();

/// The same for the heap that the C library gives to a further thread. It acts once in each thread, and only
/// after prepare_heap().
void prepare_thread_heap();

}  // namespace twostage
