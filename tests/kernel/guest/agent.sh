#!/bin/bash
# Runs the commands that ../guest.js sends, and answers with each one's status and output.
# A NUL ends each message.
exec 3<>/dev/virtio-ports/agent
printf '0 ready\0' >&3

while IFS= read -r -d '' -u 3 command; do
	output=$(
		exec 2>&1 3>&-
		set -eo pipefail
		eval "$command"
	)
	printf '%d %s\0' $? "$output" >&3
done
