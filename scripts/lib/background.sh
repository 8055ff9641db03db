# shellcheck shell=bash
# Steps that run side by side. Each one's output is shown in one piece when it is waited for.

declare -A BACKGROUND_PIDS=()

# begin NAME COMMAND...: starts it with its output in $LOGS/NAME.log. Unlike in a step, the first
# command that fails ends it.
begin() {
	mkdir -p "$LOGS"
	say "Starting $1, with its output in ${LOGS#"$ROOT/"}/$1.log"
	(
		# Bash makes background jobs deaf to Ctrl-C.
		trap - INT
		"${@:2}"
	) &>"$LOGS/$1.log" </dev/null &
	BACKGROUND_PIDS[$1]=$!
}

# collect NAME: waits for it, and shows its output. A failure is kept for finish.
collect() {
	local status=0

	wait "${BACKGROUND_PIDS[$1]}" || status=$?
	unset "BACKGROUND_PIDS[$1]"
	say "Output of $1"
	cat "$LOGS/$1.log" >&2
	((status == 0)) || FAILED_STEPS+=("$1")
}

collect_all() {
	local name

	for name in $(printf '%s\n' "${!BACKGROUND_PIDS[@]}" | sort); do
		collect "$name"
	done
}
