/*
 * The power supply that all buses share. Under a limit, a bus whose draw is about to rise first
 * waits for the others to lower theirs. Any thread may call these.
 */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

struct supply;

struct supply *supply_new(size_t bus_count);
/* Takes NULL. */
void supply_free(struct supply *supply);

/* A @limit_ma of 0 means no limit. */
void supply_set_limit(struct supply *supply, double limit_ma);
bool supply_is_limited(struct supply *supply);
/* Announces that @bus will get frame @serial. Call it for all such buses before posting to any. */
void supply_expect(struct supply *supply, size_t bus, uint64_t serial);
/*
 * Records that @bus has lowered its draw to @fallen_ma for frame @serial. Then blocks until it may
 * rise to @wanted_ma: when that fits the limit, when no other bus has yet to lower its draw, or
 * after a time-out.
 */
void supply_claim(struct supply *supply, size_t bus, uint64_t serial, double fallen_ma,
		  double wanted_ma);
