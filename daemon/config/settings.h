/* The settings that change while the daemon runs. The file and the API read them alike. */
#pragma once

#include "chips/model.h"
#include "daemon/base/fields.h"

/* What a mono LED takes of a pixel's colour. */
enum mono_rule {
	MONO_LUMA,
	MONO_BRIGHTEST,
};

struct settings {
	bool on;
	double brightness; /* percent */
	double gamma;
	double power_limit_ma; /* 0 for none */
	int transition_ms;
	enum mono_rule mono;
	bool keep_lit;
	bool exact; /* no change is put off when a bus is behind */
};

/* The settings of one chip. */
struct chip_tuning {
	double current_ma; /* as asked for; chip_wiring_full_ma() gives the real current */
	struct chip_settings settings;
};

struct chip_config;

void settings_init(struct settings *settings);
/* Changes only the keys that are given. Read into a copy, and keep it if fields_end() succeeds. */
void settings_read(struct settings *settings, struct fields *fields);
/* The key "transition_ms", which a request may also have for itself alone. */
bool settings_read_transition(int *ms, struct fields *fields);
json_t *settings_to_json(const struct settings *settings);

/* Like settings_read(), for a chip. A setting that only other models have is a PROBLEM_CONFLICT. */
void chip_tuning_read(struct chip_tuning *tuning, const struct chip_config *chip,
		      struct fields *fields);
json_t *chip_tuning_to_json(const struct chip_tuning *tuning, const struct chip_model *model);
/*
 * The JSON Schema of a model's settings. Each property has title, description, type, default,
 * either enum or minimum and maximum, and unit where there is one. For a list, type and range
 * are in anyOf: first one value for all, then the whole list. current_ma has neither default nor
 * maximum, since both are the chip's max_current_ma.
 */
json_t *chip_tuning_schema(const struct chip_model *model);

/* The least current_ma and max_current_ma. */
#define CHIP_TUNING_MIN_MA 0.1
