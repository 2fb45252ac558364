# What the scripts need, by its Debian name. Elsewhere they only say what is missing.

library_packages=(g++ cmake ninja-build libxsimd-dev libeigen3-dev)
example_packages=(libcli11-dev python3-matplotlib)
mpi_packages=(libopenmpi-dev openmpi-bin)
test_packages=(catch2 libboost-dev librandom123-dev locales python3-venv)
clang_packages=(clang-19 libomp-19-dev libclang-rt-19-dev)
oldest_packages=(clang-14 libc++-19-dev libc++abi-19-dev)
lint_packages=(libbenchmark-dev liblammps-dev python3-dev clang-format-19 clang-tidy-19 git)

has_program() {
    local name
    for name in "$@"; do
        ! command -v "$name" >/dev/null || return 0
    done
    return 1
}

# has_header NAME...: one of them is where the compiler or CMake will look.
has_header() {
    local name prefix prefixes
    IFS=: read -ra prefixes <<<"${CMAKE_PREFIX_PATH:-}:/usr:/usr/local:/opt/homebrew"
    for name in "$@"; do
        for prefix in "${prefixes[@]}"; do
            [[ ! -f $prefix/include/$name ]] || return 0
        done
        printf '#if !__has_include(<%s>)\n#error\n#endif\n' "$name" |
            "${CXX:-c++}" -E -x c++ - &>/dev/null && return 0
    done
    return 1
}

# python_with MODULE. Debian's Python packages serve its own interpreter, which need not be first on
# the path.
python_with() {
    local candidate
    for candidate in /usr/bin/python3 python3; do
        if "$candidate" -c "import $1" 2>/dev/null; then
            echo "$candidate"
            return
        fi
    done
    echo "No python3 has the module $1. Install it." >&2
    return 1
}

# lacks PACKAGE: looks for what the package provides and, if that is missing, names it.
lacks() {
    case $1 in
    g++) has_program "${CXX:-c++}" g++ clang++ || echo "a C++20 compiler" ;;
    cmake) has_program cmake || echo "CMake 3.21 or later" ;;
    ninja-build) has_program ninja ninja-build || echo Ninja ;;
    libxsimd-dev) has_header xsimd/xsimd.hpp || echo xsimd ;;
    libeigen3-dev) has_header eigen3/Eigen/Core Eigen/Core || echo "Eigen 3.4 or later" ;;
    libcli11-dev) has_header CLI/CLI.hpp || echo CLI11 ;;
    catch2) has_header catch2/catch.hpp catch2/catch_all.hpp || echo "Catch2, version 2 or 3" ;;
    libboost-dev) has_header boost/random.hpp || echo "Boost's headers" ;;
    librandom123-dev) has_header Random123/philox.h || echo Random123 ;;
    libbenchmark-dev) has_header benchmark/benchmark.h || echo "Google Benchmark" ;;
    liblammps-dev) has_header lammps/library.h || echo "LAMMPS as a library" ;;
    libopenmpi-dev) has_program mpicxx || echo "MPI's headers and mpicxx" ;;
    openmpi-bin) has_program mpirun || echo mpirun ;;
    locales) [[ -f /usr/share/i18n/locales/de_DE ]] || echo "the sources of glibc's locales" ;;
    python3-matplotlib) python_with matplotlib &>/dev/null || echo "Python 3 with matplotlib" ;;
    python3-venv) python_with ensurepip &>/dev/null || echo "Python 3 with venv and pip" ;;
    python3-dev) has_program python3-config || echo "Python's headers" ;;
    clang-19) has_program clang++-19 clang++ || echo Clang ;;
    libomp-19-dev | libclang-rt-19-dev | libc++*) ;; # Elsewhere they come with Clang.
    g++-aarch64-linux-gnu) has_program aarch64-linux-gnu-g++ || echo aarch64-linux-gnu-g++ ;;
    qemu-user) has_program qemu-aarch64 || echo qemu-aarch64 ;;
    *) has_program "$1" || echo "$1" ;;
    esac
}

require() {
    local package name missing=()
    for package in "$@"; do
        name=$(lacks "$package")
        [[ -z $name ]] || missing+=("$name (Debian calls it $package)")
    done
    ((${#missing[@]})) || return 0
    {
        echo "These are missing:"
        printf '    %s\n' "${missing[@]}"
        echo "Install them and run this again. Put any unusual prefix into CMAKE_PREFIX_PATH."
    } >&2
    exit 1
}

# install PACKAGE...
install() {
    if [[ -n ${FLUCTLB_NO_INSTALL:-} ]] || ! has_program dpkg-query || ! has_program apt-get; then
        require "$@"
        return
    fi
    local package missing=() as_root=()
    for package in "$@"; do
        if [[ $(dpkg-query -W -f='${db:Status-Status}' "$package" 2>/dev/null) != installed ]]; then
            missing+=("$package")
        fi
    done
    ((${#missing[@]})) || return 0
    if ((EUID != 0)); then
        if ! command -v sudo >/dev/null; then
            echo "Packages are missing. As root, run: apt-get install ${missing[*]}" >&2
            exit 1
        fi
        as_root=(sudo)
    fi
    echo "Installing ${missing[*]}" >&2
    "${as_root[@]}" apt-get update -qq >&2
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
        apt-get install -y -qq --no-install-recommends "${missing[@]}" >/dev/null
}
