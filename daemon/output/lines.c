#include "daemon/output/lines.h"

#include <assert.h>
#include <pthread.h>
#include <string.h>
#include <uv.h>

#include "daemon/base/log.h"
#include "daemon/base/memory.h"

struct line {
	struct line *next;
	struct hardware *hardware;
	const char *name;
	bool rests_high;

	pthread_mutex_t lock; /* of the rest */
	struct pin *pin;      /* NULL while it is not ours */
	unsigned holders;
	uint64_t rose_ns;
};

struct lines {
	struct hardware *hardware;
	struct line *first;
};

struct lines *lines_new(struct hardware *hardware)
{
	struct lines *lines = memory_new(1, sizeof(*lines));

	lines->hardware = hardware;
	return lines;
}

void lines_free(struct lines *lines)
{
	if (!lines)
		return;
	while (lines->first) {
		struct line *line = lines->first;

		assert(line->holders == 0);
		lines->first = line->next;
		if (line->pin)
			line->pin->ops->close(line->pin);
		pthread_mutex_destroy(&line->lock);
		free(line);
	}
	free(lines);
}

static bool open_pin(struct line *line, struct problem *problem)
{
	if (!line->pin)
		line->pin = line->hardware->ops->open_output(line->hardware, line->name,
							     line->rests_high, problem);
	return line->pin != NULL;
}

struct line *lines_get(struct lines *lines, const char *name, bool rests_high)
{
	struct problem ignored;
	struct line *line;

	if (!name)
		return NULL;
	for (line = lines->first; line; line = line->next) {
		if (strcmp(line->name, name) == 0)
			return line;
	}

	line = memory_new(1, sizeof(*line));
	line->next = lines->first;
	line->hardware = lines->hardware;
	line->name = name;
	line->rests_high = rests_high;
	pthread_mutex_init(&line->lock, NULL);
	lines->first = line;
	/* The chips that need the line ask again, and report what is wrong. */
	open_pin(line, &ignored);
	return line;
}

bool line_request(struct line *line, struct problem *problem)
{
	pthread_mutex_lock(&line->lock);
	bool ours = open_pin(line, problem);
	pthread_mutex_unlock(&line->lock);
	return ours;
}

/* A pin that fails is given up, so that its next user requests it anew. */
static bool drive(struct line *line, bool high, struct problem *problem)
{
	int error = line->pin->ops->set(line->pin, high);

	if (error == 0)
		return true;
	line->pin->ops->close(line->pin);
	line->pin = NULL;
	return problem_set(problem, PROBLEM_UNAVAILABLE,
			   "cannot set GPIO line %s %s: %s; check that its controller is there",
			   line->name, high ? "high" : "low", strerror(-error));
}

bool line_set(struct line *line, bool high, struct problem *problem)
{
	pthread_mutex_lock(&line->lock);
	bool set = open_pin(line, problem) && drive(line, high, problem);
	pthread_mutex_unlock(&line->lock);
	return set;
}

static bool rise(struct line *line, struct problem *problem)
{
	if (!open_pin(line, problem) || !drive(line, true, problem))
		return false;
	line->rose_ns = uv_hrtime();
	return true;
}

bool line_hold(struct line *line, uint64_t *rose_ns, struct problem *problem)
{
	pthread_mutex_lock(&line->lock);
	bool high = line->holders > 0 || rise(line, problem);

	if (high) {
		line->holders++;
		*rose_ns = line->rose_ns;
	}
	pthread_mutex_unlock(&line->lock);
	return high;
}

void line_release(struct line *line)
{
	struct problem problem;

	pthread_mutex_lock(&line->lock);
	assert(line->holders > 0);
	if (--line->holders == 0 && !drive(line, false, &problem))
		log_warning("%s", problem.detail);
	pthread_mutex_unlock(&line->lock);
}
