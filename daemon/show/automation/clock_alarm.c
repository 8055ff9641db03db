#include "daemon/show/automation/clock_alarm.h"

#include <errno.h>
#include <string.h>
#include <sys/timerfd.h>
#include <unistd.h>

#include "daemon/base/log.h"
#include "daemon/base/memory.h"

static void on_readable(uv_poll_t *poll, int status, int events)
{
	struct clock_alarm *alarm = CONTAINER_OF(poll, struct clock_alarm, poll);
	uint64_t expirations;

	if (read(alarm->fd, &expirations, sizeof(expirations)) > 0 || errno == ECANCELED)
		alarm->ring(alarm);
}

void clock_alarm_init(struct clock_alarm *alarm, uv_loop_t *loop,
		      void (*ring)(struct clock_alarm *alarm))
{
	alarm->ring = ring;
	alarm->fd = timerfd_create(CLOCK_REALTIME, TFD_NONBLOCK | TFD_CLOEXEC);

	int error = alarm->fd < 0 ? -errno : uv_poll_init(loop, &alarm->poll, alarm->fd);
	if (error) {
		log_error("the schedule has no timer: %s", uv_strerror(error));
		if (alarm->fd >= 0)
			close(alarm->fd);
		alarm->fd = -1;
		return;
	}
	uv_poll_start(&alarm->poll, UV_READABLE, on_readable);
	uv_unref((uv_handle_t *)&alarm->poll);
}

void clock_alarm_close(struct clock_alarm *alarm)
{
	if (alarm->fd < 0)
		return;
	uv_close((uv_handle_t *)&alarm->poll, NULL);
	close(alarm->fd);
	alarm->fd = -1;
}

void clock_alarm_set(struct clock_alarm *alarm, int64_t instant)
{
	struct itimerspec when = { .it_value.tv_sec = (time_t)instant };
	int flags = instant ? TFD_TIMER_ABSTIME | TFD_TIMER_CANCEL_ON_SET : 0;

	if (alarm->fd < 0 || timerfd_settime(alarm->fd, flags, &when, NULL) == 0)
		return;
	/* The clock has just been set, so the owner has to work out @instant again. */
	if (errno == ECANCELED)
		alarm->ring(alarm);
	else
		log_error("the schedule's timer cannot be set: %s", strerror(errno));
}
