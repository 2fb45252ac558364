// Tables and spectra as CSV, with a decimal point in any locale.
#pragma once

#include <algorithm>
#include <cstddef>
#include <filesystem>
#include <string>
#include <string_view>
#include <type_traits>
#include <utility>
#include <vector>

#include <fluctlb/core/field.hpp>
#include <fluctlb/io/atomic_file.hpp>
#include <fluctlb/support/number_text.hpp>

namespace fluctlb {

/// Collects rows of numbers and text. Numbers keep all of their digits. Text that a spreadsheet
/// would run as a formula gets an apostrophe before it.
class CsvTable {
public:
    explicit CsvTable(const std::vector<std::string>& columns) : columns_(columns.size()) {
        std::vector<std::string> cells(columns.size());
        std::transform(columns.begin(), columns.end(), cells.begin(), quoted);
        add(cells);
    }

    template <class... Cells>
    void row(const Cells&... cells) {
        std::vector<std::string> line;
        line.reserve(columns_);
        (append(line, cells), ...);
        add(line);
    }

    [[nodiscard]] const std::string& csv() const { return csv_; }

    static void describe(auto& self, auto& part) {
        part("columns", std::as_const(self.columns_));
        part("csv", self.csv_);
    }

private:
    static std::string quoted(std::string_view given) {
        const std::size_t first = given.find_first_not_of(" \t\r\n");
        const bool formula =
            given.find_first_of("\t\r") == 0 ||
            (first != std::string_view::npos && given.find_first_of("=+-@") == first);
        std::string cell = formula ? "'" : "";
        for (const char c : given) {
            cell.append(c == '"' ? 2 : 1, c);
        }
        const bool plain = !cell.empty() && cell.find_first_of("\",;\t\r\n") == std::string::npos;
        return plain ? cell : '"' + cell + '"';
    }

    /// A std::array fills one cell for each of its numbers.
    template <class Cell>
    static void append(std::vector<std::string>& line, const Cell& cell) {
        if constexpr (std::is_same_v<Cell, char>) {
            line.push_back(quoted({&cell, 1}));
        } else if constexpr (detail::Number<Cell>) {
            line.push_back(detail::to_text(cell));
        } else if constexpr (std::is_convertible_v<Cell, std::string_view>) {
            line.push_back(quoted(cell));
        } else {
            for (const auto& item : cell) {
                append(line, item);
            }
        }
    }

    void add(const std::vector<std::string>& cells) {
        if (cells.size() != columns_ || cells.empty()) {
            detail::refuse("a row has ", cells.size(), " cells, but the table has ", columns_,
                           " columns. Give at least one column, and a cell for each.");
        }
        for (const std::string& cell : cells) {
            csv_ += cell + ',';
        }
        csv_.back() = '\n';
    }

    std::size_t columns_;
    std::string csv_;
};

/// Any older file stays until the new one is whole.
inline void write_csv(const CsvTable& table, const std::filesystem::path& path) {
    detail::write_text(table.csv(), path);
}

namespace detail {

/// A column for each axis, and then the others.
inline CsvTable table_over(std::size_t axes, const std::string& prefix,
                           std::vector<std::string> others) {
    for (std::size_t axis = axes; axis-- > 0;) {
        others.insert(others.begin(), prefix + "xyz"[axis]);
    }
    return CsvTable(others);
}

} // namespace detail

/// The Bins of a spectrum: position, ratio, error, wavevectors.
template <class Bin>
    requires requires(Bin bin) { bin.ratio; }
void write_csv(const std::vector<Bin>& bins, const std::filesystem::path& path) {
    CsvTable table({"position", "ratio", "error", "wavevectors"});
    for (const Bin& bin : bins) {
        table.row(bin.position, bin.ratio, bin.error, bin.wavevectors);
    }
    write_csv(table, path);
}

/// The CapillaryModes of a spectrum: nx (and ny), k, power, error, theory.
template <class Wave>
    requires requires(Wave mode) { mode.power; }
void write_csv(const std::vector<Wave>& modes, const std::filesystem::path& path) {
    CsvTable table = detail::table_over(std::tuple_size_v<decltype(Wave::n)>, "n",
                                        {"k", "power", "error", "theory"});
    for (const Wave& mode : modes) {
        table.row(mode.n, mode.k, mode.power.value, mode.power.error, mode.theory);
    }
    write_csv(table, path);
}

/// A row for each site of a field, such as a profile or a structure factor: x (y, z), value.
template <std::size_t D>
void write_csv(const Field<D>& field, const std::filesystem::path& path) {
    static_assert(D <= 3, "fluctlb: a field in CSV has three axes at most. Write a slice.");
    CsvTable table = detail::table_over(D, "", {"value"});
    for (std::size_t index = 0; index < field.size(); ++index) {
        table.row(detail::site_of(index, field.shape()), field.data()[index]);
    }
    write_csv(table, path);
}

} // namespace fluctlb
