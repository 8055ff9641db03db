/* Each line of the script is a value: as a text, as a query's text, and as JSON if it is that. */
#include <string.h>

#include "daemon/base/memory.h"
#include "daemon/show/automation/weekly_reader.h"
#include "tests/fuzz/fuzz.h"
#include "tests/fuzz/script.h"

#define KEY "time"

/* Reads KEY, and gives it in the form that a reply would have. */
typedef json_t *reader(struct fields *fields, enum unit unit);

static json_t *read_number(struct fields *fields, enum unit unit)
{
	double number = 0;

	fields_number(fields, KEY, unit, -1e9, 1e9, &number);
	assert(number >= -1e9 && number <= 1e9);
	return json_real(number);
}

static json_t *read_switch(struct fields *fields, enum unit unit)
{
	bool state = false;

	fields_bool(fields, KEY, &state);
	return json_boolean(state);
}

static json_t *read_color(struct fields *fields, enum unit unit)
{
	struct color color = { 0 };

	fields_color(fields, KEY, &color);
	return color_to_json(color);
}

static json_t *read_name(struct fields *fields, enum unit unit)
{
	const char *name = "";

	fields_name(fields, KEY, &name);
	return json_string(name);
}

static json_t *read_time(struct fields *fields, enum unit unit)
{
	struct weekly_time weekly = weekly_read(fields);

	assert(fields->failed || (weekly.second >= 0 && weekly.second < CALENDAR_DAY));

	json_t *both = weekly_to_json(weekly), *time = json_incref(json_object_get(both, KEY));

	json_decref(both);
	return time;
}

static json_t *read_days(struct fields *fields, enum unit unit)
{
	json_t *rule = json_pack("{ss so}", "time", "07:00", "days",
				 json_deep_copy(fields_value(fields, KEY)));
	struct problem problem;
	struct fields inner;

	fields_begin(&inner, rule, "", &problem);

	struct weekly_time weekly = weekly_read(&inner);
	json_t *both = weekly_to_json(weekly), *days = json_incref(json_object_get(both, "days"));

	if (fields_end(&inner))
		assert(weekly.days > 0 && weekly.days <= CALENDAR_EVERY_DAY);
	else
		fields_adopt(fields, &problem);
	json_decref(both);
	json_decref(rule);
	return days;
}

/* NULL if it is refused. */
static json_t *read_holder(reader *read, enum unit unit, json_t *holder, bool is_query)
{
	struct problem problem = { 0 };
	struct fields fields;

	fields_begin(&fields, is_query ? NULL : holder, "", &problem);
	fields.query = is_query ? holder : NULL;

	json_t *plain = read(&fields, unit);

	if (fields_end(&fields))
		return plain;
	fuzz_check_problem(&problem);
	json_decref(plain);
	return NULL;
}

/* What the reader leaves in the value's place, and what a reply would have, both mean the same. */
static void check(reader *read, enum unit unit, const json_t *value, bool is_query)
{
	json_t *holder = json_pack("{so}", KEY, json_deep_copy(value));
	json_t *plain = read_holder(read, unit, holder, is_query);

	if (plain) {
		json_t *reply = json_pack("{sO}", KEY, plain);

		fuzz_check_same(json_incref(plain), read_holder(read, unit, holder, is_query));
		fuzz_check_same(plain, read_holder(read, unit, reply, false));
		json_decref(reply);
	}
	json_decref(holder);
}

/* Takes over @value, which may be NULL. */
static void check_all(json_t *value, bool is_query)
{
	static reader *const readers[] = { read_switch, read_color, read_name, read_time,
					   read_days };

	for (size_t i = 0; value && i < ARRAY_LENGTH(readers); i++)
		check(readers[i], UNIT_NONE, value, is_query);
	for (int unit = UNIT_NONE; value && unit <= UNIT_DEGREES; unit++)
		check(read_number, (enum unit)unit, value, is_query);
	json_decref(value);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length)
{
	struct script script = { bytes, length };
	struct problem problem;

	while (script_next(&script)) {
		char *text = memory_format("%.*s", (int)script.length,
					   script.length ? (const char *)script.bytes : "");

		check_all(json_string(text), false);
		check_all(json_string(text), true);
		check_all(json_parse_request(text, strlen(text), &problem), false);
		free(text);
	}
	return 0;
}
