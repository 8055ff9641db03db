# shellcheck shell=bash
# Debian 12's kernel, the test module and an initramfs, in build/kernel. They boot either root.

KERNEL=$ROOT/build/kernel/linux
BOOT_MODULES=(virtio_pci virtio_rng virtio_blk virtio_net virtio_console crc32c_generic ext4)

# Runs apt-get or apt-cache on Debian 12's packages, leaving this machine's lists alone.
kernel_apt() {
	"$1" -q -o "Dir::Etc::SourceList=$KERNEL/apt/sources.list" -o Dir::Etc::SourceParts=/dev/null \
		-o "Dir::State::Lists=$KERNEL/apt/lists" -o "Dir::Cache=$KERNEL/apt" \
		-o Acquire::Languages=none -o Acquire::GzipIndexes=false \
		-o "APT::Sandbox::User=$(id -un)" "${@:2}"
}

# Prints the kernel that a vmlinuz holds. An emulated processor takes seconds to do this itself.
decompress() {
	local offset

	offset=$(LC_ALL=C grep --text --byte-offset --only-matching $'\xfd7zXZ' "$1" |
		cut -d : -f 1 | sed -n 1p)
	xz --decompress --single-stream < <(tail --bytes "+$((offset + 1))" "$1")
}

unpack_kernel() {
	local version package

	rm -rf "$KERNEL"
	mkdir -p "$KERNEL/apt/lists/partial"
	apt_sources 12 >"$KERNEL/apt/sources.list"
	kernel_apt apt-get update
	version=$(kernel_apt apt-cache depends linux-image-amd64 | sed -n 's/.*Depends: linux-image-//p')
	(cd "$KERNEL/apt" && kernel_apt apt-get download busybox-static linux-kbuild-6.1 \
		"linux-image-$version" "linux-headers-$version" "linux-headers-${version%-*}-common")
	for package in "$KERNEL"/apt/*.deb; do
		dpkg -x "$package" "$KERNEL"
	done
	rm -r "$KERNEL/apt"
	sed -i "s|/usr/src/|$KERNEL&|" "$KERNEL/usr/src/linux-headers-$version/Makefile"
	/sbin/depmod --basedir "$KERNEL" "$version"
	decompress "$KERNEL/boot/vmlinuz-$version" >"$KERNEL/vmlinux"
	echo "$version" >"$KERNEL/version"
}

# Prints the files of the named modules and of those that they need, in the order of loading.
module_files() {
	/sbin/modprobe --dirname "$KERNEL" --set-version "$(<"$KERNEL/version")" --config /dev/null \
		--show-depends --all "$@" | awk '$1 == "insmod" && !seen[$2]++ { print $2 }'
}

make_initramfs() {
	local stage=$KERNEL/initramfs version module

	version=$(<"$KERNEL/version")
	rm -rf "$stage"
	mkdir -p "$stage"/{dev,root,"lib/modules/$version"}
	cp "$KERNEL/bin/busybox" "$stage"
	cp "$ROOT/tests/kernel/guest/init.sh" "$stage/init"
	# ext4 would also like a driver for an instruction that the emulated processor lacks.
	module_files "${BOOT_MODULES[@]}" | grep -v crc32c-intel | while read -r module; do
		cp "$module" "$stage"
		echo "${module##*/}"
	done >"$stage/boot-modules"
	# The guest gets these, but must load them itself.
	cp "$(module_files i2c-dev)" "$KERNEL/module/test_board.ko" "$stage/lib/modules/$version"
	touch "$stage/lib/modules/$version"/modules.{order,builtin,builtin.modinfo}
	/sbin/depmod --basedir "$stage" "$version"
	(cd "$stage" && find . | cpio --quiet --create --format=newc) >"$KERNEL/initramfs.cpio"
}

make_kernel() {
	[[ $KERNEL != *[[:space:]]* ]] || die "the kernel cannot build modules in a path with a space"
	[[ -f $KERNEL/version ]] || unpack_kernel
	cp -Rp "$ROOT/tests/kernel/module" "$KERNEL"
	make --silent -C "$KERNEL/usr/src/linux-headers-$(<"$KERNEL/version")" "M=$KERNEL/module" modules
	make_initramfs
}
