# shellcheck shell=bash
# Other Debian systems, in folders under build/, from the mirror that this machine uses.

declare -A CODENAMES=([12]=bookworm [13]=trixie)
# shellcheck disable=SC2034 # The scripts that source this file use it.
declare -A TRIPLETS=([armhf]=arm-linux-gnueabihf [arm64]=aarch64-linux-gnu)
KEYRING=/usr/share/keyrings/debian-archive-keyring.gpg

# Prints this machine's Debian release, as a number.
host_release() {
	# shellcheck source=/dev/null
	(source /etc/os-release && echo "${VERSION_ID-}")
}

# apt_sources RELEASE: prints this machine's Debian sources, with the suite changed.
apt_sources() {
	local ours=${CODENAMES[$(host_release)]}

	# shellcheck disable=SC2016 # The fields are apt's.
	apt-get indextargets --format "deb [signed-by=$KEYRING]"' $(REPO_URI) $(CODENAME) main' \
		'Created-By: Packages' 'Origin: Debian' 'Component: main' |
		sed -nE "s/ $ours(-security)? main\$/ ${CODENAMES[$1]}\1 main/p" | sort -u
}

need_mmdebstrap() {
	[[ -n ${CODENAMES[$(host_release || true)]-} ]] || die "this needs Debian 12 or 13"
	need_packages "${ROOT_PACKAGES[@]}"
	[[ -n $(apt_sources 12) ]] || as_root apt-get -q update >&2
	[[ -n $(apt_sources 12) ]] || die "apt has no source of Debian's own; see apt-get indextargets"
}

# The options that this machine needs to reach its mirror, and some that save time.
apt_options() {
	apt-config dump | grep -iE '^Acquire::(Check-|Retries|https?::)' || true
	echo 'Acquire::Languages "none";'
}

# bootstrap FOLDER RELEASE [MMDEBSTRAP OPTIONS]: makes a root, unless it is there from the same
# options. One that was interrupted is made anew.
bootstrap() {
	local folder=$1 recipe="${*:2}" sources

	[[ ! -d $folder || $(cat "$folder.recipe" 2>/dev/null) != "$recipe" ]] || return 0
	say "Making ${folder#"$ROOT/"}"
	mapfile -t sources < <(apt_sources "$2")
	mkdir -p "${folder%/*}"
	as_root rm -rf --one-file-system "$folder.recipe" "$folder"
	as_root unshare --mount mmdebstrap --mode=root "--aptopt=$(apt_options)" \
		"--keyring=$KEYRING" "${@:3}" \
		"${CODENAMES[$2]}" "$folder" "${sources[@]}" </dev/null >&2
	echo "$recipe" >"$folder.recipe"
}

# unpack_root FOLDER RELEASE ARCH PACKAGES: only unpacks, so nothing of that architecture has to run.
unpack_root() {
	local link

	bootstrap "$1" "$2" --variant=extract "--architectures=$3" "--include=$4"
	as_root chown -R "$EUID" "$1"
	# Debian 13's packages count on this link, which unpacking them does not make.
	[[ -e $1/lib ]] || ln -s usr/lib "$1/lib"
	# An absolute link would lead out of the root.
	find "$1" -name '*.so*' -lname '/*' | while read -r link; do
		ln -sfr "$1$(readlink "$link")" "$link"
	done
}

# in_root ROOT FOLDER COMMAND...: runs it in that root as this user, in FOLDER, which is /build there.
# The mounts and any process that is left end with the command.
in_root() {
	as_root mkdir -p "$1/build"
	# shellcheck disable=SC2016 # The inner shell expands them.
	as_root unshare --mount --pid --kill-child sh -ec '
		user=$0 root=$1 folder=$2 && shift 2
		mount -t proc proc "$root/proc"
		mount --bind "$folder" "$root/build"
		exec chroot "--userspec=$user" "$root" env --ignore-environment --chdir=/build \
			PATH=/usr/bin:/usr/sbin LC_ALL=C.UTF-8 "$@"' "$EUID:$(id --group)" "$@"
}
