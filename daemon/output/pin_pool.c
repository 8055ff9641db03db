#include "daemon/output/pin_pool.h"

#include <assert.h>
#include <pthread.h>
#include <string.h>
#include <uv.h>

#include "daemon/base/log.h"
#include "daemon/base/memory.h"

struct shared_pin {
	struct shared_pin *next;
	struct hardware *hardware;
	const char *name;
	bool rests_high;

	pthread_mutex_t lock; /* guards the members below */
	struct pin *pin;      /* NULL while the line is not open */
	unsigned holders;
	uint64_t rose_ns;
};

struct pin_pool {
	struct hardware *hardware;
	struct shared_pin *first;
};

struct pin_pool *pin_pool_new(struct hardware *hardware)
{
	struct pin_pool *pins = memory_new(1, sizeof(*pins));

	pins->hardware = hardware;
	return pins;
}

void pin_pool_free(struct pin_pool *pins)
{
	if (!pins)
		return;
	while (pins->first) {
		struct shared_pin *shared = pins->first;

		assert(shared->holders == 0);
		pins->first = shared->next;
		if (shared->pin)
			shared->pin->ops->close(shared->pin);
		pthread_mutex_destroy(&shared->lock);
		free(shared);
	}
	free(pins);
}

static bool open_pin(struct shared_pin *shared, struct problem *problem)
{
	if (!shared->pin)
		shared->pin = shared->hardware->ops->open_output(shared->hardware, shared->name,
								 shared->rests_high, problem);
	return shared->pin != NULL;
}

struct shared_pin *pin_pool_get(struct pin_pool *pins, const char *name, bool rests_high)
{
	struct problem ignored;
	struct shared_pin *shared;

	if (!name)
		return NULL;
	for (shared = pins->first; shared; shared = shared->next) {
		if (strcmp(shared->name, name) == 0)
			return shared;
	}

	shared = memory_new(1, sizeof(*shared));
	shared->next = pins->first;
	shared->hardware = pins->hardware;
	shared->name = name;
	shared->rests_high = rests_high;
	pthread_mutex_init(&shared->lock, NULL);
	pins->first = shared;
	/* A failure is ignored here. Each chip that needs the line tries again, and reports it. */
	open_pin(shared, &ignored);
	return shared;
}

bool shared_pin_request(struct shared_pin *shared, struct problem *problem)
{
	pthread_mutex_lock(&shared->lock);
	bool ours = open_pin(shared, problem);
	pthread_mutex_unlock(&shared->lock);
	return ours;
}

/* A pin that fails is closed, so that its next user requests it again. */
static bool drive(struct shared_pin *shared, bool high, struct problem *problem)
{
	int error = shared->pin->ops->set(shared->pin, high);

	if (error == 0)
		return true;
	shared->pin->ops->close(shared->pin);
	shared->pin = NULL;
	return problem_set(problem, PROBLEM_UNAVAILABLE,
			   "cannot set GPIO line %s %s: %s; check that its controller is there",
			   shared->name, high ? "high" : "low", strerror(-error));
}

bool shared_pin_set(struct shared_pin *shared, bool high, struct problem *problem)
{
	pthread_mutex_lock(&shared->lock);
	bool set = open_pin(shared, problem) && drive(shared, high, problem);
	pthread_mutex_unlock(&shared->lock);
	return set;
}

static bool rise(struct shared_pin *shared, struct problem *problem)
{
	if (!open_pin(shared, problem) || !drive(shared, true, problem))
		return false;
	shared->rose_ns = uv_hrtime();
	return true;
}

bool shared_pin_hold(struct shared_pin *shared, uint64_t *rose_ns, struct problem *problem)
{
	pthread_mutex_lock(&shared->lock);
	bool high = shared->holders > 0 || rise(shared, problem);

	if (high) {
		shared->holders++;
		*rose_ns = shared->rose_ns;
	}
	pthread_mutex_unlock(&shared->lock);
	return high;
}

void shared_pin_release(struct shared_pin *shared)
{
	struct problem problem;

	pthread_mutex_lock(&shared->lock);
	assert(shared->holders > 0);
	if (--shared->holders == 0 && !drive(shared, false, &problem))
		log_warning("%s", problem.detail);
	pthread_mutex_unlock(&shared->lock);
}
