// What the library asks of the processes that share a box. Only mpi.hpp implements it, so nothing
// else needs MPI, and one compiled solver serves both ways.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string>

#include <fluctlb/support/function_ref.hpp>

namespace fluctlb::detail {

/// One message: this many items, to or from a rank.
struct Message {
    int peer;
    std::size_t items;
};

/// Messages that follow each other in memory.
struct MessageBuffer {
    std::span<const Message> messages;
    void* memory;
};

/// Every collective starts with `synchronize`, which is always the same small reduction. So a rank
/// that has failed can join whichever one the others reach next, and none waits forever.
class Communicator {
public:
    /// Returns room for this many items.
    using Room = FunctionRef<void*(std::size_t)>;

    virtual ~Communicator() = default;

    [[nodiscard]] virtual int rank() const = 0;
    [[nodiscard]] virtual int count() const = 0;
    [[nodiscard]] virtual int count_on_this_machine() const = 0;

    /// Throws on all ranks if one has failed, or if they differ in `purpose`. Otherwise it tells
    /// whether any has raised its flag.
    virtual bool synchronize(const std::string& purpose, bool flag) = 0;
    /// If `action` throws on one rank, this throws on all.
    virtual void together(Action action) = 0;

    virtual void sum(std::span<std::int64_t> numbers) = 0;
    /// Gives each rank the items of all, in the order of the ranks.
    virtual void all_gather(const void* own, std::size_t items, std::size_t item_bytes,
                            const Room& room) = 0;
    /// Hands items[r] of the items to each rank r.
    virtual void all_to_all(const void* own, std::span<const std::size_t> items,
                            std::size_t item_bytes, const Room& room) = 0;

    // Point-to-point messages. Nothing may throw between the last `synchronize` and `wait`.
    virtual void post(MessageBuffer out, MessageBuffer in, std::size_t item_bytes) = 0;
    /// Lets the messages advance during other work.
    virtual void poll() = 0;
    virtual void wait() = 0;
};

} // namespace fluctlb::detail
