/* Configurations for tests. In all these texts, ' stands for ". */
#pragma once

#include "daemon/base/memory.h"
#include "daemon/config/config.h"
#include "tests/unit/quoted.h"

#define ON_BUS(chips) "{'buses': [{'device': 'bus', 'chips': [" chips "]}]}"
#define ET61128(keys) "{'model': 'ET61128', 'address': 0x2A, " keys "}"
#define ET61629(keys) "{'model': 'ET61629', 'address': 0x3C, " keys "}"
#define ET6144(keys) "{'model': 'ET6144', 'address': 0x32, " keys "}"
#define ET6296Y(keys) "{'model': 'ET6296Y', 'address': 0x63, " keys "}"
#define ET6038(keys) "{'model': 'ET6038', 'address': 0x3A, " keys "}"

/* A text, and a part of what is said about it. */
struct example {
	const char *text, *part;
};

/* Fails the test unless @text is valid. */
struct config *parse_valid(const char *text);
void assert_refused(const char *text, const char *part);
void assert_all_refused(const struct example *examples, size_t count);
void assert_json(const json_t *value, const char *expected);
