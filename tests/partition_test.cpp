// The parts that let ranks agree, tested without MPI.
#include <algorithm>
#include <random>
#include <vector>

#include <fluctlb/engine/domain/partition.hpp>
#include <fluctlb/io/checkpoint/crc32.hpp>
#include <fluctlb/parallel/exact_sum.hpp>

#include "support/catch.hpp"

using namespace fluctlb;

TEST_CASE("an exact sum ignores order, and loses nothing that cancels") {
    std::mt19937 random(1);
    const auto total = [](const std::vector<double>& terms) {
        detail::ExactSum sum;
        std::ranges::for_each(terms, [&](double term) { sum.add(term); });
        return sum.total({});
    };
    const auto any_double = [&] {
        return std::ldexp(std::uniform_real_distribution(-1.0, 1.0)(random),
                          std::uniform_int_distribution(-1074, 1023)(random));
    };
    for (int trial = 0; trial < 200; ++trial) {
        const double rest = any_double();
        std::vector<double> terms{rest};
        for (int n = 0; n < 20; ++n) {
            terms.push_back(any_double());
            terms.push_back(-terms.back());
        }
        std::ranges::shuffle(terms, random);
        CHECK(total(terms) == rest);
    }
    CHECK(total({}) == 0);
    CHECK(total(std::vector(1000, -0.1)) == -100);
    CHECK(std::isnan(total({1, INFINITY})));
}

TEST_CASE("a checksum skips bytes as if they were zeros") {
    for (const std::size_t count : {0U, 1U, 7U, 8U, 1000U, 65537U}) {
        detail::Crc32 added;
        added.add("fluid", 5);
        detail::Crc32 skipped = added;
        added.add(std::vector<char>(count).data(), count);
        skipped.skip(count);
        CHECK(skipped.value() == added.value());
    }
}

TEST_CASE("each row has one owner, and blocks differ by one row at most") {
    std::mt19937 random(2);
    for (int trial = 0; trial < 200; ++trial) {
        const auto up_to = [&](int most) { return std::uniform_int_distribution(1, most)(random); };
        const detail::Row whole{up_to(20), up_to(20)};
        const detail::Partition partition{
            whole, {up_to(whole.line), up_to(whole.layer)}, 1 + up_to(9)};
        int rows = 0;
        bool consistent = true;
        for (int rank = 0; rank < partition.parts.line * partition.parts.layer; ++rank) {
            const detail::Subdomain share = partition.subdomain_of(rank);
            consistent &= std::abs(share.lines.count * partition.parts.line - whole.line) <
                          partition.parts.line;
            for (int line = 0; line < share.lines.held(); ++line) {
                for (int layer = 0; layer < share.layers.held(); ++layer) {
                    const detail::Row in_whole = share.in_whole({line, layer});
                    const detail::Row held = share.holding(in_whole);
                    consistent &= share.owns(held) == (partition.owner(in_whole) == rank) &&
                                  share.in_whole(held).line == in_whole.line &&
                                  share.in_whole(held).layer == in_whole.layer;
                    rows += share.owns({line, layer}) ? 1 : 0;
                }
            }
        }
        CHECK(consistent);
        CHECK(rows == whole.line * whole.layer);
    }
}

TEST_CASE("a few ranks take slabs of a cube, and many take pencils") {
    const auto parts = [](int ranks) {
        const detail::Row best = detail::best_parts<3>({512, 512, 512}, ranks, {}, 8);
        return std::pair(best.line, best.layer);
    };
    CHECK(parts(2) == std::pair(1, 2));
    CHECK(parts(4096) == std::pair(64, 64));
    test::check_refused([] { return detail::best_parts<2>({64, 5}, 6, {}, 1); }, {"at most 5"});
    test::check_refused([&] { return parts(521); }, {"521 ranks", "at most 512 along y"});
}
