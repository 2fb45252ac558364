// What the writers and the .npy reader refuse, and observers. readers/ has others read the files.
#include <fluctlb/core/field_parts.hpp>
#include <fluctlb/io/csv.hpp>
#include <fluctlb/io/npy.hpp>
#include <fluctlb/io/vtk_series.hpp>
#include <fluctlb/observers.hpp>

#include "support/catch.hpp"
#include "support/files.hpp"

using namespace fluctlb;
using namespace test;

TEST_CASE("a bad npy file is refused with the cause") {
    const Scratch scratch;
    write_npy(Field<2>({4, 6}), scratch / "good");
    const std::string whole = bytes_of(scratch / "good");
    const auto check = [&](const std::string& bytes, std::initializer_list<const char*> cause) {
        check_refused<FileError>([&] { return read_npy<2>(put(scratch / "bad", bytes)); }, cause);
    };
    for (std::size_t length = 0; length < whole.size(); ++length) {
        check(whole.substr(0, length), {"truncated"});
    }
    const auto with_shape = [&](const std::string& shape) {
        const std::string old = "(4, 6, ), }" + std::string(shape.size() - 7, ' ');
        return replaced(whole, old, shape + ", } ");
    };
    check(with_shape("(1000000, 1000000)"), {"truncated", "8000000000000"});
    check(with_shape("(4294967297, 6)"), {"absurd", "4294967297"});
    check(with_shape("(1073741824, 1073741824)"), {"absurd"});
    check(with_shape("(0,   6)"), {"size of 0"});
    check(with_shape("(4,   5)"), {"damaged", "accounts for"});
    check(with_shape("(4, 3, 2)"), {"3 axes", "field of 2"});
    check(with_shape("(-4, -6)"), {"header is damaged"});
    check(replaced(whole, "True", "Trve"), {"header is damaged"});
    check(replaced(whole, "<f8", "<c8"), {"'<c8'", "astype"});
    check("PK\3\4 an archive", {"savez"});
}

TEST_CASE("boxes and slices of a field") {
    const auto value = [](const Site<3>& s) { return s[0] + 10.0 * s[1] + 100 * s[2]; };
    const Field<3> field = detail::tabulate<3>({5, 3, 2}, value);
    const Field<3> box = crop(field, {4, -1, 1}, {2, 2, 1});
    CHECK(std::vector(box.begin(), box.end()) == std::vector<double>{124, 120, 104, 100});
    CHECK(slice(field, 1, 2).shape() == Site<2>{5, 2});
    CHECK(slice(field, 1, 2)[{3, 1}] == 123);
    CHECK(slice(slice(field, 0, 4), 1, 1)[{2}] == 124);
    check_refused([&] { return slice(field, 3, 0); }, {"axis is 3"});
    check_refused([&] { return crop(field, {}, {2, 0, 1}); }, {"(2, 0, 1)"});
}

TEST_CASE("text in a table stays text") {
    CsvTable table({"name", "x, y"});
    table.row("=SUM(A1)", -0.1);
    table.row("say \"hi\"\n", 1e-300);
    CHECK(table.csv() == "name,\"x, y\"\n'=SUM(A1),-0.1\n\"say \"\"hi\"\"\n\",1e-300\n");
    CsvTable more({"a", "b"});
    more.row('a', '=');
    more.row("\tx", std::uint8_t{97});
    CHECK(more.csv() == "a,b\na,'=\n\"'\tx\",97\n");
    check_refused([&] { table.row(1); }, {"1 cells", "2 columns"});
}

TEST_CASE("what VTK could not read is refused before any file is made") {
    const Scratch scratch;
    const Field<2> field({3, 2});
    const auto check = [&](const std::vector<NamedField<2>>& fields, const char* cause) {
        check_refused([&] { write_vti(fields, scratch / "a.vti"); }, {cause});
    };
    check({}, "0 fields");
    check({{"a", field}, {"a", field}}, "name of its own");
    check({{"a", field}, {"b", Field<2>({2, 3})}}, "(2, 3)");
    for (const char* name : {"bell\a", "Latin-1 \xE9", "overlong \xC0\xAF", "half \xED\xA0\x80"}) {
        check({{name, field}}, "UTF-8");
    }
    CHECK(fs::is_empty(scratch.folder));

    const std::vector<NamedField<2>> fields{{"a", field}};
    check_refused([&] { write_vti(fields, scratch / "a.vti", {.spacing = 0}); }, {"spacing is 0"});
    put(scratch / "notes.pvd", "my notes");
    check_refused<FileError>([&] { write_frame(fields, 0, scratch / "notes.pvd"); },
                             {"not a series"});
    CHECK(bytes_of(scratch / "notes.pvd") == "my notes");
}

TEST_CASE("observers are called in order at multiples of their intervals and can stop the run") {
    struct Clock {
        std::int64_t now = 3;
        void step() { ++now; }
        [[nodiscard]] std::int64_t time() const { return now; }
    } clock;
    std::string calls;
    const auto note = [&](const char* who) { calls += who + std::to_string(clock.time()) + " "; };
    const std::vector<Observer> observers{every(6,
                                                [&] {
                                                    note("a");
                                                    return clock.time() < 12;
                                                }),
                                          every(4, [&] { note("b"); })};
    CHECK(run(clock, 6, observers));
    CHECK(clock.time() == 9);
    CHECK(!run(clock, 100, observers));
    CHECK(clock.time() == 12);
    CHECK(calls == "b4 a6 b8 a12 b12 ");
    CHECK(!run(clock, 100, {every(1, [&] { return 15 - clock.time(); })}));
    CHECK(clock.time() == 15);
    const bool go_on = false;
    CHECK(!run(clock, 100, {every(1, [&]() -> const bool& { return go_on; })}));
    check_refused([&] { run(clock, 1, {every(0, [] {})}); }, {"interval is 0"});
    check_refused([&] { run(clock, -1, {}); }, {"steps is -1"});
}
