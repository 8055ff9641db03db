#include "daemon/service/setup.h"

#include "daemon/base/log.h"
#include "daemon/config/source.h"
#include "daemon/content/text/fonts.h"
#include "daemon/net/inputs/inputs.h"
#include "daemon/net/mqtt/mqtt.h"
#include "daemon/show/canvas/recipe.h"
#include "daemon/show/storage/folder.h"

static bool check_parts(struct setup *setup, struct problem *problem)
{
	const struct config *config = setup->config;

	if (!inputs_check(config, problem) || !mqtt_check(config, problem))
		return false;
	setup->fonts = fonts_new(config->fonts, problem);
	if (!setup->fonts)
		return false;
	setup->canvas = canvas_new(config, setup->fonts);
	return recipe_put_all(config->layers, NULL, setup->canvas, moment_now(), problem);
}

struct hardware *setup_new_hardware(const struct options *options, const struct config *config)
{
	if (!options->simulate)
		return hardware_new_linux();

	struct hardware *hardware = hardware_new_simulated(config);

	if (options->board)
		hardware_plug_in_simulated(hardware, options->board);
	return hardware;
}

static void drop_parts(struct setup *setup)
{
	canvas_free(setup->canvas);
	if (setup->hardware)
		setup->hardware->ops->free(setup->hardware);
	fonts_free(setup->fonts);
	config_free(setup->config);
	*setup = (struct setup){ setup->file, setup->overlay, setup->passed_over };
}

/* Makes the rest from setup.file and setup.overlay. */
static bool build_parts(struct setup *setup, const struct options *options, struct problem *problem)
{
	setup->config =
		config_from_source(overlay_apply(setup->file.source, setup->overlay), problem);
	if (!setup->config)
		return false;
	setup->listen = setup->config->listen;
	if (!check_parts(setup, problem) ||
	    (options->listen && !endpoint_parse(&setup->listen, options->listen, problem))) {
		drop_parts(setup);
		return false;
	}
	setup->hardware = setup_new_hardware(options, setup->config);
	return true;
}

/* Tries it without the stored values of @count keys, from overlay_keys[@first] on. */
static bool build_without(struct setup *setup, const struct options *options, size_t first,
			  size_t count, const struct problem *why)
{
	json_t *all = setup->overlay;
	struct problem unheard;

	setup->overlay = json_copy(all);
	json_object_clear(setup->passed_over);
	for (size_t i = first; i < first + count; i++) {
		if (json_object_del(setup->overlay, overlay_keys[i]) == 0)
			json_object_set_new(setup->passed_over, overlay_keys[i],
					    json_text_or_null(why->detail));
	}

	bool built =
		json_object_size(setup->passed_over) > 0 && build_parts(setup, options, &unheard);

	json_decref(built ? all : setup->overlay);
	if (!built)
		setup->overlay = all;
	return built;
}

static bool build_leniently(struct setup *setup, const struct options *options,
			    struct problem *problem)
{
	bool built = build_parts(setup, options, problem);

	for (size_t i = 0; i < OVERLAY_KEY_COUNT && !built; i++)
		built = build_without(setup, options, i, 1, problem);
	for (size_t count = 2; count <= OVERLAY_KEY_COUNT && !built; count++)
		built = build_without(setup, options, 0, count, problem);
	return built;
}

static const char *origin_of(const struct options *options)
{
	return options_config_path(options) ? options_config_path(options) : "the demo wall";
}

static bool read_file(struct setup *setup, const struct options *options, const json_t *document,
		      struct problem *problem)
{
	const char *path = options_config_path(options);

	*setup = (struct setup){ 0 };
	if (path)
		setup->file.source = source_load(path, problem);
	else
		setup->file.source =
			options->board ? source_for_board(options->board) : source_demo();
	if (!setup->file.source)
		return false;
	setup->file.identity =
		!path && options->board ? json_string(options->board->id) : source_identify(path);
	setup->overlay = overlay_standing(document, &setup->file);
	setup->passed_over = json_object();
	return true;
}

static bool load(struct setup *setup, const struct options *options, const json_t *document,
		 struct problem *problem)
{
	const char *key;
	json_t *why;

	if (!read_file(setup, options, document, problem))
		return false;
	if (!build_leniently(setup, options, problem)) {
		problem_locate(problem, "%s", origin_of(options));
		setup_clear(setup);
		return false;
	}
	json_object_foreach(setup->passed_over, key, why)
		json_array_append_new(
			setup->config->warnings,
			json_sprintf("\"%s\" as it was set over the network is passed over: %s",
				     key, json_string_value(why)));
	return true;
}

/* The daemon says itself what is wrong with the document, when it sets that aside. */
static json_t *peek_document(const struct options *options)
{
	char *folder = options_daemon_state_dir(options);
	struct problem problem;
	json_t *document;

	if (!folder_peek(folder, OVERLAY_DOCUMENT, &document, &problem) ||
	    (document && !overlay_check_document(document, &problem))) {
		if (options->action != ACTION_RUN)
			log_warning("%s/" OVERLAY_DOCUMENT ".json is passed over: %s", folder,
				    problem.detail);
		json_decref(document);
		document = NULL;
	}
	free(folder);
	return document;
}

bool setup_load(struct setup *setup, const struct options *options, struct problem *problem)
{
	json_t *document = peek_document(options);
	bool loaded = load(setup, options, document, problem);

	json_decref(document);
	return loaded;
}

bool setup_reload(struct setup *setup, const struct options *options, const struct setup *running,
		  const json_t *document, struct problem *problem)
{
	const char *key;
	json_t *why;

	if (!load(setup, options, document, problem))
		return false;
	json_object_foreach(setup->passed_over, key, why) {
		if (!json_object_get(running->overlay, key))
			continue;
		problem_describe(
			problem, PROBLEM_INVALID,
			"%.100s: %.280s; \"%s\" was set over the network, so edit that key "
			"in the file too, or undo it with DELETE /config",
			origin_of(options), json_string_value(why), key);
		setup_clear(setup);
		return false;
	}
	return true;
}

bool setup_vary(struct setup *setup, const struct options *options, const struct setup *running,
		const json_t *overlay, struct problem *problem)
{
	*setup = (struct setup){
		{ json_incref(running->file.source), json_incref(running->file.identity) },
		json_deep_copy(overlay),
		json_object(),
	};
	if (build_parts(setup, options, problem))
		return true;
	setup_clear(setup);
	return false;
}

struct config *setup_read_config(const struct options *options, struct problem *problem)
{
	json_t *document = peek_document(options);
	struct config *config = NULL;
	struct setup setup;

	if (read_file(&setup, options, document, problem)) {
		/* A zone that has left the system must not keep the chips from being found. */
		json_object_del(setup.overlay, "timezone");
		config = config_from_source(overlay_apply(setup.file.source, setup.overlay),
					    problem);
		if (!config)
			problem_locate(problem, "%s", origin_of(options));
	}
	setup_clear(&setup);
	json_decref(document);
	return config;
}

void setup_clear(struct setup *setup)
{
	drop_parts(setup);
	json_decref(setup->passed_over);
	json_decref(setup->overlay);
	json_decref(setup->file.identity);
	json_decref(setup->file.source);
	*setup = (struct setup){ 0 };
}

struct canvas *setup_take_canvas(struct setup *setup)
{
	struct canvas *canvas = setup->canvas;

	setup->canvas = NULL;
	return canvas;
}

json_t *setup_list_stored(const struct setup *setup)
{
	json_t *keys = json_array();

	for (size_t i = 0; i < OVERLAY_KEY_COUNT; i++) {
		if (json_object_get(setup->overlay, overlay_keys[i]))
			json_array_append_new(keys, json_string(overlay_keys[i]));
	}
	return keys;
}
