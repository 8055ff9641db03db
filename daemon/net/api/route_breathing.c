/* /chips/NAME/breathing */
#include <string.h>

#include "daemon/net/api/chip_call.h"
#include "daemon/net/api/routes.h"

static bool read_ramp(const json_t *object, const char *path, struct breathing_ramp *ramp,
		      struct problem *problem)
{
	int from = 0, to = 0, ms = 0;
	struct fields fields;

	fields_begin(&fields, object, path, problem);
	fields_require(&fields, "from");
	fields_require(&fields, "to");
	fields_require(&fields, "ms");
	fields_int(&fields, "from", UNIT_NONE, 0, BREATHING_MAX_LEVEL, &from);
	fields_int(&fields, "to", UNIT_NONE, 0, BREATHING_MAX_LEVEL, &to);
	fields_int(&fields, "ms", UNIT_MILLISECONDS, 1, BREATHING_MAX_RAMP_MS, &ms);
	/* Passed over, so that an answer can be sent back. */
	if (fields_has(&fields, "parts"))
		fields_value(&fields, "parts");
	*ramp = (struct breathing_ramp){ (unsigned)from, (unsigned)to, (unsigned)ms };
	return fields_end(&fields);
}

/* If even the chip's lowest current is too much for the LEDs, the levels are lowered to match. */
static void spare_weak_leds(struct breathing_ramp *ramp, const struct chip_config *chip)
{
	double share = chip->max_current_ma / chip_wiring_current_ma(&chip->wiring, 0);

	if (share >= 1)
		return;
	ramp->from = (unsigned)(ramp->from * share) / BREATHING_LEVEL_STEP * BREATHING_LEVEL_STEP;
	ramp->to = (unsigned)(ramp->to * share) / BREATHING_LEVEL_STEP * BREATHING_LEVEL_STEP;
}

static void read_segments(struct fields *fields, const struct chip_config *chip,
			  struct breathing_program *program)
{
	struct breathing_ramp ramps[BREATHING_MAX_SEGMENTS];
	const json_t *list = fields_list(fields, "segments");
	size_t count = json_array_size(list);

	if (!fields_require(fields, "segments"))
		return;
	if (count < 1 || count > BREATHING_MAX_SEGMENTS) {
		fields_fail(fields, "segments", "must be a list of 1 to %d, not of %zu",
			    BREATHING_MAX_SEGMENTS, count);
		return;
	}
	for (size_t i = 0; i < count; i++) {
		char path[sizeof(fields->path) + 32];
		struct problem problem;

		snprintf(path, sizeof(path), "%s.segments[%zu]", fields->path, i);
		if (!read_ramp(json_array_get(list, i), path, &ramps[i], &problem)) {
			fields_adopt(fields, &problem);
			return;
		}
		spare_weak_leds(&ramps[i], chip);
	}
	breathing_compile(program, ramps, count);
}

/* Lists the ramps as they were asked for. Each has the chip's own segments as its "parts". */
static json_t *describe_segments(const struct breathing_program *program)
{
	const struct breathing_segment *end = program->segments + program->segment_count;
	json_t *ramps = json_array();

	for (const struct breathing_segment *first = program->segments, *part; first < end;
	     first = part) {
		json_t *parts = json_array();
		int ms = 0;

		for (part = first; part < end && part->ramp == first->ramp; part++) {
			ms += (int)breathing_segment_ms(part);
			json_array_append_new(parts,
					      json_pack("{si si si si si}", "from", part->from,
							"to", part->to, "jump", part->jump,
							"step_ms", part->step_ms, "ms",
							(int)breathing_segment_ms(part)));
		}
		json_array_append_new(ramps, json_pack("{si si si so}", "from", first->from, "to",
						       part[-1].to, "ms", ms, "parts", parts));
	}
	return ramps;
}

/* Gives @program to @leds, and lists them. */
static json_t *assign(struct breathing *breathing, const struct breathing_program *program,
		      const bool leds[CHIP_MAX_LEDS], struct fields *fields)
{
	json_t *list = json_array();

	for (int led = 0; led < BREATHING_MAX_LEDS; led++) {
		if (!leds[led])
			continue;
		if (breathing->leds[led].segment_count > 0)
			fields_fail(fields, "leds", "LED %d is in an earlier program too", led);
		breathing->leds[led] = *program;
		json_array_append_new(list, json_integer(led));
	}
	if (json_array_size(list) == 0)
		fields_fail(fields, "leds", "is empty; leave it out to mean all");
	return list;
}

/* Adds the program to @breathing, and what the chip will really do to @answers. */
static bool read_program(const struct api_call *call, const json_t *object,
			 struct breathing *breathing, json_t *answers, struct problem *problem)
{
	struct breathing_program program = { 0 };
	bool leds[CHIP_MAX_LEDS];
	struct fields fields;
	char path[40];
	int repeat = 0;

	snprintf(path, sizeof(path), "programs[%zu]", json_array_size(answers));
	fields_begin(&fields, object, path, problem);
	memcpy(leds, call_chip_config(call)->wiring.fitted, sizeof(leds));
	call_read_leds(call, &fields, "leds", leds);
	fields_int(&fields, "repeat", UNIT_NONE, 0, BREATHING_MAX_REPEAT, &repeat);
	read_segments(&fields, call_chip_config(call), &program);
	program.repeat = (uint8_t)repeat;

	json_t *assigned = assign(breathing, &program, leds, &fields);
	json_array_append_new(answers, json_pack("{so si so}", "leds", assigned, "repeat", repeat,
						 "segments", describe_segments(&program)));
	return fields_end(&fields);
}

static bool find_breathing_chip(struct api_call *call)
{
	return call_find_chip_with(call, CHIP_BREATHES, "breathing engine");
}

bool breathing_get(struct api_call *call)
{
	if (!find_breathing_chip(call))
		return false;

	json_t *running = sign_chip_notes(call->sign, call->chip)->breathing;
	return call_answer(call, running ? json_incref(running) : json_pack("{s[]}", "programs"));
}

bool breathing_put(struct api_call *call)
{
	struct breathing breathing = { 0 };
	struct fields fields;
	struct problem problem;

	if (!find_breathing_chip(call) || !call_begin_fields(call, &fields))
		return false;
	fields_require(&fields, "programs");

	const json_t *programs = fields_list(&fields, "programs");
	json_t *answers = json_array();

	for (size_t i = 0; i < json_array_size(programs) && !fields.failed; i++) {
		if (!read_program(call, json_array_get(programs, i), &breathing, answers, &problem))
			fields_adopt(&fields, &problem);
	}

	bool valid = fields_end(&fields);
	if (valid && json_array_size(answers) > 0)
		sign_set_breathing(call->sign, call->chip, &breathing,
				   json_pack("{sO}", "programs", answers));
	else if (valid)
		sign_set_breathing(call->sign, call->chip, NULL, NULL);
	json_decref(answers);
	return valid && breathing_get(call);
}

bool breathing_delete(struct api_call *call)
{
	if (!find_breathing_chip(call))
		return false;
	sign_set_breathing(call->sign, call->chip, NULL, NULL);
	return call_answer_nothing(call);
}
