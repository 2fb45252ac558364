// The communicator, on a duplicate of the host's.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <exception>
#include <functional>
#include <limits>
#include <memory>
#include <span>
#include <stdexcept>
#include <string>
#include <vector>

#include <fluctlb/mpi/failure.hpp>
#include <fluctlb/mpi/library.hpp>
#include <fluctlb/parallel/communicator.hpp>

namespace fluctlb::detail {

class MpiCommunicator final : public Communicator {
public:
    explicit MpiCommunicator(MPI_Comm host) {
        if (const int code = MPI_Comm_dup(host, &all_); code != MPI_SUCCESS) {
            refuse<std::runtime_error>("MPI_Comm_dup failed with the code ", code,
                                       ". MPI may have run out of communicators: call ranks_of "
                                       "once, and give its result to every solver.");
        }
        MPI_Comm_set_errhandler(all_, MPI_ERRORS_ARE_FATAL); // A lost message cannot be mended.
        MPI_Comm_rank(all_, &rank_);
        MPI_Comm_size(all_, &count_);
        MPI_Comm machine = MPI_COMM_NULL;
        MPI_Comm_split_type(all_, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
        MPI_Comm_size(machine, &on_this_machine_);
        MPI_Comm_free(&machine);
    }

    MpiCommunicator(const MpiCommunicator&) = delete;
    MpiCommunicator& operator=(const MpiCommunicator&) = delete;

    /// A solver in `main` outlives MPI_Finalize.
    ~MpiCommunicator() override {
        if (is_running()) {
            MPI_Comm_free(&all_);
        }
    }

    [[nodiscard]] int rank() const override { return rank_; }
    [[nodiscard]] int count() const override { return count_; }
    [[nodiscard]] int count_on_this_machine() const override { return on_this_machine_; }

    bool synchronize(const std::string& purpose, bool flag) override {
        return reduce_status(purpose, flag, nullptr);
    }

    void together(Action action) override {
        std::exception_ptr thrown;
        ++open_frames_;
        try {
            action();
        } catch (...) {
            thrown = std::current_exception();
        }
        --open_frames_;
        reduce_status("the end of a call", false, thrown);
    }

    void sum(std::span<std::int64_t> numbers) override {
        synchronize("a sum", false);
        MPI_Allreduce(MPI_IN_PLACE, numbers.data(), static_cast<int>(numbers.size()), MPI_INT64_T,
                      MPI_SUM, all_);
    }

    void all_gather(const void* own, std::size_t items, std::size_t item_bytes,
                    const Room& room) override {
        synchronize("a gather", false);
        const Displacements in(counts_of_all(items));
        const Item item(item_bytes);
        void* to = room(in.total);
        synchronize("room to gather", false);
        MPI_Allgatherv(own, static_cast<int>(items), item.type, to, in.counts.data(),
                       in.starts.data(), item.type, all_);
    }

    void all_to_all(const void* own, std::span<const std::size_t> items, std::size_t item_bytes,
                    const Room& room) override {
        const std::vector<std::uint64_t> leaving(items.begin(), items.end());
        std::vector<std::uint64_t> coming(leaving.size());
        synchronize("an all-to-all", false);
        MPI_Alltoall(leaving.data(), 1, MPI_UINT64_T, coming.data(), 1, MPI_UINT64_T, all_);
        const Displacements out(leaving);
        const Displacements in(coming);
        const Item item(item_bytes);
        void* to = room(in.total);
        synchronize("room for an all-to-all", false);
        MPI_Alltoallv(own, out.counts.data(), out.starts.data(), item.type, to, in.counts.data(),
                      in.starts.data(), item.type, all_);
    }

    void post(MessageBuffer out, MessageBuffer in, std::size_t item_bytes) override {
        const auto start = [&](const MessageBuffer& buffer, auto transfer) {
            auto* next = static_cast<std::byte*>(buffer.memory);
            for (const Message& message : buffer.messages) {
                in_pieces(message.items * item_bytes, [&](std::size_t first, int bytes) {
                    transfer(next + first, bytes, MPI_BYTE, message.peer, 0, all_,
                             &requests_.emplace_back());
                });
                next += message.items * item_bytes;
            }
        };
        start(in, MPI_Irecv);
        start(out, MPI_Isend);
    }

    void poll() override {
        int done = 0;
        MPI_Testall(static_cast<int>(requests_.size()), requests_.data(), &done,
                    MPI_STATUSES_IGNORE);
    }

    void wait() override {
        MPI_Waitall(static_cast<int>(requests_.size()), requests_.data(), MPI_STATUSES_IGNORE);
        requests_.clear();
    }

private:
    /// Where each rank's items lie in one array.
    struct Displacements {
        explicit Displacements(const std::vector<std::uint64_t>& items) {
            for (const std::uint64_t count : items) {
                starts.push_back(static_cast<int>(total));
                counts.push_back(static_cast<int>(count));
                total += count;
            }
            if (total > std::numeric_limits<int>::max()) {
                refuse("a rank would exchange ", total, " rows or particles, but MPI's limit is ",
                       std::numeric_limits<int>::max(), ". Use more ranks, and Sites::own.");
            }
        }

        std::vector<int> counts;
        std::vector<int> starts;
        std::size_t total = 0;
    };

    struct Item {
        explicit Item(std::size_t bytes) {
            if (bytes > std::numeric_limits<int>::max()) {
                refuse("a row has ", bytes, " bytes, but MPI's limit is ",
                       std::numeric_limits<int>::max(), ". Use Sites::own.");
            }
            MPI_Type_contiguous(static_cast<int>(bytes), MPI_BYTE, &type);
            MPI_Type_commit(&type);
        }
        Item(const Item&) = delete;
        Item& operator=(const Item&) = delete;
        ~Item() { MPI_Type_free(&type); }

        MPI_Datatype type = MPI_DATATYPE_NULL;
    };

    static bool is_running() {
        int ended = 0;
        MPI_Finalized(&ended);
        return ended == 0;
    }

    /// One small reduction, unless something is wrong. Then the ranks that are deepest in
    /// `together` throw first. The others meet them again at the end of each frame, until all are
    /// level.
    bool reduce_status(const std::string& purpose, bool flag, std::exception_ptr thrown) {
        if (!is_running()) {
            refuse<std::logic_error>("MPI is finalized, but this fluid lives on ", count_,
                                     " ranks. Finish with it before MPI_Finalize.");
        }
        // Signed, since some releases of MPI get the maximum of unsigned numbers wrong.
        const auto hash = static_cast<std::int64_t>(std::hash<std::string>{}(purpose) / 2);
        while (true) {
            std::array<std::int64_t, 5> largest{thrown ? count_ - rank_ : 0, hash, -hash,
                                                flag ? 1 : 0, open_frames_};
            MPI_Allreduce(MPI_IN_PLACE, largest.data(), 5, MPI_INT64_T, MPI_MAX, all_);
            const auto [failed, highest_hash, minus_lowest_hash, raised, deepest] = largest;
            if (failed > 0) {
                const auto first = static_cast<std::size_t>(count_ - failed);
                const std::string code = failed == count_ - rank_ ? Failure::of(thrown, rank_) : "";
                thrown = Failure::to_throw(thrown, texts_of_all(code)[first]);
            } else if (highest_hash != -minus_lowest_hash) {
                thrown = disagreement(texts_of_all(purpose));
            } else {
                return raised > 0;
            }
            if (open_frames_ == deepest) {
                std::rethrow_exception(thrown);
            }
        }
    }

    [[nodiscard]] std::vector<std::uint64_t> counts_of_all(std::uint64_t own) const {
        std::vector<std::uint64_t> all(static_cast<std::size_t>(count_));
        MPI_Allgather(&own, 1, MPI_UINT64_T, all.data(), 1, MPI_UINT64_T, all_);
        return all;
    }

    [[nodiscard]] std::vector<std::string> texts_of_all(const std::string& own) const {
        const Displacements layout(counts_of_all(own.size()));
        std::string joined(layout.total, '\0');
        MPI_Allgatherv(own.data(), static_cast<int>(own.size()), MPI_CHAR, joined.data(),
                       layout.counts.data(), layout.starts.data(), MPI_CHAR, all_);
        std::vector<std::string> texts;
        for (std::size_t rank = 0; rank < layout.counts.size(); ++rank) {
            texts.emplace_back(joined.data() + layout.starts[rank], layout.counts[rank]);
        }
        return texts;
    }

    MPI_Comm all_ = MPI_COMM_NULL;
    int rank_ = 0;
    int count_ = 1;
    int on_this_machine_ = 1;
    std::vector<MPI_Request> requests_;
    int open_frames_ = 0; ///< calls of `together` that this rank is inside
};

} // namespace fluctlb::detail
