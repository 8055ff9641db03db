#include "tests/bench/motion/film.h"

#include <math.h>
#include <string.h>
#include <sys/param.h>

#include "daemon/base/memory.h"

struct shot {
	uint64_t ns;
	float steps[CHIP_MAX_LEDS];
};

/* The shots of one chip, in order. The first is dark. */
struct strip {
	struct shot *shots;
	size_t count, capacity;
};

struct film {
	const struct config *config;
	struct strip strips[][REEL_COUNT]; /* by chip */
};

struct film *film_new(const struct config *config)
{
	struct film *film =
		memory_new(1, sizeof(*film) + config->chip_count * sizeof(film->strips[0]));

	film->config = config;
	for (size_t chip = 0; chip < config->chip_count; chip++) {
		for (enum reel reel = 0; reel < REEL_COUNT; reel++)
			film->strips[chip][reel] =
				(struct strip){ memory_new(1, sizeof(struct shot)), 1, 1 };
	}
	return film;
}

void film_free(struct film *film)
{
	for (size_t chip = 0; chip < film->config->chip_count; chip++) {
		for (enum reel reel = 0; reel < REEL_COUNT; reel++)
			free(film->strips[chip][reel].shots);
	}
	free(film);
}

void film_add(struct film *film, enum reel reel, size_t chip, uint64_t ns,
	      const float steps[CHIP_MAX_LEDS])
{
	struct strip *strip = &film->strips[chip][reel];

	if (strip->count == strip->capacity) {
		strip->capacity *= 2;
		strip->shots = memory_resize(strip->shots, strip->capacity, sizeof(struct shot));
	}

	struct shot *shot = &strip->shots[strip->count++];

	shot->ns = ns;
	memcpy(shot->steps, steps, sizeof(shot->steps));
}

/* Moves *@index on to the shot at @ns, and returns when the next begins. */
static uint64_t seek(const struct strip *strip, size_t *index, uint64_t ns)
{
	while (*index + 1 < strip->count && strip->shots[*index + 1].ns <= ns)
		++*index;
	return *index + 1 < strip->count ? strip->shots[*index + 1].ns : UINT64_MAX;
}

static double integrate(const struct strip strips[REEL_COUNT], uint64_t ns, uint64_t to_ns)
{
	size_t source = 0, leds = 0;
	double sum = 0;

	while (ns < to_ns) {
		uint64_t source_ns = seek(&strips[REEL_SOURCE], &source, ns);
		uint64_t leds_ns = seek(&strips[REEL_LEDS], &leds, ns);
		uint64_t next_ns = MIN(MIN(source_ns, leds_ns), to_ns);

		for (unsigned led = 0; led < CHIP_MAX_LEDS; led++) {
			double error = strips[REEL_SOURCE].shots[source].steps[led] -
				       strips[REEL_LEDS].shots[leds].steps[led];

			sum += error * error * (double)(next_ns - ns);
		}
		ns = next_ns;
	}
	return sum;
}

double film_error(const struct film *film, uint64_t from_ns, uint64_t to_ns)
{
	double sum = 0, leds = 0;

	for (size_t chip = 0; chip < film->config->chip_count; chip++) {
		sum += integrate(film->strips[chip], from_ns, to_ns);
		for (unsigned led = 0; led < CHIP_MAX_LEDS; led++)
			leds += film->config->chips[chip].wiring.fitted[led];
	}
	return sqrt(sum / leds / (double)(to_ns - from_ns));
}
