# shellcheck shell=bash
# shellcheck disable=SC2034 # The scripts that source this file use the lists.
# The Debian packages that each job needs, on Debian 12 and 13. "A|B" is A, or B where there is no A.

# To add one that the build needs, put it in Build-Depends in debian/control.
mapfile -t BUILD_PACKAGES < <(
	sed -n '/^Build-Depends:/,/^[^ ]/s/^ \(.*\),$/\1/p' "${BASH_SOURCE[0]%/*}/../../debian/control"
)
BUILD_PACKAGES+=(gcc libc6-dev)
# Those of them that a cross build needs in the other architecture.
LIBRARY_PATTERN='^lib|-dev$'
# The fallback fonts, and the names of days and months.
TEXT_PACKAGES=(fonts-misaki fonts-noto-color-emoji locales xfonts-unifont)
# What a build with the tests in it needs, be it to run them or to lint them.
DEVELOPMENT_PACKAGES=("${BUILD_PACKAGES[@]}" ccache libcmocka-dev)
TEST_PACKAGES=("${DEVELOPMENT_PACKAGES[@]}" chromium curl ffmpeg imagemagick socat systemd)
TEST_PACKAGES+=("${TEXT_PACKAGES[@]}" fonts-dejavu-core pcf2bdf tmux tzdata)
TEST_PACKAGES+=(chromium-headless-shell)
TEST_PACKAGES+=(fakeroot iproute2 nginx openssl python3 zbar-tools)
TEST_PACKAGES+=(firefox-esr)
# For Avahi. libgdbm-dev brings a library whose own name differs between the releases.
TEST_PACKAGES+=(dbus-daemon iproute2 libavahi-core7 libdaemon0 libgdbm-dev)
# For Mosquitto, and for the templates that Home Assistant is given.
TEST_PACKAGES+=(libcjson1 libdlt-dev libwrap0 mosquitto-clients python3-jinja2)
# Lighting programs. OLA's own are unpacked, and need only this library.
TEST_PACKAGES+=('libola1t64|libola1' qlcplus)
TEST_PACKAGES+=(vlc-bin vlc-plugin-base vlc-plugin-video-output)
FUZZ_PACKAGES=("${DEVELOPMENT_PACKAGES[@]}" clang libclang-rt-dev)
LINT_PACKAGES=("${DEVELOPMENT_PACKAGES[@]}" clang-format clang-tidy git shellcheck)
# Servers that tests run, which are unpacked and not installed.
UNPACKED_PACKAGES=('promtool|prometheus' avahi-daemon avahi-utils mosquitto ola)
CROSS_PACKAGES=(cmake fonts-dejavu-core imagemagick ninja-build pkgconf qemu-user tzdata xfonts-base)
CROSS_PACKAGES+=("${TEXT_PACKAGES[@]}")
KERNEL_PACKAGES=(cpio e2fsprogs ffmpeg gcc-12 kmod libelf-dev lintian make qemu-system-x86 xz-utils)
PACKAGING_PACKAGES=("${BUILD_PACKAGES[@]}" build-essential debhelper)
ARM_PACKAGE_PACKAGES=(lintian qemu-user)
ROOT_PACKAGES=(debian-archive-keyring mmdebstrap)
