/* From a frame's sending to its first byte on an idle bus, against a bare websocket echo. */
#include <libwebsockets.h>
#include <string.h>
#include <unistd.h>
#include <uv.h>

#include "daemon/base/memory.h"
#include "tests/bench/timing/subject.h"

enum {
	ROUNDS = 2000,
	PAUSE_NS = 2 * MS_NS, /* lets each server fall asleep */
};

static int on_echo_event(struct lws *wsi, enum lws_callback_reasons reason, void *user, void *in,
			 size_t length)
{
	uint8_t reply[LWS_PRE + BUS_PIXELS];

	if (reason != LWS_CALLBACK_RECEIVE || length > BUS_PIXELS)
		return 0;
	memcpy(reply + LWS_PRE, in, length);
	return lws_write(wsi, reply + LWS_PRE, length, LWS_WRITE_BINARY) < 0;
}

/* The daemon's library on the daemon's kind of loop, answering at once from the callback. */
static void serve_echo(uint16_t port)
{
	const struct lws_protocols protocols[] = { { "echo", on_echo_event }, { 0 } };
	void *loop = uv_default_loop();
	const struct lws_context_creation_info info = { .options = LWS_SERVER_OPTION_LIBUV,
							.foreign_loops = &loop,
							.iface = "127.0.0.1",
							.port = port,
							.protocols = protocols,
							.fd_limit_per_thread = 64,
							.uid = (uid_t)-1,
							.gid = (gid_t)-1 };

	lws_set_log_level(0, NULL);
	if (lws_create_context(&info))
		uv_run(loop, UV_RUN_DEFAULT);
}

static uint64_t pause_and_look(void)
{
	sleep_until(uv_hrtime() + PAUSE_NS);
	return uv_hrtime();
}

static double time_frame_us(const struct subject *subject, struct client *client, uint8_t *frame)
{
	uint64_t start_ns = pause_and_look();

	frame[0]++;
	client_show(client, frame, BUS_PIXELS);
	require(subject->probe->levels_began_ns > start_ns, "its frame on the bus");
	return (double)(subject->probe->levels_began_ns - start_ns) / 1000;
}

static double time_echo_us(struct client *client, const uint8_t *frame)
{
	uint64_t start_ns = pause_and_look();

	client_send(client, frame, BUS_PIXELS);
	client_receive(client);
	return (double)(uv_hrtime() - start_ns) / 1000;
}

static void report_share(struct report *report, const char *measure, double share, int most,
			 double *ours, double *echoes)
{
	double us = percentile(ours, ROUNDS, share), echo_us = percentile(echoes, ROUNDS, share);
	char target[16];

	snprintf(target, sizeof(target), "%dx", most);
	report_row(report, measure, target, us <= most * echo_us,
		   "%.2fx a bare echo's round trip: %.0f µs against %.0f", us / echo_us, us,
		   echo_us);
}

void measure_latency(struct report *report)
{
	struct subject subject = subject_start_probed((struct scenario){ 0 });
	uint16_t echo_port = free_port();
	pid_t echo = fork_bound();

	if (echo == 0) {
		serve_echo(echo_port);
		_exit(1);
	}

	struct client sender = client_open(subject.port, "format=gray&ack=true");
	struct client echoed = client_open(echo_port, "");
	double ours[ROUNDS], echoes[ROUNDS];
	uint8_t frame[BUS_PIXELS] = { 0 };

	client_show(&sender, frame, sizeof(frame));
	for (size_t i = 0; i < ROUNDS; i++) {
		ours[i] = time_frame_us(&subject, &sender, frame);
		echoes[i] = time_echo_us(&echoed, frame);
	}
	client_close(&echoed);
	client_close(&sender);
	kill_child(echo);
	subject_stop(&subject);
	report_share(report, "Frame to first byte, median", 0.5, 2, ours, echoes);
	report_share(report, "Frame to first byte, p99", 0.99, 3, ours, echoes);
}
