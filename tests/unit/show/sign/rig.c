#include "tests/unit/show/sign/rig.h"

#include "daemon/content/text/fonts.h"
#include "tests/unit/quoted.h"

static const char config_json[] =
	"{'buses': [{'device': 'simulated', 'hz': 1000000, 'chips': ["
	"{'model': 'ET61128', 'address': 42}, {'model': 'ET61128', 'address': 43, 'x': 16}]}]}";

/* The linker puts the next two in the place of the daemon's, so they have no rig to keep these in.
 */
static struct moment clock_reading;
static struct settings output_settings;

struct moment __wrap_moment_now(void);
void __wrap_output_show(struct output *output, uint64_t serial, const uint8_t *rgb,
			const struct settings *settings, const struct chip_tuning *tunings);
void __real_output_show(struct output *output, uint64_t serial, const uint8_t *rgb,
			const struct settings *settings, const struct chip_tuning *tunings);

struct moment __wrap_moment_now(void)
{
	return clock_reading;
}

void __wrap_output_show(struct output *output, uint64_t serial, const uint8_t *rgb,
			const struct settings *settings, const struct chip_tuning *tunings)
{
	output_settings = *settings;
	__real_output_show(output, serial, rgb, settings, tunings);
}

int rig_set_up(void **state)
{
	struct rig *rig = *state = memory_new(1, sizeof(*rig));
	char *text = with_double_quotes(config_json);

	clock_reading = (struct moment){ 100000, 1900000000000 };
	assert_int_equal(uv_loop_init(&rig->loop), 0);
	rig->config = memory_require(config_parse(text, strlen(text), "the rig", &rig->problem));
	rig->fonts = memory_require(fonts_new(NULL, &rig->problem));
	rig->hardware = hardware_new_simulated(rig->config);
	rig->sign = memory_require(sign_new(&rig->loop, rig->config, rig->hardware,
					    canvas_new(rig->config, rig->fonts), &rig->problem));
	sign_pixels(rig->sign);
	free(text);
	return 0;
}

int rig_tear_down(void **state)
{
	struct rig *rig = *state;

	sign_free(rig->sign);
	uv_run(&rig->loop, UV_RUN_DEFAULT);
	assert_int_equal(uv_loop_close(&rig->loop), 0);
	rig->hardware->ops->free(rig->hardware);
	fonts_free(rig->fonts);
	config_free(rig->config);
	free(rig);
	return 0;
}

void rig_wait(struct rig *rig, uint64_t ms)
{
	sign_pixels(rig->sign);
	clock_reading.ms += ms;
	clock_reading.unix_ms += (int64_t)ms;
	rig_change_settings(rig, "{}");
	sign_pixels(rig->sign);
}

uint64_t rig_now_ms(void)
{
	return clock_reading.ms;
}

struct layer *rig_try_build(struct rig *rig, const char *name, const char *json)
{
	json_t *keys = quoted_json(json);
	struct recipe recipe = { .name = name, .path = "", .object = keys };
	struct layer *layer =
		recipe_build(&recipe, sign_canvas(rig->sign), clock_reading, &rig->problem);

	json_decref(keys);
	return layer;
}

static struct layer *build(struct rig *rig, const char *name, const char *json)
{
	struct layer *layer = rig_try_build(rig, name, json);

	if (!layer)
		fail_msg("%s", rig->problem.detail);
	return memory_require(layer);
}

void rig_place(struct rig *rig, const char *name, const char *json)
{
	struct layer *layer = build(rig, name, json);

	layer->is_placed = true;
	sign_put_layer(rig->sign, layer);
}

void rig_put_up(struct rig *rig, const char *json)
{
	struct layer *message = build(rig, "message", json);

	message->put_up = PUT_UP_ALONE;
	sign_put_up(rig->sign, message);
}

bool rig_try_notify(struct rig *rig, const char *json)
{
	json_t *keys = quoted_json(json);
	struct layer *trial;
	struct notification *notification =
		notification_read(&(struct recipe){ .path = "", .object = keys },
				  sign_canvas(rig->sign), clock_reading, &trial, &rig->problem);

	layer_free(trial);
	json_decref(keys);
	return notification && sign_add_notification(rig->sign, notification, &rig->problem);
}

void rig_notify(struct rig *rig, const char *json)
{
	if (!rig_try_notify(rig, json))
		fail_msg("%s", rig->problem.detail);
}

void rig_set_value(struct rig *rig, const char *name, const char *text, double ttl)
{
	if (!sign_set_value(rig->sign, name, &(struct reading){ text, true, ttl }, &rig->problem))
		fail_msg("%s", rig->problem.detail);
}

void rig_change_settings(struct rig *rig, const char *json)
{
	struct settings settings = *sign_settings(rig->sign);
	json_t *keys = quoted_json(json);
	struct fields fields;

	fields_begin(&fields, keys, "", &rig->problem);
	settings_read(&settings, &fields);
	assert_true(fields_end(&fields));
	sign_set_settings(rig->sign, &settings);
	json_decref(keys);
}

unsigned rig_grey(struct rig *rig, int x, int y)
{
	return sign_pixels(rig->sign)[(size_t)(y * RIG_WIDTH + x) * PIXEL_RGB];
}

struct settings rig_output_settings(struct rig *rig)
{
	sign_pixels(rig->sign);
	return output_settings;
}

static char *draw_picture(char *picture, const uint8_t *rgb)
{
	char *next = picture;

	for (int i = 1; i <= RIG_PIXELS; i++, rgb += PIXEL_RGB) {
		*next++ = ".+#"[(*rgb > 0) + (*rgb == 255)];
		if (i % RIG_WIDTH == 0)
			*next++ = i < RIG_PIXELS ? '|' : '\0';
	}
	return picture;
}

const char *rig_picture(struct rig *rig)
{
	return draw_picture(rig->picture, sign_pixels(rig->sign));
}

char *rig_picture_of(struct rig *rig, const char *json, uint64_t age_ms)
{
	struct canvas *canvas = canvas_new_like(sign_canvas(rig->sign));
	char *picture = memory_new(1, sizeof(rig->picture));

	canvas_put(canvas, build(rig, "reference", json));
	canvas_render(canvas, (struct moment){ clock_reading.ms + age_ms, clock_reading.unix_ms });
	draw_picture(picture, canvas->rgb);
	canvas_free(canvas);
	return picture;
}

void rig_assert_shows(struct rig *rig, const char *json, uint64_t age_ms)
{
	char *expected = rig_picture_of(rig, json, age_ms);

	assert_string_equal(rig_picture(rig), expected);
	free(expected);
}
