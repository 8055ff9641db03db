/* The world's creation, lock and clock. It has no thread: its state catches up when it is used. */
#include "chips/sim/world.h"

#include <assert.h>
#include <stdlib.h>

uint64_t sim_real_ns(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return (uint64_t)now.tv_sec * SIM_NS_PER_S + (uint64_t)now.tv_nsec;
}

struct timespec sim_timespec(uint64_t ns)
{
	return (struct timespec){
		.tv_sec = (time_t)(ns / SIM_NS_PER_S),
		.tv_nsec = (long)(ns % SIM_NS_PER_S),
	};
}

struct sim *sim_new(enum sim_time time, uint64_t seed)
{
	struct sim *sim = calloc(1, sizeof(*sim));

	if (!sim)
		return NULL;
	pthread_mutex_init(&sim->lock, NULL);
	sim->time = time;
	sim->seed = seed;
	return sim;
}

void sim_free(struct sim *sim)
{
	if (!sim)
		return;
	assert(LIST_EMPTY(&sim->inputs));
	for (struct sim_chip *chip = LIST_FIRST(&sim->chips), *next; chip; chip = next) {
		next = LIST_NEXT(chip, link);
		sim_chip_free(chip);
	}
	for (struct sim_wire *wire = LIST_FIRST(&sim->wires), *next; wire; wire = next) {
		next = LIST_NEXT(wire, link);
		free(wire);
	}
	pthread_mutex_destroy(&sim->lock);
	free(sim);
}

static void catch_up(struct sim *sim)
{
	struct sim_chip *chip;

	LIST_FOREACH(chip, &sim->players, player_link)
		sim_chip_play(chip, sim->now_ns - sim->played_ns);
	sim->played_ns = sim->now_ns;
	sim_inputs_update(sim);
}

void sim_lock(struct sim *sim)
{
	pthread_mutex_lock(&sim->lock);
	if (sim->time == SIM_TIME_REAL) {
		sim->now_ns = sim_real_ns();
		catch_up(sim);
	}
}

void sim_unlock(struct sim *sim)
{
	/* A virtual clock may have moved, or a write may have cut a program short. */
	catch_up(sim);
	pthread_mutex_unlock(&sim->lock);
}

void sim_advance_ns(struct sim *sim, uint64_t ns)
{
	assert(sim->time == SIM_TIME_VIRTUAL);
	sim_lock(sim);
	sim->now_ns += ns;
	sim_unlock(sim);
}

void sim_advance_us(struct sim *sim, uint64_t microseconds)
{
	sim_advance_ns(sim, microseconds * SIM_NS_PER_US);
}
