#include "daemon/service/signals.h"

#include <errno.h>
#include <signal.h>
#include <string.h>
#include <sys/signalfd.h>
#include <unistd.h>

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
	if (info.ssi_signo == SIGHUP)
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

bool signals_ask_reload(pid_t daemon, struct problem *problem)
{
	const struct timespec patience = { .tv_sec = ANSWER_SECONDS };
	siginfo_t answer = { 0 };
	sigset_t awaited;

	sigemptyset(&awaited);
	sigaddset(&awaited, ANSWER_SIGNAL);
	pthread_sigmask(SIG_BLOCK, &awaited, NULL);
	if (sigqueue(daemon, SIGHUP, (union sigval){ 0 }) != 0)
		return problem_set(problem, PROBLEM_UNAVAILABLE, "cannot signal process %d: %s",
				   (int)daemon, strerror(errno));
	while (answer.si_pid != daemon) {
		if (sigtimedwait(&awaited, &answer, &patience) < 0 && errno != EINTR)
			return problem_set(problem, PROBLEM_UNAVAILABLE,
					   "process %d gave no answer in %d s; it must be a "
					   "ledmatrixd of the same user",
					   (int)daemon, ANSWER_SECONDS);
	}
	return answer.si_value.sival_int ||
	       problem_set(problem, PROBLEM_INVALID,
			   "the daemon runs on with its old configuration; its log says why");
}
