/* Finds out what is on a bus, without writing anything that could switch another device. */
#pragma once

#include "daemon/output/hardware/hardware.h"

enum {
	SURVEY_ADDRESSES = 128,
};

enum verdict {
	VERDICT_NOTHING,
	VERDICT_FOUND,    /* by its ID */
	VERDICT_ANSWERS,  /* something does, and it could be any model that has the address */
	VERDICT_UNSEEN,   /* it was not addressed: only a write-only model could be here */
	VERDICT_STRANGER, /* it has no model's ID */
	VERDICT_OWNED,    /* by a kernel driver */
	VERDICT_IN_USE,   /* by this daemon, as the plan says */
};

struct finding {
	enum verdict verdict;
	const struct chip_model *model; /* that was found; for a stranger, the first one tried */
	uint8_t id_register;            /* as that model reads it */
	bool id_withheld;               /* it answers, and a probing survey would read its ID */
};

struct survey {
	struct finding at[SURVEY_ADDRESSES];
};

struct survey_plan {
	const char *device;
	/*
	 * Reading an ID starts by writing a register's number. That is done where multiplexers and
	 * port expanders live, which would act on it, only with this.
	 */
	bool probes;
	bool is_ours;                  /* this daemon has the bus open */
	bool in_use[SURVEY_ADDRESSES]; /* and talks to these addresses, which are left alone */
};

/* It waits for the bus. */
bool survey_bus(struct survey *survey, struct hardware *hardware, const struct survey_plan *plan,
		struct problem *problem);
