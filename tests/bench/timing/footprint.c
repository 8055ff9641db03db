/* What the daemon costs the machine: memory, CPU at rest, and the time to start. */
#include <sys/param.h>
#include <unistd.h>
#include <uv.h>

#include "daemon/base/memory.h"
#include "tests/bench/timing/subject.h"

/* Japanese, Korean, an emoji, and a character that is sought in every font and found in none. */
#define FOREIGN_TEXT "%E6%97%A5%ED%95%9C%F0%9F%8D%95%EF%AF%82"

enum {
	MANY_FRAMES = 1000000,
	SETTLING_FRAMES = MANY_FRAMES / 10,
	COUNTED_FRAMES = 300,
	STILL_SECONDS = 10,
	STARTS = 9,
};

static double resident_mb_after(const struct subject *subject, struct client *client,
				uint32_t frames)
{
	uint8_t frame[BUS_PIXELS];

	for (uint32_t number = 0; number < frames; number++) {
		subject_paint(subject, frame, number);
		client_send(client, frame, sizeof(frame));
	}
	json_decref(client_get(client, "/settings?wait=true"));
	return subject_resident_mb(subject);
}

static void report_resident(struct report *report)
{
	struct subject subject = subject_start_binary((struct scenario){ 0 });
	struct client client = client_open(subject.port, "format=gray");
	double early_mb = resident_mb_after(&subject, &client, SETTLING_FRAMES);
	double late_mb = resident_mb_after(&subject, &client, MANY_FRAMES);

	client_close(&client);
	subject_stop(&subject);
	report_row(report, "Memory, streaming", "14 MB, flat",
		   late_mb <= 14 && late_mb - early_mb < 0.1,
		   "%.1f MB resident; %+.2f MB over a million frames", late_mb, late_mb - early_mb);
}

static void report_resident_with_text(struct report *report)
{
	struct subject subject = subject_start_binary((struct scenario){ 0 });
	struct client client = client_open(subject.port, "");
	struct client watcher = client_open(subject.port, "watch=frames");

	json_decref(
		client_call(&client, "PUT",
			    "/layers/text?icon=sun&speed=60&text=Gr%C3%BC%C3%9Fe+aus+K%C3%B6ln"));
	for (int i = 0; i < COUNTED_FRAMES; i++)
		client_receive(&watcher);

	double latin_mb = subject_resident_mb(&subject);

	client_close(&watcher);
	json_decref(client_call(&client, "PUT", "/layers/text?text=" FOREIGN_TEXT));
	report_row(report, "Memory, a Latin text scrolling", "14 MB", latin_mb <= 14,
		   "%.1f MB resident; %.1f MB once every fallback font has been read", latin_mb,
		   subject_resident_mb(&subject));
	client_close(&client);
	subject_stop(&subject);
}

/* Another client asks without a pause, until the reply says that the fonts have been read. */
static void report_font_loading(struct report *report)
{
	struct subject subject = subject_start_binary((struct scenario){ 0 });
	struct client writer = client_open(subject.port, "");
	struct client asker = client_open(subject.port, "");
	uint64_t start_ns = uv_hrtime(), longest_ns = 0;

	client_ask(&writer, "PUT", "/layers/text?text=" FOREIGN_TEXT);
	while (!client_has_input(&writer)) {
		uint64_t asked_ns = uv_hrtime();

		json_decref(client_get(&asker, "/settings"));
		longest_ns = MAX(longest_ns, uv_hrtime() - asked_ns);
	}

	double whole_ms = (double)(uv_hrtime() - start_ns) / MS_NS;
	double longest_ms = (double)longest_ns / MS_NS;

	client_close(&asker);
	client_close(&writer);
	subject_stop(&subject);
	report_row(report, "The loop while fallback fonts load", "A tenth of that time",
		   longest_ms < whole_ms / 10, "Held up for %.1f ms at most, of %.0f", longest_ms,
		   whole_ms);
}

static void show_watched(const struct subject *subject, struct client *sender,
			 struct client *watcher, uint32_t frames)
{
	uint8_t frame[BUS_PIXELS];

	for (uint32_t number = 1; number <= frames; number++) {
		subject_paint(subject, frame, number);
		client_show(sender, frame, sizeof(frame));
		client_receive(watcher);
	}
}

static void report_allocations(struct report *report)
{
	struct subject subject = subject_start_probed((struct scenario){ 0 });
	struct client sender = client_open(subject.port, "format=gray&ack=true");
	struct client watcher = client_open(subject.port, "watch=leds");

	show_watched(&subject, &sender, &watcher, 5);

	unsigned long long before = subject.probe->allocations;
	require(before > 0, "to have seen the allocations at the start");
	show_watched(&subject, &sender, &watcher, COUNTED_FRAMES);

	unsigned long long count = subject.probe->allocations - before;
	client_close(&watcher);
	client_close(&sender);
	subject_stop(&subject);
	report_row(report, "Allocations in our code", "None", count == 0,
		   "%llu in %d frames, with acks and a watcher", count, COUNTED_FRAMES);
}

static void report_fade_allocations(struct report *report)
{
	struct subject subject = subject_start_probed((struct scenario){ 0 });
	struct client client = client_open(subject.port, "");
	struct client watcher = client_open(subject.port, "watch=frames");

	json_decref(client_call(&client, "PUT", "/values/inside?value=21.5"));
	json_decref(client_call(&client, "PUT", "/show?effect=fire&persist=false&wait=true"));
	json_decref(client_call(&client, "PATCH", "/settings?brightness=5&transition_ms=60000"));
	json_decref(client_call(&client, "POST",
				"/notifications?template={inside}&transition_ms=60000"));
	/* Storing the brightness allocates, so that has to be over. */
	for (int i = 0; i < COUNTED_FRAMES / 2; i++)
		client_receive(&watcher);

	unsigned long long before = subject.probe->allocations;
	for (int i = 0; i < COUNTED_FRAMES; i++)
		client_receive(&watcher);

	unsigned long long count = subject.probe->allocations - before;
	char *settings = memory_format("%s/settings.json", subject.folder);

	require(unlink(settings) == 0, "the brightness stored");
	free(settings);
	client_close(&watcher);
	client_close(&client);
	subject_stop(&subject);
	report_row(report, "Allocations while fading", "None", count == 0,
		   "%llu in %d frames, of picture and brightness", count, COUNTED_FRAMES);
}

void measure_memory(struct report *report)
{
	report_resident(report);
	report_resident_with_text(report);
	report_font_loading(report);
	report_allocations(report);
	report_fade_allocations(report);
}

/* The time that its first frame took on the wire. */
static double await_first_frame_ms(const struct subject *subject)
{
	struct client client = client_open(subject->port, "");
	json_t *status = client_get(&client, "/status?wait=true");
	double busy_seconds = 0;
	int frames = 0;

	json_unpack(status, "{s[{sF si}]}", "buses", "busy_seconds", &busy_seconds, "frames",
		    &frames);
	require(frames > 0, "a first frame");
	json_decref(status);
	client_close(&client);
	return busy_seconds * 1000;
}

void measure_stillness(struct report *report)
{
	struct subject subject = subject_start_binary((struct scenario){ .layers = 1 });

	await_first_frame_ms(&subject);

	uint64_t cpu_ns = subject_cpu_ns(&subject);
	sleep_until(uv_hrtime() + STILL_SECONDS * SECOND_NS);

	double share = (double)(subject_cpu_ns(&subject) - cpu_ns) / (STILL_SECONDS * SECOND_NS);
	subject_stop(&subject);
	report_row(report, "A still picture", "Under 0.2%", share < 0.002, "%.3f%% of a core",
		   100 * share);
}

void measure_start(struct report *report)
{
	double ms[STARTS], wire_ms = 0;

	for (size_t i = 0; i < STARTS; i++) {
		struct subject subject = subject_start_binary((struct scenario){ .layers = 1 });

		wire_ms = await_first_frame_ms(&subject);
		ms[i] = (double)(uv_hrtime() - subject.spawned_ns) / MS_NS - wire_ms;
		subject_stop(&subject);
	}

	double median_ms = percentile(ms, STARTS, 0.5);
	report_row(report, "Start to first frame", "Under 100 ms", median_ms < 100,
		   "%.0f ms, plus %.0f on the wire", median_ms, wire_ms);
}
