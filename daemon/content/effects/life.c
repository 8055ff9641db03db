#include <sys/param.h>

#include "daemon/content/effects/effect.h"

enum {
	GENERATION_MS = 200,
	MOST_CATCHING_UP = 4,
	WARM_UP = 4,
	/* Nothing survives in a smaller world, so a small layer shows part of one this size. */
	SMALLEST_SIDE = 8,
	PATCH_SIDE = 5,
	PATIENCE = 3,       /* dull generations before new cells are sown */
	SOWING_PERIOD = 64, /* breaks up what moves but repeats, such as a lone glider */
};

/* A world whose edges wrap round. */
struct world {
	int width, height;
	uint64_t generation;
	uint32_t draws; /* how many random numbers have been drawn */
	int dull_generations;
	uint8_t cells[]; /* bit N: alive N generations ago */
};

static size_t life_state_size(const struct stage *stage)
{
	return sizeof(struct world) +
	       (size_t)MAX(stage->width, SMALLEST_SIDE) * (size_t)MAX(stage->height, SMALLEST_SIDE);
}

static int world_pick(struct world *world, int limit)
{
	return (int)pick(chance(world->draws++, 0), (uint32_t)limit);
}

/* Sows a patch of random cells. Its first cell is always in view and alive. */
static void sow(struct world *world, const struct stage *stage)
{
	int left = world_pick(world, stage->width), top = world_pick(world, stage->height);

	for (int i = 0; i < PATCH_SIDE * PATCH_SIDE; i++) {
		int x = (left + i % PATCH_SIDE) % world->width;
		int y = (top + i / PATCH_SIDE) % world->height;

		if (i == 0 || world_pick(world, 5) < 2)
			world->cells[y * world->width + x] |= 1;
	}
}

static void breed_row(struct world *world, int y)
{
	int width = world->width, height = world->height;
	const uint8_t *above = &world->cells[(size_t)((y + height - 1) % height * width)];
	const uint8_t *below = &world->cells[(size_t)((y + 1) % height * width)];
	uint8_t *row = &world->cells[(size_t)(y * width)];
	int left = 0, middle = 0;

	for (int x = -2; x < width; x++) {
		int next = x == -2 ? width - 1 : x + 1 == width ? 0 : x + 1;
		int right = (above[next] >> 1 & 1) + (row[next] >> 1 & 1) + (below[next] >> 1 & 1);
		int block = left + middle + right;

		if (x >= 0 && (block == 3 || (block == 4 && row[x] & 2)))
			row[x] |= 1;
		left = middle;
		middle = right;
	}
}

/* Compares with two generations ago, so that blinkers count as dull too. */
static bool is_dull(const struct world *world, const struct stage *stage)
{
	int changes = 0;

	for (int y = 0; y < stage->height; y++) {
		for (int x = 0; x < stage->width; x++) {
			uint8_t cell = world->cells[y * world->width + x];

			changes += (cell ^ cell >> 2) & 1;
		}
	}
	return changes <= stage->width * stage->height / 24;
}

static void advance(struct world *world, const struct stage *stage)
{
	for (int i = 0; i < world->width * world->height; i++)
		world->cells[i] = (uint8_t)(world->cells[i] << 1);
	for (int y = 0; y < world->height; y++)
		breed_row(world, y);
	world->generation++;
	world->dull_generations = is_dull(world, stage) ? world->dull_generations + 1 : 0;
	if (world->dull_generations < PATIENCE && world->generation % SOWING_PERIOD)
		return;
	for (int i = 0; i <= stage->width * stage->height / 1024; i++)
		sow(world, stage);
}

static void life_start(struct stage *stage)
{
	struct world *world = stage->state;

	world->width = MAX(stage->width, SMALLEST_SIDE);
	world->height = MAX(stage->height, SMALLEST_SIDE);
	for (int i = 0; i < world->width * world->height; i++)
		world->cells[i] = world_pick(world, 3) == 0;
	for (int i = 0; i < WARM_UP; i++)
		advance(world, stage);
	world->generation = stage->ms / GENERATION_MS;
}

static void life_shade(struct stage *stage, uint8_t *levels)
{
	/* By a cell's last three generations: the newborn are brightest, and the dead glow. */
	static const uint8_t glow[8] = { 0, 255, 70, 215, 25, 255, 70, 175 };
	struct world *world = stage->state;
	uint64_t due = stage->ms / GENERATION_MS;
	int part = (int)(stage->ms % GENERATION_MS);
	uint8_t fading[16];

	if (due > world->generation + MOST_CATCHING_UP)
		world->generation = due - MOST_CATCHING_UP;
	while (world->generation < due)
		advance(world, stage);

	for (int past = 0; past < 16; past++)
		fading[past] = (uint8_t)((glow[past >> 1] * (GENERATION_MS - part) +
					  glow[past & 7] * part) /
					 GENERATION_MS);
	for (int y = 0; y < stage->height; y++) {
		for (int x = 0; x < stage->width; x++)
			*levels++ = fading[world->cells[y * world->width + x] & 15];
	}
}

const struct effect life_effect = {
	"life",
	"Life",
	"The Game of Life, sown with new cells whenever it settles.",
	OPTION_SPEED | OPTION_PALETTE,
	{ .speed = 1, .palette = PALETTE_AURORA },
	life_state_size,
	life_start,
	.shade = life_shade,
};
