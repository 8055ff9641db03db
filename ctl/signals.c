#include "ctl/signals.h"

#include <signal.h>
#include <stdio.h>
#include <sys/signalfd.h>
#include <unistd.h>

static void add_unless_ignored(sigset_t *set, const int *numbers)
{
	for (; numbers && *numbers; numbers++) {
		struct sigaction action;

		if (sigaction(*numbers, NULL, &action) == 0 && action.sa_handler != SIG_IGN)
			sigaddset(set, *numbers);
	}
}

int signals_open(const int *others)
{
	static const int endings[] = { SIGINT, SIGTERM, SIGHUP, SIGQUIT, 0 };
	sigset_t set;

	sigemptyset(&set);
	add_unless_ignored(&set, endings);
	add_unless_ignored(&set, others);

	int descriptor = signalfd(-1, &set, SFD_NONBLOCK | SFD_CLOEXEC);
	if (descriptor >= 0)
		sigprocmask(SIG_BLOCK, &set, NULL);
	return descriptor;
}

int signals_take(int descriptor)
{
	struct signalfd_siginfo info;

	return read(descriptor, &info, sizeof(info)) == sizeof(info) ? (int)info.ssi_signo : 0;
}

void signals_obey(int number)
{
	sigset_t set;

	fflush(stdout);
	sigemptyset(&set);
	sigaddset(&set, number);
	raise(number);
	sigprocmask(SIG_UNBLOCK, &set, NULL);
	sigprocmask(SIG_BLOCK, &set, NULL);
}
