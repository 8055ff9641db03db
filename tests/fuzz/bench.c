#include "tests/fuzz/bench.h"

#include <ftw.h>
#include <stdarg.h>
#include <string.h>

#include "chips/sim/sim.h"
#include "daemon/base/base64.h"
#include "daemon/base/memory.h"
#include "daemon/content/text/fonts.h"
#include "daemon/show/canvas/stack.h"

enum {
	PATIENCE_MS = 60000,
	LONGEST_WAIT_MS = 1000000000,
};

/* 8x4 pixels, from a chip that is only written to, one that breathes, and one with an LED test. */
static const char config_text[] =
	"{\"buses\": [{\"device\": \"simulated\", \"hz\": 400000, \"chips\": ["
	"{\"name\": \"a\", \"model\": \"ET61629\", \"address\": 60, \"channels\": 8, \"lines\": 1},"
	"{\"name\": \"b\", \"model\": \"ET6296Y\", \"address\": 99, \"channels\": 8, \"lines\": 1,"
	" \"y\": 1, \"irq\": \"GPIO4\"},"
	"{\"name\": \"c\", \"model\": \"ET6038\", \"address\": 58, \"channels\": 18, \"y\": 2,"
	" \"color\": \"rgb\"}]}]}";

/* Far enough ahead that the schedule's real alarm never rings, and within a 32-bit time_t. */
static const struct moment start_of_time = { 1000, 2114380800000 };

static struct moment clock_reading;
/* They outlast an input, since reading a font would take most of its time. */
static struct config *config;
static struct fonts *fonts;

const char *__asan_default_options(void);

/* Enough for what one input frees. With the usual 256, a third of the time goes on fresh pages. */
const char *__asan_default_options(void)
{
	return "quarantine_size_mb=16";
}

/* The linker puts these in the place of the daemon's: see CMakeLists.txt. */
struct moment __wrap_moment_now(void);
struct sim *__wrap_sim_new(enum sim_time time, uint64_t seed);
struct sim *__real_sim_new(enum sim_time time, uint64_t seed);
int __wrap_fsync(int file);
void __wrap_log_line(int priority, const char *format, ...) __attribute__((format(printf, 2, 3)));

struct moment __wrap_moment_now(void)
{
	return clock_reading;
}

struct sim *__wrap_sim_new(enum sim_time time, uint64_t seed)
{
	return __real_sim_new(SIM_TIME_VIRTUAL, seed);
}

int __wrap_fsync(int file)
{
	return 0;
}

/* Formats the line all the same, so that the sanitizer sees the arguments. */
void __wrap_log_line(int priority, const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(NULL, 0, format, arguments);
	va_end(arguments);
}

static void start(struct bench *bench)
{
	struct problem problem;
	int error = uv_loop_init(&bench->loop);

	assert(!error);
	uv_timer_init(&bench->loop, &bench->patience);
	bench->hardware = hardware_new_simulated(config);
	bench->sign = sign_new(&bench->loop, config, bench->hardware, canvas_new(config, fonts),
			       &problem);
	assert(bench->sign);
	bench->state_folder = memory_require(folder_open(bench->folder, &problem));
	bench->show = show_open(bench->sign, bench->state_folder, NULL);
	bench->api = api_new(bench->show, NULL);
	bench_settle(bench);
}

/* In the order of daemon/service/service.c. */
static void stop(struct bench *bench)
{
	show_close(bench->show);
	api_free(bench->api);
	folder_close(bench->state_folder);
	sign_free(bench->sign);
	/* Pictures count until their layers go. The sign's memory lasts until the loop runs. */
	assert(sign_budget(bench->sign)->spent == 0);
	assert(sign_budget(bench->sign)->pending_calls == 0);
	uv_close((uv_handle_t *)&bench->patience, NULL);
	bench_settle(bench);

	int handles_left = uv_loop_close(&bench->loop);
	assert(!handles_left);
	bench->hardware->ops->free(bench->hardware);
}

void bench_open(struct bench *bench)
{
	const char *temporary = getenv("TMPDIR");
	struct problem problem;

	if (!config) {
		config = config_parse(config_text, strlen(config_text), "the bench", &problem);
		if (!config)
			fprintf(stderr, "%s\n", problem.detail);
		/* The seeds have frames of this size. */
		assert(config && config->width == 8 && config->height == 4);
		fonts = fonts_new(NULL, &problem);
	}
	clock_reading = start_of_time;
	*bench = (struct bench){
		.folder = memory_format("%s/ledmatrix-fuzz-XXXXXX", temporary ? temporary : "/tmp"),
	};

	bool made = mkdtemp(bench->folder);
	assert(made);
	start(bench);
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *place)
{
	return remove(path);
}

void bench_close(struct bench *bench)
{
	stop(bench);

	int error = nftw(bench->folder, remove_entry, 4, FTW_DEPTH | FTW_PHYS);
	assert(!error);
	free(bench->folder);
}

static void on_patience_lost(uv_timer_t *timer)
{
	fputs("what was waited for never came\n", stderr);
	abort();
}

static void pass_time(struct bench *bench, uint64_t ms)
{
	struct settings settings = *sign_settings(bench->sign);

	clock_reading.ms += ms;
	clock_reading.unix_ms += (int64_t)ms;
	sign_set_settings(bench->sign, &settings);
	sign_pixels(bench->sign);
}

/* The clock stands still, so a fade would never end by itself. */
static void finish_fades(struct bench *bench)
{
	uint64_t end_ms;

	while ((end_ms = sign_fade_end_ms(bench->sign)) > clock_reading.ms)
		pass_time(bench, end_ms - clock_reading.ms);
}

void bench_step(struct bench *bench)
{
	finish_fades(bench);
	uv_timer_start(&bench->patience, on_patience_lost, PATIENCE_MS, 0);
	uv_run(&bench->loop, UV_RUN_ONCE);
	uv_timer_stop(&bench->patience);
}

void bench_settle(struct bench *bench)
{
	uv_run(&bench->loop, UV_RUN_DEFAULT);
}

void bench_pass_time(struct bench *bench, struct script *script)
{
	pass_time(bench, script_take_number(script, LONGEST_WAIT_MS));
}

static bool is_playing(const struct bench *bench)
{
	json_t *playlist = playlist_describe(bench->show->playlist);
	bool running = json_is_true(json_object_get(playlist, "running"));

	json_decref(playlist);
	return running;
}

static json_t *describe(const struct bench *bench, bool only_stored)
{
	struct layer_list list = stack_list(sign_canvas(bench->sign));
	json_t *chips = json_array(), *layers = json_object();

	for (size_t i = 0; i < config->chip_count; i++)
		json_array_append_new(chips, chip_tuning_to_json(sign_tuning(bench->sign, i),
								 config->chips[i].wiring.model));
	for (size_t i = 0; i < list.count; i++) {
		const struct layer *layer = list.layers[i];

		if (!only_stored || layer_persists(layer))
			json_object_set_new(layers, layer->name, layer_recipe(layer));
	}
	return json_pack("{so so so so}", "settings", settings_to_json(sign_settings(bench->sign)),
			 "chips", chips, "layers", layers, "scenes",
			 scenes_names(bench->show->scenes));
}

/* With either, a start brings the sign to where it would be by now, not to where it was. */
static bool is_automated(const struct bench *bench)
{
	json_t *schedule = schedule_describe(bench->show->schedule);
	size_t rules = json_array_size(json_object_get(schedule, "rules"));

	json_decref(schedule);
	return rules > 0 || is_playing(bench);
}

void bench_restart(struct bench *bench)
{
	bench_settle(bench);
	sign_pixels(bench->sign);

	json_t *before = is_automated(bench) ? NULL : describe(bench, true);

	stop(bench);
	start(bench);
	fuzz_check_same(json_array(), store_problems(bench->show->store));
	if (before)
		fuzz_check_same(before, describe(bench, true));
}

json_t *bench_snapshot(struct bench *bench)
{
	bench_settle(bench);
	if (is_playing(bench))
		return NULL;
	finish_fades(bench);

	char *pixels =
		base64_encode(sign_pixels(bench->sign), canvas_bytes(sign_canvas(bench->sign)));
	json_t *snapshot = describe(bench, false);

	json_object_set_new(snapshot, "pixels", json_string(pixels));
	json_object_set_new(snapshot, "notifications",
			    notifications_describe(sign_notifications(bench->sign)));
	json_object_set_new(snapshot, "value changes",
			    json_integer((json_int_t)sign_values(bench->sign)->changes));
	free(pixels);
	return snapshot;
}

void bench_check_unchanged(struct bench *bench, json_t *snapshot)
{
	if (snapshot)
		fuzz_check_same(snapshot, bench_snapshot(bench));
}

void bench_check_refusal(const json_t *body, json_int_t status)
{
	assert(status >= PROBLEM_INVALID && status <= PROBLEM_STORAGE);
	assert(json_integer_value(json_object_get(body, "status")) == status);
	fuzz_check_text(json_string_value(json_object_get(body, "detail")));
}
