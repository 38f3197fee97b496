# shellcheck shell=bash
# Sourced by the other scripts: finds what a build needs and installs what is missing.
# All messages go to standard error, so that results can be piped.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)

say() { printf '%s\n' "$*" >&2; }
fail() { say "error: $*"; exit 1; }
have() { command -v "$1" >/dev/null 2>&1; }

# Whether the C compiler builds a program with these extra flags.
links() {
    local dir status=0
    dir=$(mktemp -d)
    printf '#include <stdio.h>\nint main(void) { return 0; }\n' >"$dir/probe.c"
    "${CC:-cc}" "$dir/probe.c" -o "$dir/probe" "$@" >/dev/null 2>&1 || status=1
    rm -rf "$dir"
    return "$status"
}

is_present() {
    case $1 in
        cc) links ;;
        lapack) [[ $(uname) == Darwin ]] || links -llapack ;; # macOS has Accelerate.
        python) python3 -c 'import ensurepip, venv' >/dev/null 2>&1 ;;
        *) have "$1" ;;
    esac
}

# The packages of manager $1 that provide $2.
packages_for() {
    case $1:$2 in
        apt-get:cc) echo gcc libc6-dev ;;
        apk:cc) echo gcc musl-dev ;;
        *:cc) echo gcc ;;
        apt-get:lapack) echo liblapack-dev ;;
        dnf:lapack | zypper:lapack) echo lapack-devel ;;
        apk:lapack) echo lapack-dev ;;
        apt-get:python) echo python3 python3-venv ;;
        dnf:python | zypper:python | apk:python) echo python3 ;;
        apt-get:pdflatex) echo texlive-latex-base ;;
        dnf:pdflatex | zypper:pdflatex) echo texlive-latex ;;
        pacman:pdflatex) echo texlive-basic texlive-latex ;;
        *:pdflatex) echo texlive ;;
        apt-get:qemu-aarch64) echo qemu-user ;;
        apt-get:aarch64-linux-gnu-gcc) echo gcc-aarch64-linux-gnu libc6-dev-arm64-cross ;;
        *:diff) echo diffutils ;;
        *) echo "$2" ;;
    esac
}

# Installs packages $2… with manager $1.
install_with() {
    local manager=$1 as_root=(env DEBIAN_FRONTEND=noninteractive)
    shift
    if [[ $manager != brew && $(id -u) != 0 ]]; then
        have sudo || fail "installing needs root and there is no sudo; install $* as root, and run this again"
        as_root=(sudo "${as_root[@]}")
    fi
    case $manager in
        apt-get)
            # One broken source makes the update fail, though the others are fine.
            "${as_root[@]}" apt-get update -q || say "apt-get update failed; trying the lists as they are."
            "${as_root[@]}" apt-get install -q -y --no-install-recommends "$@"
            ;;
        dnf) "${as_root[@]}" dnf install -y "$@" ;;
        pacman) "${as_root[@]}" pacman -S --needed --noconfirm "$@" ;;
        apk) "${as_root[@]}" apk add "$@" ;;
        zypper) "${as_root[@]}" zypper --non-interactive install "$@" ;;
        brew) brew install "$@" ;;
    esac
}

# Makes sure of Rust, of what GMP and MPFR are built with, and of any further tools named.
require() {
    local tool manager more missing=() packages=()
    have cargo || PATH=${CARGO_HOME:-$HOME/.cargo}/bin:$PATH
    have cargo || fail "cargo was not found; install Rust with rustup, and run this again"
    for tool in m4 make diff cc "$@"; do
        is_present "$tool" || missing+=("$tool")
    done
    ((${#missing[@]})) || return 0
    if [[ $(uname) == Darwin ]] && ! is_present cc; then
        fail "there is no C compiler; run 'xcode-select --install', and then this again"
    fi
    for manager in apt-get dnf pacman apk zypper brew ''; do
        if have "$manager"; then break; fi
    done
    [[ $manager ]] || fail "no known package manager was found; install ${missing[*]}, and run this again"
    for tool in "${missing[@]}"; do
        read -ra more <<<"$(packages_for "$manager" "$tool")"
        packages+=("${more[@]}")
    done
    say "Missing: ${missing[*]}. Installing ${packages[*]} with $manager."
    install_with "$manager" "${packages[@]}" >&2 </dev/null ||
        fail "$manager could not install ${packages[*]}; install them yourself, and run this again"
    for tool in "${missing[@]}"; do
        is_present "$tool" || fail "$tool still does not work; install it yourself, and run this again"
    done
}

# Runs cargo's command $1 on this crate from any directory, without the self-checks of GMP and MPFR.
ruelle_cargo() {
    cargo "$1" --manifest-path "$root/Cargo.toml" --locked --features c-no-tests "${@:2}"
}

# Copies the last commit to a new repository $1, since not every shallow or detached checkout can be fetched from.
take_snapshot() {
    mkdir "$1"
    git -C "$root" archive HEAD | tar -x -C "$1"
    git -C "$1" -c init.defaultBranch=main init -q
    git -C "$1" add -A -f
    git -C "$1" -c user.name=check -c user.email=check@example.invalid -c commit.gpgsign=false \
        commit -q --no-verify -m Snapshot
}
