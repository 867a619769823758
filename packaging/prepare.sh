# Sourced by the commands beside it: checks the system libraries, then installs Resuport into .venv.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
venv=$root/.venv

# What Qt and OpenGL need, as library-or-command=Debian-package.
desktop_needs="libGL.so.1=libgl1 libEGL.so.1=libegl1 libGLX_mesa.so.0=libglx-mesa0 libfontconfig.so.1=libfontconfig1
libdbus-1.so.3=libdbus-1-3 libglib-2.0.so.0=libglib2.0-0 libxkbcommon-x11.so.0=libxkbcommon-x11-0
libX11-xcb.so.1=libx11-xcb1 libxcb-cursor.so.0=libxcb-cursor0 libxcb-icccm.so.4=libxcb-icccm4
libxcb-image.so.0=libxcb-image0 libxcb-keysyms.so.1=libxcb-keysyms1 libxcb-randr.so.0=libxcb-randr0
libxcb-render-util.so.0=libxcb-render-util0 libxcb-shape.so.0=libxcb-shape0 libxcb-xkb.so.1=libxcb-xkb1"

# The virtual screen, and what Gmsh needs.
test_needs="Xvfb=xvfb xauth=xauth libGLU.so.1=libglu1-mesa libXft.so.2=libxft2 libXinerama.so.1=libxinerama1
libXcursor.so.1=libxcursor1 libgomp.so.1=libgomp1"

# Small programs that some tests run. Those tests skip where one is missing.
test_helpers="ccx=calculix-ccx mdump=libmed-tools openbox=openbox xprop=x11-utils"

# The large programs that packaging/test-programs runs.
receiving_programs="pvpython=python3-paraview freecadcmd=freecad-python3 ideasUnvToFoam=openfoam
soffice=libreoffice-calc-nogui"

install_packages() {
    local command="apt-get update && apt-get install -y $*"
    if ! command -v apt-get >/dev/null; then
        echo "Some system packages are missing. Install your system's equivalents of these Debian packages: $*" >&2
        return 1
    fi
    if [ "$(id -u)" != 0 ]; then
        printf 'Some system packages are missing. Install them with:\n\n    sudo sh -c "%s"\n\n' "$command" >&2
        return 1
    fi
    echo "Installing $*" >&2
    apt-get update -qq >&2 || true
    DEBIAN_FRONTEND=noninteractive apt-get install -y -qq "$@" >&2
}

need_system() {
    [ "$(uname -s)" = Linux ] || return 0
    local libraries need missing=()
    libraries=$(PATH=$PATH:/sbin:/usr/sbin ldconfig -p) || return 0
    for need in "$@"; do
        # A graphics card's own driver does as well as Mesa's.
        [[ $need == libGLX_mesa* && $libraries == *libGLX_nvidia* ]] && continue
        [[ $libraries == *"${need%=*} "* ]] || command -v "${need%=*}" >/dev/null || missing+=("${need#*=}")
    done
    [ ${#missing[@]} = 0 ] || install_packages "${missing[@]}" fonts-dejavu-core
}

find_python() {
    local name
    for name in ${PYTHON:+"$PYTHON"} python3 python3.14 python3.13 python3.12 python3.11; do
        if "$name" -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null; then
            echo "$name"
            return
        fi
    done
    echo "Resuport needs Python 3.11 or later. Install it, or name it in the variable PYTHON." >&2
    return 1
}

# Takes "" or "[test]". Installs again only when pyproject.toml has changed or the checkout has moved.
install_environment() {
    local python stamp wanted
    wanted="$root $(cksum <"$root/pyproject.toml")"
    for stamp in "$venv/installed$1" "$venv/installed[test]"; do
        [ "$(cat "$stamp" 2>/dev/null)" != "$wanted" ] || return 0
    done
    python=$(find_python)
    "$python" -c 'import ensurepip' 2>/dev/null || install_packages python3-venv
    echo "Installing Resuport into $venv. This takes a minute or two, once." >&2
    grep -qF "$venv/bin" "$venv/bin/pip" 2>/dev/null || "$python" -m venv --clear "$venv"
    "$venv/bin/python" -m pip install --quiet --disable-pip-version-check --editable "$root$1" >&2
    echo "$wanted" >"$venv/installed$1"
}

need_environment() {
    install_environment "$1"
    # pip compiles what it installs, but not a checkout. This does, even where PYTHONDONTWRITEBYTECODE is set.
    "$venv/bin/python" -m compileall -q "$root/engine" "$root/gui" >/dev/null || true
}
