# shellcheck shell=bash
# What the scripts share. Progress goes to standard error, which leaves the output to the daemon.

ROOT=$(realpath "$(dirname "${BASH_SOURCE[0]}")/../..")
JOBS=${JOBS:-$(nproc)}

# shellcheck source=scripts/lib/packages.sh
source "$ROOT/scripts/lib/packages.sh"

say() {
	printf '== %s\n' "$*" >&2
}

die() {
	printf 'error: %s\n' "$*" >&2
	exit 1
}

# Prints the comment at the top of the running script.
show_help() {
	sed -n '2,/^[^#]/s/^# \?//p' "$0"
}

as_root() {
	if ((EUID == 0)); then
		"$@"
	elif command -v sudo >/dev/null; then
		sudo "$@"
	else
		die "there is no sudo; run this as root: $*"
	fi
}

# is_installed 'NAME[|NAME...]'
is_installed() {
	local choices

	IFS='|' read -ra choices <<<"$1"
	grep -qx installed < <(dpkg-query --show --showformat '${db:Status-Status}\n' \
		"${choices[@]}" 2>/dev/null)
}

# available_name 'NAME[|NAME...]': prints the first that apt has, or else the last.
available_name() {
	local names=$1

	while [[ $names == *'|'* && -z $(apt-cache show "${names%%|*}" 2>/dev/null) ]]; do
		names=${names#*|}
	done
	echo "${names%%|*}"
}

# Installs those of the packages that are missing. If none is, it leaves apt alone.
need_packages() {
	local package missing=()
	local apt=(env DEBIAN_FRONTEND=noninteractive apt-get -q -o DPkg::Lock::Timeout=300)

	if ! command -v dpkg-query >/dev/null; then
		say "This is not Debian, so install the like of these yourself: $*"
		return
	fi
	for package; do
		is_installed "$package" || missing+=("$package")
	done
	((${#missing[@]})) || return 0

	say "Installing ${missing[*]}"
	# One broken source fails the update, though the others may have all that we need.
	as_root "${apt[@]}" update >&2 || say "Going on with the package lists that there are"
	for package in "${!missing[@]}"; do
		missing[package]=$(available_name "${missing[package]}")
	done
	as_root "${apt[@]}" install -y --no-install-recommends "${missing[@]}" >&2
}

# unpack_package 'NAME[|NAME...]': unpacks the first of them that apt has into build/unpacked.
unpack_package() {
	local name folder status=1

	name=$(available_name "$1")
	folder=$(mktemp -d)
	if (cd "$folder" && apt-get -q download "$name" &>/dev/null); then
		dpkg -x "$folder"/*.deb "$ROOT/build/unpacked" && status=0
	fi
	rm -r "$folder"
	return "$status"
}

# For packages whose installation would start a server: it only unpacks them, without what they
# depend on. Tests find the programs with unpacked().
need_unpacked() {
	local package stamps=$ROOT/build/unpacked/.done

	if ! command -v dpkg-query >/dev/null; then
		say "This is not Debian, so install the like of these yourself: $*"
		return
	fi
	mkdir -p "$stamps"
	for package; do
		[[ ! -e $stamps/$package ]] || continue
		say "Unpacking $package into build/unpacked"
		if ! unpack_package "$package"; then
			as_root apt-get -q update >&2 || say "Going on with the package lists that there are"
			unpack_package "$package" || die "apt-get cannot download $package"
		fi
		touch "$stamps/$package"
	done
}

# Installs the tools of package-lock.json, with the node that is there or else Debian's.
need_node_modules() {
	local stamp=$ROOT/node_modules/.installed-lock.json

	command -v node >/dev/null || need_packages nodejs npm
	cmp -s "$ROOT/package-lock.json" "$stamp" && return
	command -v npm >/dev/null || need_packages npm

	say "Installing the npm packages"
	(cd "$ROOT" && npm ci --include=dev >&2)
	cp "$ROOT/package-lock.json" "$stamp"
}

# configure NAME [CMAKE OPTIONS]: sets up build/NAME.
configure() {
	cmake -S "$ROOT" -B "$ROOT/build/$1" -G Ninja --log-level=WARNING "${@:2}" >/dev/null
}

# configure_sanitized NAME SANITIZERS: sets up build/NAME with the tests.
configure_sanitized() {
	configure "$1" -DLEDMATRIX_TESTS=ON -DLEDMATRIX_WERROR=ON "-DLEDMATRIX_SANITIZE=$2" \
		"-DCMAKE_C_COMPILER_LAUNCHER=$(command -v ccache)"
}

# build NAME TARGETS...
build() {
	say "Building in build/$1"
	cmake --build "$ROOT/build/$1" --parallel "$JOBS" --target "${@:2}" >&2
}

# The sanitizers of gcc 12 and clang 14 crash at start when the kernel randomises addresses with 32 bits.
with_fixed_addresses() {
	if setarch --addr-no-randomize true 2>/dev/null; then
		setarch --addr-no-randomize "$@"
	else
		"$@"
	fi
}

FAILED_STEPS=()

# step TITLE COMMAND...: a failure is kept for finish, so that one run shows them all.
step() {
	say "$1"
	"${@:2}" || FAILED_STEPS+=("$1")
}

finish() {
	if ((${#FAILED_STEPS[@]})); then
		printf 'failed: %s\n' "${FAILED_STEPS[@]}" >&2
		exit 1
	fi
	say "All passed in $SECONDS s"
}
