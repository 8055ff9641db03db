#include "daemon/net/api/describe.h"

#include <math.h>

#include "daemon/base/memory.h"
#include "daemon/config/load.h"
#include "daemon/show/canvas/stack.h"

static json_t *milliamps(double ma)
{
	return json_tidy_number(round(ma * 100) / 100);
}

json_t *describe_layers(const struct canvas *canvas)
{
	struct moment now = moment_now();
	struct layer_list list = stack_list(canvas);
	json_t *layers = json_array();

	for (size_t i = 0; i < list.count; i++)
		json_array_append_new(layers, layer_describe(list.layers[i], now));
	return layers;
}

json_t *describe_scenes(const struct scenes *scenes)
{
	json_t *list = scenes_names(scenes);

	for (size_t i = 0; i < json_array_size(list); i++)
		json_array_set_new(
			list, i,
			scenes_describe(scenes, json_string_value(json_array_get(list, i))));
	return list;
}

static json_t *describe_chip_place(const struct chip_config *chip)
{
	return json_pack("{si si si si si sb sb si si}", "x", chip->x, "y", chip->y, "width",
			 chip->width, "height", chip->height, "rotate", chip->rotate, "flip_x",
			 chip->flip_x, "flip_y", chip->flip_y, "channels", chip->wiring.channels,
			 "lines", chip->wiring.lines);
}

static json_t *describe_features(const struct chip_model *model)
{
	static const struct {
		enum chip_feature feature;
		const char *word;
	} names[] = {
		{ CHIP_READABLE, "readable" },
		{ CHIP_TESTS_LEDS, "test" },
		{ CHIP_BREATHES, "breathing" },
	};
	json_t *list = json_array();

	for (size_t i = 0; i < ARRAY_LENGTH(names); i++) {
		if (model->features & names[i].feature)
			json_array_append_new(list, json_string(names[i].word));
	}
	if (chip_model_is_one_bit(model))
		json_array_append_new(list, json_string("one_bit"));
	return list;
}

static json_t *list_indexes(const bool leds[CHIP_MAX_LEDS])
{
	json_t *list = json_array();

	for (int led = 0; led < CHIP_MAX_LEDS; led++) {
		if (leds[led])
			json_array_append_new(list, json_integer(led));
	}
	return list;
}

json_t *describe_simulated_faults(const struct sign *sign, size_t index)
{
	const struct simulated_faults *faults = &sign_chip_notes(sign, index)->simulated;

	return json_pack("{sb sb so so}", "unplugged", faults->unplugged, "stalled",
			 faults->stalled, "open", list_indexes(faults->leds.open), "short",
			 list_indexes(faults->leds.shorted));
}

static json_t *describe_chip_notes(const struct sign *sign, size_t index)
{
	const struct chip_notes *notes = sign_chip_notes(sign, index);

	return json_pack("{so sb sO? so?}", "features",
			 describe_features(sign_config(sign)->chips[index].wiring.model),
			 "breathing", notes->breathing != NULL, "test", notes->test, "simulator",
			 sign_is_simulated(sign) ? describe_simulated_faults(sign, index) : NULL);
}

json_t *describe_chip(const struct sign *sign, size_t index)
{
	const struct config *config = sign_config(sign);
	const struct chip_config *chip = &config->chips[index];
	const struct chip_tuning *tuning = sign_tuning(sign, index);
	struct chip_status status;

	output_chip_status(sign_output(sign), index, &status);

	json_t *object =
		json_pack("{ss ss ss? ss so ss so}", "name", chip->name, "model",
			  chip->wiring.model->name, "board", chip->board ? chip->board->id : NULL,
			  "bus", config->buses[chip->bus].device, "address",
			  json_sprintf("0x%02X", chip->wiring.address), "state",
			  status.online ? "online" : "offline", "error",
			  json_text_or_null(status.online ? NULL : status.problem.detail));

	json_object_update_new(object, describe_chip_place(chip));
	json_object_update_new(
		object,
		json_pack("{so so so so sI sI sI sI}", "settings",
			  chip_tuning_to_json(tuning, chip->wiring.model), "max_current_ma",
			  milliamps(chip->max_current_ma), "full_current_ma",
			  milliamps(chip_wiring_full_ma(&chip->wiring, tuning->current_ma)),
			  "power_ma", milliamps(status.power_ma), "frames",
			  (json_int_t)status.frames, "clocks", (json_int_t)status.clocks, "errors",
			  (json_int_t)status.errors, "resets", (json_int_t)status.resets));
	json_object_update_new(object, describe_chip_notes(sign, index));
	return object;
}

static json_t *describe_leds(const struct chip_config *chip, const struct chip_tuning *tuning)
{
	static const char *const colors[] = { "r", "g", "b", "mono" };
	unsigned rotation = chip_settings_color_rotation(&tuning->settings, chip->wiring.model);
	json_t *leds = json_array();

	for (unsigned led = 0; led < chip_model_led_count(chip->wiring.model); led++) {
		const struct led_place *place = &chip->leds[led];

		if (chip->wiring.fitted[led])
			json_array_append_new(leds,
					      json_pack("{si si si ss}", "led", (int)led, "x",
							place->x, "y", place->y, "color",
							colors[led_place_color(place, rotation)]));
	}
	return leds;
}

static json_t *describe_settings_schema(const struct chip_config *chip)
{
	json_t *schema = chip_tuning_schema(chip->wiring.model);
	json_t *most = milliamps(chip->max_current_ma);

	json_object_update_new(json_object_get(json_object_get(schema, "properties"), "current_ma"),
			       json_pack("{sO so}", "maximum", most, "default", most));
	return schema;
}

json_t *describe_chip_fully(const struct sign *sign, size_t index)
{
	const struct chip_config *chip = &sign_config(sign)->chips[index];
	json_t *object = describe_chip(sign, index);

	json_object_set_new(object, "settings_schema", describe_settings_schema(chip));
	json_object_set_new(object, "leds", describe_leds(chip, sign_tuning(sign, index)));
	return object;
}

json_t *describe_chips(const struct sign *sign)
{
	json_t *chips = json_array();

	for (size_t i = 0; i < sign_config(sign)->chip_count; i++)
		json_array_append_new(chips, describe_chip(sign, i));
	return chips;
}

static json_t *whole_or_null(double number)
{
	return isnan(number) ? json_null() : json_tidy_number(round(number));
}

static json_t *describe_measured(const struct meter_reading *reading)
{
	struct meter_figures figures = meter_figures_at(reading, uv_hrtime());

	return json_pack("{so so so}", "hz", whole_or_null(figures.hz), "message_overhead_us",
			 whole_or_null(figures.message_overhead_us), "transfer_overhead_us",
			 whole_or_null(figures.transfer_overhead_us));
}

static json_t *limit_or_null(unsigned bytes)
{
	return bytes ? json_integer(bytes) : json_null();
}

static json_t *describe_adapter(const struct bus_status *status)
{
	const struct adapter *adapter = &status->adapter;

	return json_pack("{so sb so so sb}", "name", json_text_or_null(adapter->name),
			 "chain_messages", status->traits.chains, "longest_write",
			 limit_or_null(status->traits.longest_write), "longest_read",
			 limit_or_null(adapter->longest_read), "combined_reads",
			 !adapter->reads_apart);
}

static json_t *describe_put_off(const struct bus_status *status)
{
	return json_pack("{sI si so}", "frames", (json_int_t)status->partial_frames, "leds",
			 (int)status->put_off.leds, "steps",
			 json_tidy_number(round(10 * status->put_off.steps) / 10));
}

static json_t *describe_bus(const struct sign *sign, size_t index)
{
	const struct bus_config *bus = &sign_config(sign)->buses[index];
	struct bus_status status;

	output_bus_status(sign_output(sign), index, &status);
	return json_pack("{ss si ss so sI sI so sI sI sI sI so so so}", "device", bus->device, "hz",
			 (int)bus->hz, "state", status.open ? "online" : "offline", "error",
			 json_text_or_null(status.open ? NULL : status.problem.detail), "frames",
			 (json_int_t)status.frames, "skipped", (json_int_t)status.skipped,
			 "put_off", describe_put_off(&status), "transfers",
			 (json_int_t)status.transfers, "messages", (json_int_t)status.messages,
			 "clocks", (json_int_t)status.clocks, "errors", (json_int_t)status.errors,
			 "busy_seconds", json_tidy_number((double)status.busy_ns / 1e9), "measured",
			 describe_measured(&status.measured), "adapter", describe_adapter(&status));
}

static double total_power_ma(const struct sign *sign)
{
	double total = 0;

	for (size_t i = 0; i < sign_config(sign)->chip_count; i++) {
		struct chip_status status;

		output_chip_status(sign_output(sign), i, &status);
		total += status.power_ma;
	}
	return total;
}

static json_t *describe_own_status(const struct show *show)
{
	const struct sign *sign = show->sign;
	const struct config *config = sign_config(sign);
	struct sign_counters counters = sign_counters(sign);
	json_t *buses = json_array();

	for (size_t i = 0; i < config->bus_count; i++)
		json_array_append_new(buses, describe_bus(sign, i));

	json_t *frames =
		json_pack("{sI sI sI so}", "received", (json_int_t)counters.received, "rendered",
			  (json_int_t)counters.rendered, "shown", (json_int_t)counters.shown, "fps",
			  json_tidy_number(counters.shown_per_second));

	return json_pack("{ss so sb so s{si si} sb so so s[] so so so so}", "version",
			 LEDMATRIX_VERSION, "name", json_text_or_null(config->name), "simulated",
			 sign_is_simulated(sign), "uptime_seconds",
			 json_tidy_number((double)(moment_now().ms - counters.started_ms) / 1000),
			 "canvas", "width", config->width, "height", config->height, "mono",
			 config->is_mono, "buses", buses, "chips", describe_chips(sign), "inputs",
			 "power_ma", milliamps(total_power_ma(sign)), "power_share",
			 json_tidy_number(output_power_share(sign_output(sign))), "frames", frames,
			 "storage_problems", store_problems(show->store));
}

json_t *describe_status(const struct api *api)
{
	json_t *status = describe_own_status(api->show);

	sign_collect_reports(api->sign, status);
	return status;
}

static json_t *describe_load(const struct chip_config *chip)
{
	return json_pack("{ss ss ss? so so so}", "name", chip->name, "model",
			 chip->wiring.model->name, "board", chip->board ? chip->board->id : NULL,
			 "max_current_ma", milliamps(chip->max_current_ma), "current_ma",
			 milliamps(chip->tuning.current_ma), "most_ma",
			 milliamps(load_most_ma(chip)));
}

json_t *describe_configuration(const struct config *config)
{
	json_t *chips = json_array();

	for (size_t i = 0; i < config->chip_count; i++)
		json_array_append_new(chips, describe_load(&config->chips[i]));
	return json_pack("{so so s{si si} so}", "config", config_public_source(config), "warnings",
			 json_deep_copy(config->warnings), "canvas", "width", config->width,
			 "height", config->height, "chips", chips);
}
