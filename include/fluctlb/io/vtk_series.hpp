// A time series for ParaView: NAME.pvd lists the files NAME_STEP.vti beside it.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <string>
#include <string_view>

#include <fluctlb/io/input_file.hpp>
#include <fluctlb/io/vtk.hpp>

namespace fluctlb {
namespace detail {

inline constexpr std::string_view pvd_opening = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
                                                "<VTKFile type=\"Collection\" version=\"1.0\">\n"
                                                "<Collection>\n";
inline constexpr std::string_view pvd_closing = "</Collection>\n</VTKFile>\n";
inline constexpr std::string_view pvd_entry = "<DataSet timestep=\"";

/// The lines of an existing index that come before a step.
inline std::string earlier_entries(const std::filesystem::path& index, std::int64_t step) {
    if (std::error_code error; !std::filesystem::exists(index, error)) {
        return {};
    }
    InputFile file(index);
    constexpr std::uint64_t longest = 1U << 28U;
    std::string contents = file.read_text(file.size() <= longest ? file.size() : 0);
    std::erase(contents, '\r');
    std::string_view rest = contents;
    rest.remove_prefix(rest.starts_with("\xEF\xBB\xBF") ? 3 : 0);

    std::string kept;
    bool ours = rest.starts_with(pvd_opening);
    for (rest.remove_prefix(ours ? pvd_opening.size() : 0);
         ours && !rest.starts_with(pvd_closing);) {
        const std::string_view line = take_until('\n', rest);
        std::string_view after = line.substr(std::min(pvd_entry.size(), line.size()));
        std::int64_t listed = 0;
        ours = line.starts_with(pvd_entry) && from_text(take_until('"', after), listed);
        kept += listed < step ? std::string(line) + "\n" : "";
    }
    if (!ours) {
        file.fail("it is not a series that fluctlb wrote. Move it away, or take another name.");
    }
    return kept;
}

inline void add_frame(const Collectives& collectives, std::int64_t step,
                      const std::filesystem::path& index, const char* extension,
                      FunctionRef<void(const std::filesystem::path&)> write_to) {
    const auto write = [&] {
        if (step < 0) {
            refuse("the step of a frame is ", step, ", but must be 0 or more. Pass time().");
        }
        std::string number = to_text(step);
        number.insert(0, 8 - std::min<std::size_t>(number.size(), 8), '0');
        const std::string frame = index.stem().string() + "_" + number + extension;
        const bool keeps_index = collectives.rank() == 0;
        const std::string entries = (keeps_index ? earlier_entries(index, step) : "") +
                                    std::string(pvd_entry) + to_text(step) + "\"" +
                                    xml_attribute("file", frame) + "/>\n";
        write_to(index.parent_path() / frame);
        if (keeps_index) {
            write_text(std::string(pvd_opening) + entries + std::string(pvd_closing), index);
        }
    };
    collectives.call(write, "write_frame", step);
}

} // namespace detail

/// Writes what `write_vti` takes as the frame of this step, and lists it in the index. Frames of
/// earlier steps stay listed and later ones are dropped, so a resumed run goes on with its series.
template <class Source>
void write_frame(const Source& source, std::int64_t step, const std::filesystem::path& index,
                 const VtkGeometry& geometry = {}) {
    detail::add_frame(
        detail::collectives_of(source), step, index, ".vti",
        [&](const std::filesystem::path& path) { write_vti(source, path, geometry); });
}

} // namespace fluctlb
