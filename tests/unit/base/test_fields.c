#include "daemon/base/fields.h"

#include "daemon/base/memory.h"
#include "daemon/base/strings.h"
#include "daemon/base/url.h"
#include "tests/unit/unit.h"

struct reading {
	const char *object, *query;
	const char *outcome; /* what was read, or the error */
};

static void read_lamp(struct fields *fields, char *summary, size_t size)
{
	static const char *const blends[] = { "normal", "add", "key", NULL };
	struct color color = { 0 };
	const char *name = "-";
	int width = 0, blend = 0;
	double ttl = -1;
	bool on = false;

	fields_require(fields, "width");
	fields_int(fields, "width", UNIT_PIXELS, 1, 9, &width);
	fields_bool(fields, "on", &on);
	if (!fields_unset(fields, "ttl"))
		fields_number(fields, "ttl", UNIT_SECONDS, 0, 2.5, &ttl);
	fields_word(fields, "blend", blends, &blend);
	fields_color(fields, "color", &color);
	fields_name(fields, "name", &name);
	string_append(summary, size, "%d %s %g %s %02x%02x%02x %s", width, on ? "on" : "off", ttl,
		      blends[blend], color.r, color.g, color.b, name);
}

static void check_readings(const struct reading *readings, size_t count, const json_t *defaults)
{
	for (size_t i = 0; i < count; i++) {
		json_t *object = json_loads(readings[i].object, JSON_DECODE_ANY, NULL);
		struct problem problem;
		struct fields fields;
		struct url url;
		char summary[80] = "";

		assert_true(url_parse(&url, readings[i].query, &problem));
		fields_begin(&fields, object, "lamp", &problem);
		fields.query = url.query;
		fields.defaults = defaults;
		read_lamp(&fields, summary, sizeof(summary));
		assert_string_equal(fields_end(&fields) ? summary : problem.detail,
				    readings[i].outcome);
		url_clear(&url);
		json_decref(object);
	}
}

static void values_come_from_json_or_from_a_query(void **state)
{
	static const struct reading readings[] = {
		{ "{\"width\": 1}", "", "1 off -1 normal 000000 -" },
		{ "{\"width\": 9.0, \"on\": true, \"ttl\": 2.5}", "", "9 on 2.5 normal 000000 -" },
		{ "{\"width\": 1, \"blend\": \"ADD\", \"ttl\": null}", "",
		  "1 off -1 add 000000 -" },
		{ "{\"width\": 1, \"color\": 16, \"name\": \"é\"}", "",
		  "1 off -1 normal 101010 é" },
		{ "", "?width=3&on&ttl=.5&blend=Key&name=12", "3 on 0.5 key 000000 12" },
		{ "", "?width=3&on=FALSE&ttl=null&color=f80", "3 off -1 normal ff8800 -" },
		{ "", "?width=3&on=1&color=128", "3 on -1 normal 808080 -" },
		{ "", "?width=3&on=0&color=%23128", "3 off -1 normal 112288 -" },
		{ "", "?width=3&color=[1,2,3]", "3 off -1 normal 010203 -" },
		{ "", "?width=0x3&on=yes&ttl=1500ms&color=red", "3 on 1.5 normal ff0000 -" },
		{ "{\"width\": \"2px\", \"on\": 1, \"ttl\": \"None\", \"name\": 7}", "",
		  "2 on -1 normal 000000 7" },
		{ "", "?width=3&color=102030", "3 off -1 normal 102030 -" },
	};

	check_readings(readings, ARRAY_LENGTH(readings), NULL);
}

static void the_object_is_left_with_plain_values(void **state)
{
	json_t *object = json_pack("{ss ss ss ss ss}", "width", " 2 ", "on", "OFF", "ttl", "500ms",
				   "blend", "add ", "name", " a");
	struct problem problem;
	struct fields fields;
	char summary[80] = "";

	fields_begin(&fields, object, "", &problem);
	read_lamp(&fields, summary, sizeof(summary));
	assert_true(fields_end(&fields));

	char *text = json_to_text(object);

	assert_string_equal(
		text, "{\"width\":2,\"on\":false,\"ttl\":0.5,\"blend\":\"add\",\"name\":\"a\"}");
	free(text);
	json_decref(object);
}

static void the_object_comes_before_the_query_and_that_before_defaults(void **state)
{
	static const struct reading readings[] = {
		{ "{\"width\": 1}", "?width=2", "1 off -1 normal 000000 -" },
		{ "{}", "?width=2", "2 off -1 normal 000000 -" },
		{ "{}", "", "3 off -1 normal 000000 -" },
	};
	json_t *defaults = json_pack("{si si}", "width", 3, "unheard_of", 1);

	check_readings(readings, ARRAY_LENGTH(readings), defaults);
	json_decref(defaults);
}

static void the_first_wrong_value_is_named_with_what_would_be_right(void **state)
{
	static const struct reading readings[] = {
		{ "[1, 2]", "", "lamp: must be a JSON object, in { }, not a list of 2" },
		{ "{}", "", "lamp.width: is required" },
		{ "{\"width\": 10, \"on\": 1}", "",
		  "lamp.width: must be a whole number from 1 to 9, not 10" },
		{ "{\"width\": 1.5}", "",
		  "lamp.width: must be a whole number from 1 to 9, not 1.5" },
		{ "", "?width=2s", "lamp.width: must be a whole number from 1 to 9, not \"2s\"" },
		{ "{\"on\": \"\"}", "?width=1",
		  "lamp.on: must be true or false, not the text \"\"" },
		{ "{\"ttl\": true}", "?width=1",
		  "lamp.ttl: must be a number from 0 to 2.5 seconds, or a time such as \"30s\", "
		  "not true" },
		{ "", "?width=nan", "lamp.width: must be a whole number from 1 to 9, not \"nan\"" },
		{ "", "?width=", "lamp.width: must be a whole number from 1 to 9, not \"\"" },
		{ "", "?width=1,000", "lamp.width: \"1,000\" has two meanings: 1000 or 1" },
		{ "{\"name\": {}}", "?width=1",
		  "lamp.name: must be a text, in quotes, not an object" },
		{ "{\"blend\": null}", "?width=1",
		  "lamp.blend: must be \"normal\", \"add\" or \"key\", not null" },
	};

	check_readings(readings, ARRAY_LENGTH(readings), NULL);
}

static void an_unknown_key_is_a_better_error_than_a_missing_one(void **state)
{
	static const struct reading readings[] = {
		{ "{\"widht\": 1}", "", "lamp.widht: unknown key; did you mean \"width\"?" },
		{ "", "?width=1&colour=1", "lamp.colour: unknown key; did you mean \"color\"?" },
		{ "{\"zzzzzz\": 1}", "",
		  "lamp.zzzzzz: unknown key; use width, on, ttl, blend, color or name" },
	};

	check_readings(readings, ARRAY_LENGTH(readings), NULL);
}

static void keys_that_could_not_be_asked_for_are_not_judged(void **state)
{
	json_t *object = json_pack("{si si}", "chips", 1, "hz", 2);
	struct problem problem;
	struct fields fields;

	fields_begin(&fields, object, "", &problem);
	assert_true(fields_has(&fields, "hz"));
	assert_null(fields_array(&fields, "chips"));
	fields_skip_rest(&fields);
	assert_false(fields_end(&fields));
	assert_string_equal(problem.detail, "chips: must be a list, in [ ], not 1");
	json_decref(object);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(values_come_from_json_or_from_a_query),
		cmocka_unit_test(the_object_is_left_with_plain_values),
		cmocka_unit_test(the_object_comes_before_the_query_and_that_before_defaults),
		cmocka_unit_test(the_first_wrong_value_is_named_with_what_would_be_right),
		cmocka_unit_test(an_unknown_key_is_a_better_error_than_a_missing_one),
		cmocka_unit_test(keys_that_could_not_be_asked_for_are_not_judged),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
