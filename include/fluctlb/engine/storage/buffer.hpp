// Memory for the kernel: aligned, in huge pages where possible, and untouched until first written.
#pragma once

#include <cstddef>
#include <new>
#include <vector>

#include <fluctlb/core/memory.hpp>

namespace fluctlb::detail {

inline constexpr std::size_t cache_line = 64;

template <class T>
struct KernelAllocator {
    using value_type = T;

    KernelAllocator() = default;
    template <class U>
    explicit KernelAllocator(const KernelAllocator<U>& /*other*/) {}

    T* allocate(std::size_t count) {
        void* memory = ::operator new(count * sizeof(T), alignment(count));
        ask_for_huge_pages(memory, count * sizeof(T));
        return static_cast<T*>(memory);
    }

    void deallocate(T* memory, std::size_t count) { ::operator delete(memory, alignment(count)); }

    /// Writes nothing, so that each page lands near the thread that first fills it.
    void construct(T* /*place*/) {}

    bool operator==(const KernelAllocator&) const = default;

private:
    static std::align_val_t alignment(std::size_t count) {
        return std::align_val_t{count * sizeof(T) >= huge_page ? huge_page : cache_line};
    }
};

template <class T>
using Buffer = std::vector<T, KernelAllocator<T>>;

} // namespace fluctlb::detail
