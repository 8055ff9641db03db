/* Reads the words and the few values that ledmatrixctl needs itself. */
#pragma once

#include "daemon/base/quantity.h"

/* Whether @word is one of @words, which have spaces between them, in any letter case. */
bool word_is_among(const char *word, const char *words);
/* 1 or 0 for a word that the daemon takes for true or false; else -1. */
int reading_switch(const char *word);
/* Reads a number from 0.01 to @most, and gives the exit status. */
int reading_option(const char *option, const char *text, enum unit unit, double most,
		   double *number);
