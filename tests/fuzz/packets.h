/*
 * Plays a script to a lighting input on an 8x4 canvas. The first line is the input's configuration,
 * and each of the others one of:
 *
 *   a PACKET   from a sender, named by a word. "a" and "a1" are ports of one host, 192.0.2.97
 *   wait MS
 *   close a    as when a connection ends
 *   delete     somebody deletes the layers
 *   full       the canvas has no room for another layer, or has it again
 */
#pragma once

#include "tests/fuzz/fuzz.h"

void packets_play(const char *protocol, const uint8_t *bytes, size_t length);
