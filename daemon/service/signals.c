#include "daemon/service/signals.h"

#include <errno.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/signalfd.h>
#include <unistd.h>

/*
 * What --reload sends. The kernel merges SIGHUPs that arrive together, and forgets all their
 * senders but one. It queues real-time signals.
 */
#define ASK_SIGNAL SIGRTMIN

enum {
	ANSWER_SIGNAL = SIGURG, /* harmless to a process that has taken over the asker's ID */
	ANSWER_SECONDS = 60,
};

static void on_readable(uv_poll_t *poll, int status, int events)
{
	struct signals *signals = poll->data;
	struct signalfd_siginfo info;

	if (read(signals->fd, &info, sizeof(info)) != sizeof(info))
		return;
	if (info.ssi_signo == SIGHUP || (int)info.ssi_signo == ASK_SIGNAL)
		signals->reload(signals, info.ssi_code == SI_QUEUE ? (pid_t)info.ssi_pid : 0);
	else
		signals->stop(signals);
}

/* libuv's own handles do not tell who sent a signal. */
bool signals_open(struct signals *signals, uv_loop_t *loop, struct problem *problem)
{
	sigset_t caught;

	signal(SIGPIPE, SIG_IGN);
	signal(SIGXFSZ, SIG_IGN);
	sigemptyset(&caught);
	sigaddset(&caught, SIGTERM);
	sigaddset(&caught, SIGINT);
	sigaddset(&caught, SIGHUP);
	sigaddset(&caught, ASK_SIGNAL);
	pthread_sigmask(SIG_BLOCK, &caught, NULL);

	signals->fd = signalfd(-1, &caught, SFD_NONBLOCK | SFD_CLOEXEC);
	if (signals->fd < 0 || uv_poll_init(loop, &signals->poll, signals->fd) != 0)
		return problem_set(problem, PROBLEM_UNAVAILABLE, "cannot watch for signals: %s",
				   strerror(errno));
	signals->poll.data = signals;
	uv_poll_start(&signals->poll, UV_READABLE, on_readable);
	return true;
}

void signals_close(struct signals *signals)
{
	uv_close((uv_handle_t *)&signals->poll, NULL);
	close(signals->fd);
}

void signals_answer(pid_t asker, bool reloaded)
{
	sigqueue(asker, ANSWER_SIGNAL, (union sigval){ .sival_int = reloaded });
}

/* A daemon that was started before an upgrade may only know SIGHUP, and die of the other signal. */
static int signal_to_ask_with(pid_t daemon)
{
	static const char key[] = "SigBlk:";
	unsigned long long blocked = 0;
	char text[256];

	snprintf(text, sizeof(text), "/proc/%d/status", (int)daemon);

	FILE *status = fopen(text, "re");

	while (status && fgets(text, sizeof(text), status)) {
		if (strncmp(text, key, strlen(key)) == 0)
			blocked = strtoull(text + strlen(key), NULL, 16);
	}
	if (status)
		fclose(status);
	return blocked >> (ASK_SIGNAL - 1) & 1 ? ASK_SIGNAL : SIGHUP;
}

static bool await_answer(pid_t daemon, const sigset_t *awaited, siginfo_t *answer,
			 struct problem *problem)
{
	const struct timespec second = { .tv_sec = 1 };

	for (int waited = 0; waited < ANSWER_SECONDS;) {
		if (sigtimedwait(awaited, answer, &second) < 0)
			waited += errno != EINTR;
		else if (answer->si_pid == daemon)
			return true;
		if (kill(daemon, 0) != 0)
			return problem_set(problem, PROBLEM_UNAVAILABLE,
					   "process %d ended without an answer", (int)daemon);
	}
	return problem_set(
		problem, PROBLEM_UNAVAILABLE,
		"process %d gave no answer in %d s; it must be a ledmatrixd of the same user",
		(int)daemon, ANSWER_SECONDS);
}

bool signals_ask_reload(pid_t daemon, struct problem *problem)
{
	siginfo_t answer;
	sigset_t awaited;

	sigemptyset(&awaited);
	sigaddset(&awaited, ANSWER_SIGNAL);
	pthread_sigmask(SIG_BLOCK, &awaited, NULL);
	if (sigqueue(daemon, signal_to_ask_with(daemon), (union sigval){ 0 }) != 0)
		return problem_set(problem, PROBLEM_UNAVAILABLE, "cannot signal process %d: %s",
				   (int)daemon, strerror(errno));
	if (!await_answer(daemon, &awaited, &answer, problem))
		return false;
	return answer.si_value.sival_int ||
	       problem_set(problem, PROBLEM_INVALID,
			   "the daemon runs on with its old configuration; its log says why");
}
