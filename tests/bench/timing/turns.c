/* The linker sends the daemon's calls of uv_run() here. A wrapper has no context, hence the static.
 */
#include <uv.h>

#include "tests/bench/timing/probe.h"

static struct {
	atomic_ullong *longest_ns;
	uv_prepare_t prepare;
	uint64_t busy_ns;
} timing;

void turns_time(atomic_ullong *longest_ns)
{
	timing.longest_ns = longest_ns;
}

/* Each turn comes by here once. What is not spent asleep counts, the waits of system calls too. */
static void on_prepare(uv_prepare_t *prepare)
{
	uint64_t busy_ns = uv_hrtime() - uv_metrics_idle_time(prepare->loop);

	if (timing.busy_ns && busy_ns > timing.busy_ns + *timing.longest_ns)
		*timing.longest_ns = busy_ns - timing.busy_ns;
	timing.busy_ns = busy_ns;
}

// NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp): the linker's names
int __real_uv_run(uv_loop_t *loop, uv_run_mode mode);
int __wrap_uv_run(uv_loop_t *loop, uv_run_mode mode);

int __wrap_uv_run(uv_loop_t *loop, uv_run_mode mode)
{
	if (timing.longest_ns && !timing.prepare.loop) {
		uv_loop_configure(loop, UV_METRICS_IDLE_TIME);
		uv_prepare_init(loop, &timing.prepare);
		uv_prepare_start(&timing.prepare, on_prepare);
		uv_unref((uv_handle_t *)&timing.prepare);
	}
	return __real_uv_run(loop, mode);
}
// NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp)
