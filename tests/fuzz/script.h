/*
 * Inputs that are text, so that seeds and findings can be read. An input is lines. In a line, <1F>
 * is that byte and <1F*300> is 300 of them; any other byte is itself.
 */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Starts zeroed but for the input. */
struct script {
	const uint8_t *input;
	size_t input_length;

	/* What is left of the line. It ends where its allocation does, for the sanitizer's sake. */
	const uint8_t *bytes;
	size_t length;
	uint8_t *line;
};

/* Moves to the next line. False after the last. */
bool script_next(struct script *script);
/* For a script that is left before its end. */
void script_clear(struct script *script);

/* These take from the start of the line. */

/* @text, if it is there. */
bool script_take(struct script *script, const char *text);
/* All up to a space, and the space. The caller frees the result. */
char *script_take_word(struct script *script);
/* A word as a number, which wraps round to stay below @limit. */
unsigned script_take_number(struct script *script, unsigned limit);
