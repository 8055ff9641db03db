#include "tests/bench/workload/workload.h"

#include <err.h>
#include <math.h>
#include <stdio.h>
#include <string.h>
#include <sys/param.h>

#include "daemon/base/memory.h"
#include "daemon/content/clock/clock.h"
#include "daemon/content/effects/effects.h"
#include "daemon/content/text/fonts.h"
#include "daemon/content/text/text.h"

#define START_WALL_MS 1700000000000LL
#define NOISE_STEPS 2.0 /* a camera's, as a standard deviation */
#define TEXT "\"text\": \"The 14:05 to Brighton leaves from platform 9, calling at all stops.\""
#define SLOW_PLASMA "{\"effect\": \"plasma\", \"speed\": 0.5}"

enum {
	BAR_WIDTH = 3,
	BAR_PITCH = 4,
	MOST_BARS = 16,
	BEAT_ODDS = 4, /* a bar is struck in one frame of so many */
	SPRITE_SIDE = 5,
	SMALLEST_FONT_ROWS = 5,
	MIDDLE_GREY = 186, /* half the light, after gamma */
	VIDEO_FRAMES = 250,
};

struct workload {
	enum workload_kind kind;
	int width, height;
	bool has_greys;
	size_t frame; /* how many have been drawn */
	size_t frame_size;
	uint8_t *rgb;

	struct fonts *fonts;
	struct content *content, *backdrop; /* each may be NULL */
	struct bitmap bitmap;
	uint64_t ms; /* when the content wants to be drawn next */

	unsigned short seed[3];
	int bars[MOST_BARS];
	uint8_t *video;
};

/* Lays @content over the frame. Returns when it wants to be drawn next. */
static uint64_t paint(struct workload *workload, struct content *content, uint64_t ms)
{
	struct moment now = { ms, START_WALL_MS + (int64_t)ms };
	uint64_t next_ms = content->type->draw(content, &workload->bitmap, now);
	uint8_t *rgb = workload->rgb;

	if (next_ms == MOMENT_NEVER)
		errx(EXIT_FAILURE, "%s stands still", workload_name(workload->kind));
	for (size_t i = 0; i < bitmap_area(&workload->bitmap); i++) {
		struct color color = workload->bitmap.pixels[i];
		const uint8_t over[PIXEL_RGB] = { color.r, color.g, color.b };

		for (size_t channel = 0; channel < PIXEL_RGB; channel++, rgb++)
			*rgb = (uint8_t)((over[channel] * color.a + *rgb * (UINT8_MAX - color.a)) /
					 UINT8_MAX);
	}
	return next_ms;
}

/* Each frame is at the time that the content asked for, as in the daemon. */
static void draw_content(struct workload *workload)
{
	workload->ms = paint(workload, workload->content, workload->ms);
}

static void draw_in_time(struct workload *workload)
{
	uint64_t ms = workload->frame * 1000 / WORKLOAD_FRAMES_PER_SECOND;

	if (workload->backdrop)
		paint(workload, workload->backdrop, ms);
	paint(workload, workload->content, ms);
}

static void light(struct workload *workload, int x, int y)
{
	memset(workload->rgb + PIXEL_RGB * (size_t)(y * workload->width + x), UINT8_MAX, PIXEL_RGB);
}

/* Bars that leap up and sink back by a pixel a frame. */
static void draw_meter(struct workload *workload)
{
	for (int bar = 0; bar < MIN((workload->width + 1) / BAR_PITCH, MOST_BARS); bar++) {
		bool struck = nrand48(workload->seed) % BEAT_ODDS == 0;
		int leap = struck ? 1 + (int)(nrand48(workload->seed) % workload->height) : 0;

		workload->bars[bar] = MAX(workload->bars[bar] - 1, leap);
		for (int i = 0; i < BAR_WIDTH * workload->bars[bar]; i++)
			light(workload, bar * BAR_PITCH + i % BAR_WIDTH,
			      workload->height - 1 - i / BAR_WIDTH);
	}
}

static int bounce(size_t step, int room)
{
	return abs((int)(step % (2 * (size_t)room)) - room);
}

static void draw_sprite(struct workload *workload)
{
	static const char sprite[] = ".###."
				     "#.#.#"
				     "#####"
				     "#####"
				     "#.#.#";
	int left = bounce(workload->frame, workload->width - SPRITE_SIDE);
	int top = bounce(workload->frame, workload->height - SPRITE_SIDE);

	for (int i = 0; sprite[i]; i++) {
		if (sprite[i] == '#')
			light(workload, left + i % SPRITE_SIDE, top + i / SPRITE_SIDE);
	}
}

/* Every LED changes alike, by a step a frame. */
static void draw_fade(struct workload *workload)
{
	memset(workload->rgb, UINT8_MAX - bounce(workload->frame, UINT8_MAX / 2),
	       workload->frame_size);
}

/* Twelve even draws add up to nearly a normal one. */
static double draw_noise(struct workload *workload)
{
	double sum = -6;

	for (int i = 0; i < 12; i++)
		sum += erand48(workload->seed);
	return NOISE_STEPS * sum;
}

/* The sprite, over hills of grey from 40 to 180. */
static void draw_camera(struct workload *workload)
{
	uint8_t *rgb = workload->rgb;

	for (int y = 0; y < workload->height; y++) {
		for (int x = 0; x < workload->width; x++, rgb += PIXEL_RGB) {
			double grey = 110 + 70 * sin(x / 4.0) * cos(y / 3.0) + draw_noise(workload);

			memset(rgb, (int)lround(grey), PIXEL_RGB);
		}
	}
	draw_sprite(workload);
}

/*
 * An IS31FL3731 still holds the frame before last, so two greys in turn would cost only flips, and
 * black only its enable bits.
 */
static void draw_every_led(struct workload *workload)
{
	static const uint8_t greys[] = { MIDDLE_GREY, (MIDDLE_GREY + UINT8_MAX) / 2, UINT8_MAX };
	int grey = workload->has_greys   ? greys[workload->frame % ARRAY_LENGTH(greys)]
		   : workload->frame % 2 ? UINT8_MAX
					 : 0;

	memset(workload->rgb, grey, workload->frame_size);
}

static void draw_video(struct workload *workload)
{
	size_t offset = workload->frame % VIDEO_FRAMES * workload->frame_size;

	memcpy(workload->rgb, workload->video + offset, workload->frame_size);
}

static const struct {
	const char *name;
	void (*draw)(struct workload *workload);
	const struct content_type *type;
	const char *keys;     /* of its content, as JSON */
	int least_side;       /* of the canvas */
	const char *backdrop; /* the keys of an effect */
} kinds[WORKLOAD_COUNT] = {
	[WORKLOAD_TEXT] = { "Scrolling text", draw_content, &text_content, "{" TEXT "}",
			    SMALLEST_FONT_ROWS },
	[WORKLOAD_EVERY_LED] = { "Every LED changes", draw_every_led },
	[WORKLOAD_CLOCK] = { "Clock", draw_content, &clock_content, "{\"clock\": \"%H:%M:%S\"}",
			     SMALLEST_FONT_ROWS },
	[WORKLOAD_METER] = { "Level meter", draw_meter },
	[WORKLOAD_SPRITE] = { "Moving sprite", draw_sprite, .least_side = SPRITE_SIDE + 1 },
	[WORKLOAD_LIFE] = { "Life", draw_content, &effect_content, "{\"effect\": \"life\"}" },
	[WORKLOAD_VIDEO] = { "Video", draw_video },
	[WORKLOAD_FADE] = { "Slow fade", draw_fade },
	[WORKLOAD_CAMERA] = { "Sprite over camera noise", draw_camera,
			      .least_side = SPRITE_SIDE + 1 },
	[WORKLOAD_TEXT_ON_PLASMA] = { "Text over a slow plasma", draw_in_time, &text_content,
				      "{" TEXT ", \"size\": 8}", SMALLEST_FONT_ROWS, SLOW_PLASMA },
	[WORKLOAD_TALL_TEXT_ON_PLASMA] = { "Tall text over a slow plasma", draw_in_time,
					   &text_content, "{" TEXT "}", SMALLEST_FONT_ROWS,
					   SLOW_PLASMA },
	[WORKLOAD_FIRE] = { "Fire", draw_in_time, &effect_content, "{\"effect\": \"fire\"}" },
};

const char *workload_name(enum workload_kind kind)
{
	return kinds[kind].name;
}

bool workload_fits(enum workload_kind kind, const struct config *config)
{
	return MIN(config->width, config->height) >= kinds[kind].least_side;
}

static struct content *read_content(const struct workload *workload, const struct config *config,
				    const struct content_type *type, const char *keys)
{
	const struct content_context context = { .width = config->width,
						 .height = config->height,
						 .now.unix_ms = START_WALL_MS,
						 .config = config,
						 .fonts = workload->fonts };
	json_t *object = json_loads(keys, 0, NULL);
	struct problem problem;
	struct fields fields;

	fields_begin(&fields, object, "", &problem);

	struct content *content = type->read(&fields, &context);

	if (!fields_end(&fields))
		errx(EXIT_FAILURE, "%s: %s", workload_name(workload->kind), problem.detail);
	json_decref(object);
	return content;
}

static void read_contents(struct workload *workload, const struct config *config)
{
	enum workload_kind kind = workload->kind;
	struct problem problem;

	workload->fonts = fonts_new(NULL, &problem);
	if (!workload->fonts)
		errx(EXIT_FAILURE, "%s", problem.detail);
	workload->content = read_content(workload, config, kinds[kind].type, kinds[kind].keys);
	if (kinds[kind].backdrop)
		workload->backdrop =
			read_content(workload, config, &effect_content, kinds[kind].backdrop);
	workload->bitmap = bitmap_new(config->width, config->height);
}

/* A zoom, which moves the whole picture as a camera does. */
static void read_video(struct workload *workload)
{
	char *command = memory_format("ffmpeg -nostdin -loglevel error -f lavfi "
				      "-i mandelbrot=size=%dx%d:maxiter=256 -frames:v %d "
				      "-s %dx%d -pix_fmt rgb24 -f rawvideo -",
				      2 * workload->width, 2 * workload->height, VIDEO_FRAMES,
				      workload->width, workload->height);
	FILE *pipe = popen(command, "r"); /* NOLINT(cert-env33-c): only numbers are put in */

	if (!pipe)
		err(EXIT_FAILURE, "cannot run ffmpeg");
	workload->video = memory_new(VIDEO_FRAMES, workload->frame_size);

	size_t frames = fread(workload->video, workload->frame_size, VIDEO_FRAMES, pipe);

	if (pclose(pipe) != 0 || frames != VIDEO_FRAMES)
		errx(EXIT_FAILURE, "got %zu of %d frames from: %s", frames, VIDEO_FRAMES, command);
	free(command);
}

struct workload *workload_new(enum workload_kind kind, const struct config *config)
{
	struct workload *workload = memory_new(1, sizeof(*workload));

	*workload = (struct workload){
		.kind = kind, .width = config->width, .height = config->height, .seed = { 1, 2, 3 }
	};
	workload->has_greys = !chip_model_is_one_bit(config->chips[0].wiring.model);
	workload->frame_size = PIXEL_RGB * (size_t)config->width * (size_t)config->height;
	workload->rgb = memory_new(1, workload->frame_size);
	if (kinds[kind].type)
		read_contents(workload, config);
	if (kind == WORKLOAD_VIDEO)
		read_video(workload);
	return workload;
}

void workload_free(struct workload *workload)
{
	content_free(workload->content);
	content_free(workload->backdrop);
	bitmap_free(&workload->bitmap);
	fonts_free(workload->fonts);
	free(workload->video);
	free(workload->rgb);
	free(workload);
}

const uint8_t *workload_next(struct workload *workload)
{
	memset(workload->rgb, 0, workload->frame_size);
	kinds[workload->kind].draw(workload);
	workload->frame++;
	return workload->rgb;
}
