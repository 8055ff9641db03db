#include "daemon/service/supervisor.h"

#include <string.h>
#include <systemd/sd-daemon.h>

#include "daemon/base/log.h"
#include "daemon/base/memory.h"
#include "daemon/base/strings.h"

/* A stuck bus costs a chip a few seconds of time-outs at most, after which the thread goes on. */
#define HUNG_NS 10000000000ULL

enum {
	PINGS_PER_PERIOD = 3,
	STATUS_SIZE = 1024,
};

struct supervisor {
	struct sign *sign;
	const struct endpoint *listen;
	struct sign_observer observer;
	uv_timer_t watchdog;
	struct problem refusal;
	char status[STATUS_SIZE]; /* as last sent */
};

static void describe_chips(struct sign *sign, char status[STATUS_SIZE])
{
	size_t count = sign_config(sign)->chip_count, online = 0;

	for (size_t i = 0; i < count; i++) {
		struct chip_status chip;

		output_chip_status(sign_output(sign), i, &chip);
		online += chip.online;
	}
	if (count == 0)
		string_append(status, STATUS_SIZE, "%s",
			      config_advise_first_chip(sign_config(sign)));
	else
		string_append(status, STATUS_SIZE, "%zu of %zu %schips online", online, count,
			      sign_is_simulated(sign) ? "simulated " : "");
}

static void send_status(struct supervisor *supervisor)
{
	char address[ENDPOINT_TEXT_SIZE], status[STATUS_SIZE];

	endpoint_format(supervisor->listen, address);
	snprintf(status, sizeof(status), "Listening on %s; ", address);
	describe_chips(supervisor->sign, status);
	if (*supervisor->refusal.detail)
		string_append(status, sizeof(status), "; not reloaded: %s",
			      supervisor->refusal.detail);
	/* A new line would start another of systemd's variables. */
	string_make_printable(status);
	if (strcmp(status, supervisor->status) == 0)
		return;
	memcpy(supervisor->status, status, sizeof(status));
	sd_notifyf(0, "STATUS=%s", status);
}

static void on_sign_event(struct sign_observer *observer, enum sign_event event, size_t chip)
{
	struct supervisor *supervisor = CONTAINER_OF(observer, struct supervisor, observer);

	if (event == SIGN_RELOADED)
		supervisor->refusal = (struct problem){ 0 };
	if (event == SIGN_RELOADED || event == SIGN_CHIP)
		send_status(supervisor);
}

static void on_watchdog(uv_timer_t *timer)
{
	struct supervisor *supervisor = timer->data;
	const char *device = output_hung_bus(sign_output(supervisor->sign), HUNG_NS);

	if (device) {
		log_error("the thread of %s hangs; asking systemd for a restart", device);
		uv_timer_stop(timer);
	}
	sd_notify(0, device ? "WATCHDOG=trigger" : "WATCHDOG=1");
}

struct supervisor *supervisor_open(struct sign *sign, const struct endpoint *listen)
{
	uint64_t period_us;

	if (!getenv("NOTIFY_SOCKET"))
		return NULL;

	struct supervisor *supervisor = memory_new(1, sizeof(*supervisor));

	supervisor->sign = sign;
	supervisor->listen = listen;
	supervisor->observer.notify = on_sign_event;
	sign_observe(sign, &supervisor->observer);
	uv_timer_init(sign_loop(sign), &supervisor->watchdog);
	supervisor->watchdog.data = supervisor;
	if (sd_watchdog_enabled(0, &period_us) > 0)
		uv_timer_start(&supervisor->watchdog, on_watchdog, 0,
			       period_us / 1000 / PINGS_PER_PERIOD + 1);
	send_status(supervisor);
	sd_notify(0, "READY=1");
	return supervisor;
}

void supervisor_note_refusal(struct supervisor *supervisor, const struct problem *problem)
{
	if (!supervisor)
		return;
	supervisor->refusal = *problem;
	send_status(supervisor);
}

static void on_closed(uv_handle_t *timer)
{
	free(timer->data);
}

void supervisor_close(struct supervisor *supervisor)
{
	if (!supervisor)
		return;
	sd_notify(0, "STOPPING=1");
	sign_unobserve(&supervisor->observer);
	uv_close((uv_handle_t *)&supervisor->watchdog, on_closed);
}
