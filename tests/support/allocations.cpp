#include "support/allocations.hpp"

#include <cerrno>
#include <cstdlib>

// operator new, Eigen and Highway all end in the C allocator, so that is where to count.
namespace {
thread_local std::size_t allocation_count = 0;
}

std::size_t permulearn::testing::allocations() { return allocation_count; }

// NOLINTBEGIN(bugprone-reserved-identifier): the names are the allocators' own.
extern "C" {

#if defined(__SANITIZE_ADDRESS__)

void __sanitizer_malloc_hook(const volatile void* /*memory*/, std::size_t /*size*/) {
  ++allocation_count;
}

#else

void* __libc_malloc(std::size_t size);
void* __libc_calloc(std::size_t count, std::size_t size);
void* __libc_realloc(void* memory, std::size_t size);
void* __libc_memalign(std::size_t alignment, std::size_t size);

void* malloc(std::size_t size) noexcept {
  ++allocation_count;
  return __libc_malloc(size);
}

void* calloc(std::size_t count, std::size_t size) noexcept {
  ++allocation_count;
  return __libc_calloc(count, size);
}

void* realloc(void* memory, std::size_t size) noexcept {
  ++allocation_count;
  return __libc_realloc(memory, size);
}

void* aligned_alloc(std::size_t alignment, std::size_t size) noexcept {
  ++allocation_count;
  return __libc_memalign(alignment, size);
}

int posix_memalign(void** memory, std::size_t alignment, std::size_t size) noexcept {
  *memory = aligned_alloc(alignment, size);
  return *memory != nullptr ? 0 : ENOMEM;
}

#endif
}
// NOLINTEND(bugprone-reserved-identifier)
