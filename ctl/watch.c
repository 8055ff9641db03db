/* The command watch. */
#include <math.h>
#include <signal.h>
#include <unistd.h>

#include "ctl/channel.h"
#include "ctl/command.h"
#include "ctl/screen.h"
#include "ctl/signals.h"
#include "daemon/base/memory.h"
#include "daemon/base/moment.h"
#include "daemon/base/strings.h"

#define SCREEN_GAMMA 2.2

enum {
	FRAME_MS = 33, /* a higher frame rate would make a terminal, or ssh, lag */
};

struct viewer {
	const struct peer *peer;
	struct channel *channel;
	uint8_t levels[UINT8_MAX + 1]; /* the screen's value for each of the daemon's */
	struct bitmap picture;
	bool has_news;

	struct screen screen;
	char caption[160];
	bool afresh, quits;
	uint64_t due_ms;
	int signals, interruption;
};

static int on_picture(void *context, const uint8_t *bytes, size_t length)
{
	struct viewer *viewer = context;
	const uint8_t *levels = viewer->levels;
	size_t area = bitmap_area(&viewer->picture);

	if (length != area * PIXEL_RGB)
		return fail(EX_TEMPFAIL, "the canvas has changed its size; start watching again");
	for (size_t i = 0; i < area; i++, bytes += PIXEL_RGB)
		viewer->picture.pixels[i] = (struct color){ levels[bytes[0]], levels[bytes[1]],
							    levels[bytes[2]], UINT8_MAX };
	viewer->has_news = true;
	return EX_OK;
}

static int on_event(void *context, const json_t *event)
{
	print_json(event);
	return fflush(stdout) == 0 ? EX_OK : EX_IOERR;
}

static int print_events(struct viewer *viewer)
{
	int status = EX_OK;

	while (status == EX_OK)
		status = channel_wait(viewer->channel, NULL, 0, MOMENT_NEVER);
	return status;
}

static int print_once(struct viewer *viewer)
{
	uint64_t deadline_ms = moment_now().ms + (uint64_t)viewer->peer->timeout_ms;
	int status = EX_OK;

	while (status == EX_OK && !viewer->has_news) {
		if (moment_now().ms >= deadline_ms)
			return http_fail_timeout(viewer->peer);
		status = channel_wait(viewer->channel, NULL, 0, deadline_ms);
	}
	if (status == EX_OK)
		screen_print(&viewer->picture);
	return status;
}

static void take_signal(struct viewer *viewer)
{
	int number = signals_take(viewer->signals);

	if (number == SIGTSTP) {
		screen_leave(&viewer->screen);
		signals_obey(number);
		screen_enter(&viewer->screen);
	} else if (number && number != SIGWINCH) {
		viewer->interruption = number;
		viewer->quits = true;
	}
	viewer->afresh = viewer->has_news = true;
}

static void take_key(struct viewer *viewer)
{
	char key;

	viewer->quits |= read(STDIN_FILENO, &key, 1) != 1 || key == 'q' || key == 'Q';
}

static int view_once(struct viewer *viewer)
{
	struct pollfd others[] = { { viewer->signals, POLLIN }, { STDIN_FILENO, POLLIN } };
	uint64_t now_ms = moment_now().ms;

	if (viewer->has_news && now_ms >= viewer->due_ms) {
		screen_draw(&viewer->picture, viewer->caption, viewer->afresh);
		viewer->afresh = viewer->has_news = false;
		viewer->due_ms = now_ms + FRAME_MS;
	}

	int status = channel_wait(viewer->channel, others, viewer->screen.has_keyboard ? 2 : 1,
				  viewer->has_news ? viewer->due_ms : MOMENT_NEVER);
	if (others[1].revents)
		take_key(viewer);
	if (others[0].revents)
		take_signal(viewer);
	return status;
}

static int view(struct viewer *viewer)
{
	static const int screen_signals[] = { SIGWINCH, SIGTSTP, 0 };
	static char output[256 << 10];
	int status = EX_OK;

	/*
	 * With buffering, a picture goes out in one piece, and an error is held until we have left
	 * the alternate screen, where it would vanish.
	 */
	setvbuf(stdout, output, _IOFBF, sizeof(output));
	setvbuf(stderr, NULL, _IOFBF, 0);
	viewer->signals = signals_open(screen_signals);
	viewer->afresh = true;
	screen_enter(&viewer->screen);
	while (status == EX_OK && !viewer->quits)
		status = view_once(viewer);
	screen_leave(&viewer->screen);
	fflush(stderr);
	if (viewer->interruption)
		signals_obey(viewer->interruption);
	close(viewer->signals);
	return status;
}

static void prepare(struct viewer *viewer, const struct remote *remote, bool leds)
{
	const char *name = text_at(remote->status, "name");

	/* LED levels are linear in light, so they need gamma encoding for a screen. */
	for (int level = 0; level <= UINT8_MAX; level++)
		viewer->levels[level] = (uint8_t)lround(
			UINT8_MAX * pow((double)level / UINT8_MAX, leds ? 1 / SCREEN_GAMMA : 1));
	viewer->peer = &remote->peer;
	viewer->picture = bitmap_new(remote->width, remote->height);
	snprintf(viewer->caption, sizeof(viewer->caption), "%.100s  %dx%d %s  q quits",
		 *name ? name : remote->peer.address.authority, remote->width, remote->height,
		 leds ? "LEDs" : "canvas");
	string_make_printable(viewer->caption);
}

int command_watch(struct command *command)
{
	static const char *const sources[] = { "leds", "canvas" };
	static const char *const watched[] = { "leds", "frames" };
	const char *word = command->words[0] ? command->words[0] : sources[0];
	int source = invocation_choose(word, "source", sources, ARRAY_LENGTH(sources));
	bool json = command->invocation->json;
	struct viewer viewer = { 0 };

	if (source < 0)
		return EX_USAGE;
	prepare(&viewer, &command->remote, source == 0);
	json_object_set_new(command->pairs, "watch",
			    json_string(json ? "events" : watched[source]));

	int status = channel_open(&viewer.channel, viewer.peer, command->pairs,
				  (struct channel_listener){ on_picture, on_event, &viewer });
	if (status == EX_OK && json)
		status = print_events(&viewer);
	else if (status == EX_OK)
		status = isatty(STDOUT_FILENO) ? view(&viewer) : print_once(&viewer);
	channel_free(viewer.channel);
	bitmap_free(&viewer.picture);
	return status;
}
