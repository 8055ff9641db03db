# shellcheck shell=bash
# Packages for the tests.

# make_test_package FILE [OPTIONS OF scripts/package]: built quickly, with warnings as errors. That
# is not a package to keep, so it does not stay where scripts/package leaves them.
make_test_package() {
	local built

	built=$(DEB_BUILD_OPTIONS=noopt DEB_CFLAGS_APPEND='-g0 -pipe -Werror' JOBS=$JOBS \
		"$ROOT/scripts/package" "${@:2}")
	mkdir -p "${1%/*}"
	mv "$built" "$1"
}

# Prints the names of what a package depends on; of alternatives, the first.
dependencies() {
	dpkg-deb --field "$1" Depends | sed -E 's/ *[(|][^,]*//g; s/,//g'
}
