/* Which way characters run, and how Arabic ones join. */
#pragma once

#include "daemon/content/text/characters.h"

/*
 * Sets the levels, mirrors the brackets that run from right to left, and gives Arabic letters their
 * joined forms. The second letter of a ligature becomes U+FEFF, which is invisible.
 */
void direction_resolve(struct characters *characters);
