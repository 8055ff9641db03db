/* The usual ways in which what was meant as JSON is not. */
#pragma once

#include <stddef.h>

/* What to do about @text, whose parsing stopped after @position bytes; NULL if it is not clear. */
const char *json_slips_advise(const char *text, size_t position);
