// Both readers on mangled files, under the address and undefined-behavior sanitizers. Each file
// must load or be refused with a FileError. FLUCTLB_FUZZ_ROUNDS makes it run longer.
#include <cstdlib>
#include <random>

#include <fluctlb/analysis/estimate.hpp>
#include <fluctlb/io/npy.hpp>

#include "support/catch.hpp"
#include "support/files.hpp"
#include "support/stored_runs.hpp"

using namespace fluctlb;
using namespace test;

/// A large allocation is an error.
extern "C" const char* __asan_default_options() {
    return "max_allocation_size_mb=16";
}

namespace {

int rounds() {
    const char* given = std::getenv("FLUCTLB_FUZZ_ROUNDS");
    return given == nullptr ? 3000 : std::stoi(given);
}

/// One or two edits within the first `reach` bytes.
std::string mangled(std::string bytes, std::size_t reach, std::mt19937& random) {
    static const std::vector<std::string> tokens{"0",
                                                 "1",
                                                 "-1",
                                                 "48",
                                                 "nan",
                                                 "inf",
                                                 "1e308",
                                                 "2147483647",
                                                 "4294967296",
                                                 "1073741824",
                                                 "18446744073709551615",
                                                 " ",
                                                 "\n",
                                                 ",",
                                                 "'",
                                                 "(",
                                                 ")",
                                                 "}",
                                                 ":",
                                                 "=",
                                                 "f4",
                                                 "u1",
                                                 "c16",
                                                 ""};
    for (auto edits = 1 + random() % 2; edits > 0 && !bytes.empty(); --edits) {
        const std::size_t at = random() % std::min(reach, bytes.size());
        const std::string& token = tokens[random() % tokens.size()];
        const std::size_t number = std::min(bytes.find_first_of("0123456789", at), bytes.size());
        switch (random() % 8) {
        case 0:
            bytes.resize(at);
            break;
        case 1:
            bytes[at] = static_cast<char>(random());
            break;
        case 2:
            bytes.erase(at, random() % 40);
            break;
        case 3:
            bytes.insert(at, token);
            break;
        case 4:
            bytes.replace(at, token.size(), token);
            break;
        default:
            bytes.replace(number, bytes.find_first_not_of("0123456789", number) - number, token);
        }
    }
    return bytes;
}

template <class Mangle, class Read>
void fuzz(const Mangle& mangle, const Read& read) {
    const Scratch scratch;
    int loaded = 0;
    int refused = 0;
    for (int round = 0; round < rounds(); ++round) {
        try {
            read(put(scratch / "file", mangle(round)));
            ++loaded;
        } catch (const FileError&) {
            ++refused;
        }
    }
    CHECK(loaded > 0);
    CHECK(refused > rounds() / 2);
}

} // namespace

TEST_CASE("mangled checkpoints load or are refused") {
    std::mt19937 random(1);
    const std::string whole = bytes_of(version_1);
    const auto edit = [&](const std::string& bytes) { return mangled(bytes, 2000, random); };
    fuzz([&](int round) { return round % 4 == 0 ? edit(whole) : resealed(whole, edit); },
         [](const fs::path& path) {
             TimeAverage average;
             std::string note;
             Field<1> field({2});
             const Stored fluid = load_checkpoint<Stored>(path);
             CHECK(fluid.time() >= 0);
             load_attachments(path, {{"average", average}, {"note", note}, {"field", field}});
             average.add(1);
             CHECK(average.estimate().error >= 0);
         });
}

TEST_CASE("mangled boundaries load or are refused") {
    std::mt19937 random(3);
    const std::string whole = bytes_of(stored_file(GENERATE("2", "4")));
    const auto edit = [&](const std::string& header) {
        const std::size_t start = header.find("run.couplings");
        return header.substr(0, start) +
               mangled(header.substr(start), header.size() - start, random);
    };
    fuzz([&](int /*round*/) { return resealed(whole, edit); },
         [](const fs::path& path) {
             const Stored fluid = load_checkpoint<Stored>(path);
             CHECK(fluid.walls() + fluid.reservoirs() <= 4);
         });
}

TEST_CASE("mangled npy files load or are refused") {
    std::mt19937 random(2);
    const Scratch scratch;
    write_npy(Field<2>({4, 6}), scratch / "field.npy");
    const std::string whole = bytes_of(scratch / "field.npy");
    const auto mangle = [&](int round) {
        if (round % 4 == 0) {
            return mangled(whole, whole.size(), random);
        }
        const std::string dict = mangled(whole.substr(10, 118), 64, random);
        return whole.substr(0, 8) + static_cast<char>(dict.size()) + '\0' + dict +
               whole.substr(128);
    };
    fuzz(mangle, [](const fs::path& path) {
        const Field<2> field = read_npy<2>(path);
        CHECK(field.size() <= 192);
    });
}
