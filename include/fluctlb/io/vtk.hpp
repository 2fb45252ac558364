// VTK image data for ParaView: one point for each site, in binary.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include <fluctlb/core/field.hpp>
#include <fluctlb/io/xml.hpp>

namespace fluctlb {

/// Where the sites lie. By default, at their own coordinates.
struct VtkGeometry {
    double spacing = 1;
    std::array<double, 3> origin{};
};

/// A point array: a scalar, or the components of a vector or tensor. Two components get a third of
/// 0, which ParaView needs to see a vector.
template <std::size_t D>
struct NamedField {
    NamedField(std::string label, Field<D> scalar) : name(std::move(label)) {
        components.push_back(std::move(scalar));
    }
    NamedField(std::string label, std::vector<Field<D>> parts)
        : name(std::move(label)), components(std::move(parts)) {}

    std::string name;
    std::vector<Field<D>> components;
};

namespace detail {

template <std::size_t D>
std::size_t vtk_components(const NamedField<D>& field) {
    return field.components.size() == 2 ? 3 : field.components.size();
}

/// The size that all of the fields share.
template <std::size_t D>
Site<D> common_shape(const std::vector<NamedField<D>>& fields) {
    if (fields.empty()) {
        refuse("there are 0 fields to write. Give at least one, as {name, field}.");
    }
    std::set<std::string> names;
    for (const NamedField<D>& field : fields) {
        if (field.name.empty() || field.components.empty() || !names.insert(field.name).second) {
            refuse("the field ", excerpt(field.name), " has ", field.components.size(),
                   " components. Give each field one or more, and a name of its own.");
        }
        for (const Field<D>& component : field.components) {
            if (const Site<D>& first = fields[0].components[0].shape();
                component.shape() != first) {
                refuse("the field ", excerpt(field.name), " has size ", component.shape(),
                       ", but the first has ", first, ". Write them to different files.");
            }
        }
    }
    return fields[0].components[0].shape();
}

template <std::size_t D>
std::string vti_header(const std::vector<NamedField<D>>& fields, const VtkGeometry& geometry) {
    require_above("the spacing", geometry.spacing, 0, "It is the distance between sites.");
    if (!std::all_of(geometry.origin.begin(), geometry.origin.end(), is_finite)) {
        refuse("the origin is ", geometry.origin, ", but must be finite. It is where site 0 lies.");
    }
    const Site<D> size = common_shape(fields);
    std::array<int, 6> extent{};
    for (std::size_t axis = 0; axis < D; ++axis) {
        extent[2 * axis + 1] = size[axis] - 1;
    }
    const double h = geometry.spacing;
    std::string xml = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<VTKFile type=\"ImageData\" "
                      "version=\"1.0\" byte_order=\"LittleEndian\" header_type=\"UInt64\">\n";
    xml += "<ImageData" + xml_attribute("WholeExtent", to_text(extent)) +
           xml_attribute("Origin", to_text(geometry.origin)) +
           xml_attribute("Spacing", to_text(std::array{h, h, h})) + ">\n<Piece" +
           xml_attribute("Extent", to_text(extent)) + ">\n<PointData>\n";
    std::uint64_t offset = 0;
    for (const NamedField<D>& field : fields) {
        xml += "<DataArray type=\"Float64\" format=\"appended\"" +
               xml_attribute("Name", field.name) +
               xml_attribute("NumberOfComponents", to_text(vtk_components(field))) +
               xml_attribute("offset", to_text(offset)) + "/>\n";
        offset += sizeof offset + volume(size) * vtk_components(field) * sizeof(double);
    }
    return xml + "</PointData>\n</Piece>\n</ImageData>\n<AppendedData encoding=\"raw\">\n_";
}

/// Its length in bytes, and then the components of each site in turn.
template <std::size_t D>
void append_array(AtomicFile& file, const NamedField<D>& field) {
    const std::size_t sites = field.components[0].size();
    const std::size_t width = vtk_components(field);
    const std::uint64_t bytes = sites * width * sizeof(double);
    file.write(&bytes, sizeof bytes);
    constexpr std::size_t chunk_sites = 4096;
    std::vector<double> chunk(chunk_sites * width);
    for (std::size_t first = 0; first < sites; first += chunk_sites) {
        const std::size_t count = std::min(chunk_sites, sites - first);
        for (std::size_t c = 0; c < field.components.size(); ++c) {
            for (std::size_t n = 0; n < count; ++n) {
                chunk[n * width + c] = field.components[c].data()[first + n];
            }
        }
        file.write(chunk.data(), count * width * sizeof(double));
    }
}

} // namespace detail

/// Any fields of one size. Any older file stays until the new one is whole.
template <std::size_t D>
void write_vti(const std::vector<NamedField<D>>& fields, const std::filesystem::path& path,
               const VtkGeometry& geometry = {}) {
    static_assert(D <= 3, "fluctlb: VTK has three axes at most. Write a slice.");
    const std::string header = detail::vti_header(fields, geometry);
    detail::AtomicFile file(path);
    file.write(header);
    for (const NamedField<D>& field : fields) {
        detail::append_array(file, field);
    }
    file.write("\n</AppendedData>\n</VTKFile>\n");
    file.commit();
}

/// The point arrays `density` and `velocity` of a fluid as it is now, and `solid` if it has walls.
template <class Fluid>
    requires requires(const Fluid& fluid) { fluid.density(); }
void write_vti(const Fluid& fluid, const std::filesystem::path& path,
               const VtkGeometry& geometry = {}) {
    std::vector<NamedField<std::tuple_size_v<typename Fluid::Vector>>> fields;
    fields.emplace_back("density", fluid.density());
    fields.emplace_back("velocity", fluid.velocity(0));
    for (int axis = 1; axis < static_cast<int>(std::tuple_size_v<typename Fluid::Vector>); ++axis) {
        fields.back().components.push_back(fluid.velocity(axis));
    }
    if constexpr (requires { fluid.walls(); }) {
        if (fluid.walls() > 0) {
            fields.emplace_back("solid", fluid.solid());
        }
    }
    write_vti(fields, path, geometry);
}

} // namespace fluctlb
