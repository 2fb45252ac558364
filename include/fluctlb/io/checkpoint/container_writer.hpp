// Writes a checkpoint's entries. The file is the same for any number of ranks.
#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <set>
#include <span>
#include <string>
#include <string_view>
#include <type_traits>

#include <fluctlb/engine/domain/row_layout.hpp>
#include <fluctlb/io/checkpoint/container_format.hpp>
#include <fluctlb/io/parallel_file.hpp>

namespace fluctlb::detail {

class ContainerWriter {
public:
    /// contents(writer) adds every entry. It runs twice, for the header and then for the arrays, so
    /// that none of them is copied.
    static void save(const std::filesystem::path& path, const Collectives& collectives,
                     FunctionRef<void(ContainerWriter&)> contents) {
        ContainerWriter listing;
        contents(listing);
        const std::string& header = listing.header_;
        collectives.synchronize(header);
        ParallelFile::write(path, collectives, [&](ParallelFile& file) {
            file.write_common(std::string(checkpoint_magic) + to_text(checkpoint_version) + "\n" +
                              header_seal(header) + header);
            ContainerWriter writing;
            writing.file_ = &file;
            const std::uint64_t first_array = file.position();
            contents(writing);
            if (writing.header_ != header) {
                refuse(
                    "an attachment changed while it was saved. Let no other thread write to it.");
            }
            collectives.synchronize("attachments with the checksum ", writing.common_crc_.value());
            const std::uint32_t checksum =
                joint_checksum(collectives, writing.crc_, file.position() - first_array);
            file.write_common(&checksum, sizeof checksum);
        });
    }

    void add_value(const std::string& key, std::string_view value) {
        require_one_line(key, value);
        add_line(key, " = " + std::string(value));
    }

    /// An array that is the same on every rank.
    template <class T>
    void add_array(const std::string& key, std::span<const T> values) {
        add_line(key, " : " + type_code<T>() + " " + to_text(values.size()));
        if (file_ != nullptr) {
            if (file_->is_shared()) {
                common_crc_.add(values.data(), values.size_bytes());
            }
            if (file_->writes_common()) {
                write(values.data(), values.size_bytes());
            } else {
                skip_to(file_->position() + values.size_bytes());
            }
        }
    }

    /// An array of which each rank has its own sites.
    template <std::size_t D, class T>
    void add_sites(const std::string& key, const SiteArrays<D, T>& arrays) {
        add_line(key, " : " + type_code<std::remove_const_t<T>>() + " " + to_text(arrays.count()));
        if (file_ != nullptr) {
            const std::uint64_t start = file_->position();
            arrays.for_each_own_row([&](std::uint64_t first, std::span<T> row) {
                skip_to(start + first * sizeof(T));
                write(row.data(), row.size_bytes());
            });
            skip_to(start + arrays.count() * sizeof(T));
        }
    }

private:
    void add_line(const std::string& key, const std::string& rest) {
        if (key.find_first_of(" \n") != std::string::npos || !keys_.insert(key).second) {
            refuse("a checkpoint cannot hold the name ", excerpt(key),
                   ". Give each value a name of its own, without spaces.");
        }
        header_ += key + rest + "\n";
        if (header_.size() > longest_checkpoint_header) {
            refuse("the checkpoint's header passes its limit of ", longest_checkpoint_header,
                   " bytes. Join its many attachments into one flat std::vector.");
        }
    }

    void write(const void* from, std::size_t bytes) {
        crc_.add(from, bytes);
        file_->write_own(from, bytes);
    }

    void skip_to(std::uint64_t position) {
        crc_.skip(position - file_->position());
        file_->skip_to(position);
    }

    std::string header_;
    std::set<std::string> keys_;
    ParallelFile* file_ = nullptr; ///< null while the header is listed
    Crc32 crc_;                    ///< of what this rank writes
    Crc32 common_crc_;             ///< of the arrays that must not differ between ranks
};

} // namespace fluctlb::detail
