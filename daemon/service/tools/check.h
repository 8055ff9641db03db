/* The report that ledmatrixd --check prints. */
#pragma once

#include <stdio.h>

#include "daemon/config/config.h"

/* What --check prints: the layout, frame rates, the most current, heat and the warnings. */
void check_report(const struct config *config, FILE *out);
/* Names the @keys, a list, that were set over the network and are kept in @state_dir. */
void check_report_stored(const json_t *keys, const char *state_dir, FILE *out);
