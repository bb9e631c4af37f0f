#include "support/allocations.hpp"

#include <cerrno>
#include <cstdlib>
#include <new>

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

#elif defined(__GLIBC__)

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

#if defined(__SANITIZE_ADDRESS__) || defined(__GLIBC__)

bool permulearn::testing::counts_malloc() { return true; }

#else

// Other C libraries let no program stand in for malloc, but any C++ program may replace these.
bool permulearn::testing::counts_malloc() { return false; }

void* operator new(std::size_t size) {
  ++allocation_count;
  void* memory = std::malloc(size > 0 ? size : 1);
  return memory != nullptr ? memory : throw std::bad_alloc();
}

void operator delete(void* memory) noexcept { std::free(memory); }
void operator delete(void* memory, std::size_t /*size*/) noexcept { std::free(memory); }

#endif
