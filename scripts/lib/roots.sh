# shellcheck shell=bash
# Other Debian systems, in folders under build/, from the mirror that this machine uses.

declare -A CODENAMES=([12]=bookworm [13]=trixie)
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

# in_root FOLDER COMMAND...: runs it there, in /src, which is this tree with a build/ of its own.
# The mounts and any process that is left end with the command.
in_root() {
	as_root mkdir -p "$1/src" "$1/build"
	as_root cp --dereference /etc/hosts /etc/resolv.conf "$1/etc"
	# shellcheck disable=SC2016 # The inner shell expands them.
	as_root unshare --mount --pid --kill-child sh -ec '
		tree=$0 root=$1 && shift
		mount -t proc proc "$root/proc"
		mount --bind -o ro "$tree" "$root/src"
		mount --bind "$root/build" "$root/src/build"
		exec chroot "$root" env --chdir=/src --unset=TMPDIR LC_ALL=C.UTF-8 "$@"' "$ROOT" "$@"
}
