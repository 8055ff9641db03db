/* The command schedule. */
#include <ctype.h>
#include <math.h>
#include <string.h>

#include "ctl/roster.h"
#include "ctl/rule.h"
#include "daemon/base/strings.h"

enum {
	DAY_COUNT = 7,
	SHORTEST_RANGE = 3,
};

/* As a rule takes them: "daily", or such as "mon-wed,sat". */
static json_t *describe_days(const json_t *days)
{
	static const char *const names[] = { "mon", "tue", "wed", "thu", "fri", "sat", "sun" };
	char text[64] = "";

	for (size_t day = 0; day < DAY_COUNT; day++) {
		size_t run = 0;

		while (day + run < DAY_COUNT && json_array_has_text(days, names[day + run]))
			run++;
		if (run == DAY_COUNT)
			return json_string("daily");
		if (run > 0)
			string_append(text, sizeof(text), "%s%s", *text ? "," : "", names[day]);
		if (run >= SHORTEST_RANGE) {
			day += run - 1;
			string_append(text, sizeof(text), "-%s", names[day]);
		}
	}
	return json_string(text);
}

static json_t *describe_actions(const json_t *rule)
{
	const json_t *on = json_object_get(rule, "on"), *plays = json_object_get(rule, "playlist");
	char text[256] = "";

	if (on)
		string_append(text, sizeof(text), ", %s", json_is_true(on) ? "on" : "off");
	if (*text_at(rule, "scene"))
		string_append(text, sizeof(text), ", scene %s", text_at(rule, "scene"));
	if (plays)
		string_append(text, sizeof(text), ", playlist %s",
			      json_is_true(plays) ? "start" : "stop");
	if (json_object_get(rule, "brightness"))
		string_append(text, sizeof(text), ", brightness %g", number_at(rule, "brightness"));
	return json_text_or_null(text + strspn(text, ", "));
}

/* The time and zone are the daemon's, which need not be those of this machine. */
static void print_next(const json_t *schedule)
{
	const json_t *next = json_object_get(schedule, "next");
	const char *now = strchr(text_at(schedule, "now"), 'T');
	double seconds = ceil(number_at(next, "in_seconds"));
	json_t *wait = duration_to_text(seconds < 60 ? seconds : round(seconds / 60) * 60);

	print_line("The sign's time is %.5s %s. Rule %g is next, in %s.", now ? now + 1 : "",
		   text_at(json_object_get(schedule, "zone"), "name"), number_at(next, "rule") + 1,
		   json_string_value(wait));
	json_decref(wait);
}

static void print_schedule(const json_t *schedule)
{
	const json_t *rules = json_object_get(schedule, "rules"), *rule;
	size_t index;

	if (json_array_size(rules) == 0) {
		log_info("There are no rules; `ledmatrixctl schedule add 22:00 off` makes one.");
		return;
	}

	json_t *rows = json_pack("[[ssss]]", "RULE", "TIME", "DAYS", "DOES");
	json_array_foreach(rules, index, rule)
		json_array_append_new(rows,
				      json_pack("[isoo]", (int)index + 1, text_at(rule, "time"),
						describe_days(json_object_get(rule, "days")),
						describe_actions(rule)));
	print_table(rows);
	print_next(schedule);
}

static const struct roster schedule = {
	.path = "/schedule",
	.list_key = "rules",
	.item = "rule",
	.name_key = "time",
	.method = "PUT",
	.remove_usage = "remove N|TIME...",
	.suggested_verbs = (const char *const[]){ "list", "add", NULL },
	.print = print_schedule,
};

static int add(struct command *command)
{
	json_t *rule = json_object(), *rules = json_pack("[o]", rule);
	int status = rule_take(command, rule);

	if (status == EX_OK)
		status = roster_append(command, &schedule, rules);
	json_decref(rules);
	return status;
}

/* Whoever sets one rule does not mean to lose the others. */
static int set(struct command *command)
{
	return roster_is_given_file(command) ? roster_load(command, &schedule) : add(command);
}

int command_schedule(struct command *command)
{
	static const struct verb verbs[] = { { "add", add }, { "set", set }, { 0 } };
	const char *word = command->words[0];
	bool was_on, is_on = true;
	int status = command_fetch_on(command, &was_on);

	if (status != EX_OK)
		return status;
	if (word && isdigit((unsigned char)*word) && !roster_is_given_file(command))
		status = add(command);
	else
		status = roster_run(command, &schedule, verbs);

	/* A first rule of "22:00 off" does that at noon too, by last night's turn. */
	if (status == EX_OK && was_on)
		status = command_fetch_on(command, &is_on);
	if (status == EX_OK && !is_on)
		log_warning(
			"by these rules the sign is off at this time, so it has gone off; add a "
			"rule that turns it on, or use `ledmatrixctl on`");
	return status;
}
