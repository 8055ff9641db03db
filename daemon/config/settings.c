#include "daemon/config/settings.h"

#include "daemon/base/limits.h"

#define MAX_POWER_LIMIT_MA 1e6

static const char *const mono_rules[] = { "luma", "brightest", NULL };

void settings_init(struct settings *settings)
{
	*settings = (struct settings){ .on = true, .brightness = 100, .gamma = 2.2 };
}

bool settings_read_transition(int *ms, struct fields *fields)
{
	return fields_int(fields, "transition_ms", UNIT_MILLISECONDS, 0, LIMIT_TRANSITION_MS, ms);
}

void settings_read(struct settings *settings, struct fields *fields)
{
	int mono;

	fields_bool(fields, "on", &settings->on);
	fields_number(fields, "brightness", UNIT_PERCENT, 0, 100, &settings->brightness);
	fields_number(fields, "gamma", UNIT_NONE, 1, 3, &settings->gamma);
	if (fields_unset(fields, "power_limit_ma"))
		settings->power_limit_ma = 0;
	else
		fields_number(fields, "power_limit_ma", UNIT_MILLIAMPS, 1, MAX_POWER_LIMIT_MA,
			      &settings->power_limit_ma);
	settings_read_transition(&settings->transition_ms, fields);
	if (fields_word(fields, "mono", mono_rules, &mono))
		settings->mono = (enum mono_rule)mono;
	fields_bool(fields, "keep_lit", &settings->keep_lit);
	fields_bool(fields, "exact", &settings->exact);
}

json_t *settings_to_json(const struct settings *settings)
{
	return json_pack("{sb so so so si ss sb sb}", "on", settings->on, "brightness",
			 json_tidy_number(settings->brightness), "gamma",
			 json_tidy_number(settings->gamma), "power_limit_ma",
			 settings->power_limit_ma > 0 ? json_tidy_number(settings->power_limit_ma)
						      : json_null(),
			 "transition_ms", settings->transition_ms, "mono",
			 mono_rules[settings->mono], "keep_lit", settings->keep_lit, "exact",
			 settings->exact);
}
