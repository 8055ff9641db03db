/*
 * The power supply that all buses share. Under a limit, a bus whose draw rises gives the others
 * the time to lower theirs. Any thread may call these.
 */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

struct supply;

struct supply *supply_new(size_t bus_count);
/* Takes NULL. */
void supply_free(struct supply *supply);

/* 0 for none. */
void supply_set_limit(struct supply *supply, double limit_ma);
bool supply_is_limited(struct supply *supply);
/* @bus is about to get frame @serial. To be said of all such buses before any of them has it. */
void supply_expect(struct supply *supply, size_t bus, uint64_t serial);
/*
 * @bus has lowered its draw to @fallen_ma for frame @serial. Returns when it may rise to
 * @wanted_ma: that fits, no other bus is still to fall, or one is taking too long.
 */
void supply_claim(struct supply *supply, size_t bus, uint64_t serial, double fallen_ma,
		  double wanted_ma);
