#!/busybox sh
# shellcheck shell=sh
# The initramfs: mounts the disk, sets up QEMU's user network and hands over to systemd.
set -e

/busybox mount -t devtmpfs dev /dev
while read -r module; do
	/busybox insmod "/$module"
done </boot-modules
/busybox mount -t ext4 /dev/vda /root
/busybox cp -R /lib/modules /root/usr/lib
/busybox ip address add 10.0.2.15/24 dev eth0
/busybox ip link set eth0 up
exec /busybox switch_root /root /lib/systemd/systemd
