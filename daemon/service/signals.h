/* The signals that stop and reload the daemon, and the answer that `--reload` waits for. */
#pragma once

#include <uv.h>

#include "daemon/base/problem.h"

struct signals {
	/* The owner sets these. @asker waits for signals_answer(), or is 0. */
	void (*stop)(struct signals *signals);
	void (*reload)(struct signals *signals, pid_t asker);

	int fd;
	uv_poll_t poll;
};

/* Before any thread starts. From then on, these signals never end the process by themselves. */
bool signals_open(struct signals *signals, uv_loop_t *loop, struct problem *problem);
/* The loop must run once more. */
void signals_close(struct signals *signals);
void signals_answer(pid_t asker, bool reloaded);

/* From another process. A daemon that refuses is PROBLEM_INVALID. */
bool signals_ask_reload(pid_t daemon, struct problem *problem);
