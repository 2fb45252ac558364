# Shared by the run scripts: installs missing Debian packages, and builds a preset.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
library_packages=(g++ cmake ninja-build libxsimd-dev libeigen3-dev)
example_packages=(libcli11-dev python3-matplotlib)
mpi_packages=(libopenmpi-dev openmpi-bin)
test_packages=(catch2 libboost-dev librandom123-dev locales python3-venv "${mpi_packages[@]}")
lint_packages=(libbenchmark-dev clang-format-19 clang-tidy-19 git)

# install PACKAGE...
install() {
    if ! command -v dpkg-query >/dev/null; then
        echo "This is not Debian, so nothing is installed. You need the equivalents of: $*" >&2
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

# configure PRESET
configure() {
    [[ -f $root/build/$1/build.ninja ]] || cmake -S "$root" --preset "$1" --log-level=WARNING >/dev/null
}

# build PRESET [TARGET]
build() {
    configure "$1"
    cmake --build "$root/build/$1" --parallel "$(getconf _NPROCESSORS_ONLN)" --target "${2:-all}" >&2
}

allow_mpirun() {
    set -a
    source "$root/cmake/one_machine.env"
    set +a
}

# with_mpi PRESET: adds the MPI programs to a build, and lets mpirun start them on this machine.
with_mpi() {
    install "${mpi_packages[@]}"
    if ! grep -qsx 'FLUCTLB_MPI:BOOL=ON' "$root/build/$1/CMakeCache.txt"; then
        cmake -S "$root" --preset "$1" -DFLUCTLB_MPI=ON --log-level=WARNING >/dev/null
    fi
    allow_mpirun
}

# Debian's Python packages serve its own interpreter, which need not be first on the path.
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
