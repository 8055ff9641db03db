/* A timer on the wall clock. It also rings when the clock is set, and keeps no loop running. */
#pragma once

#include <stdint.h>
#include <uv.h>

struct clock_alarm {
	uv_poll_t poll;
	int fd;
	void (*ring)(struct clock_alarm *alarm);
};

/* If the system has no timer to give, that is logged and the alarm never rings. */
void clock_alarm_init(struct clock_alarm *alarm, uv_loop_t *loop,
		      void (*ring)(struct clock_alarm *alarm));
/* The loop must run once more before @alarm is freed. */
void clock_alarm_close(struct clock_alarm *alarm);

/* Rings once, at @instant, in seconds since 1970. 0 turns it off. */
void clock_alarm_set(struct clock_alarm *alarm, int64_t instant);
