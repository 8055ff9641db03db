/* What a flood of frames gets out of one bus, of four, and with watchers. */
#include <poll.h>
#include <stdio.h>
#include <unistd.h>
#include <uv.h>

#include "chips/sim/sim.h"
#include "daemon/base/memory.h"
#include "tests/bench/timing/flood.h"

enum {
	SECONDS = 5,
	WATCHERS = 20,
	CHIP_LEDS = CHIP_WIDTH * CHIP_HEIGHT,
};

static struct flood flood_new_daemon(struct scenario scenario)
{
	struct subject subject = subject_start_probed(scenario);
	struct flood flood = flood_run(&subject, SECONDS);

	subject_stop(&subject);
	return flood;
}

static double bare_clocks_per_second(unsigned hz)
{
	const struct sim_chip_spec chip = { "ET61128", "bus", PROBE_FIRST_ADDRESS };
	struct sim *sim = memory_require(sim_new(SIM_TIME_REAL, 1));
	uint8_t bytes[1 + CHIP_LEDS] = { PROBE_LEVELS_REGISTER };
	const struct bus_message message = { bytes, sizeof(bytes) };
	uint64_t clocks = 0;

	memory_require(sim_add_chip(sim, &chip));

	struct bus *bus = memory_require(sim_open_bus(sim, "bus", hz, (struct bus_traits){ true }));
	uint64_t start_ns = uv_hrtime(), ns = 0;

	for (; ns < 2 * SECOND_NS; ns = uv_hrtime() - start_ns) {
		require(bus->ops->transfer(bus, chip.address, &message, 1) == 0, "a bare write");
		clocks += bus_transfer_clocks(&message, 1);
	}
	bus->ops->close(bus);
	sim_free(sim);
	return (double)clocks * SECOND_NS / (double)ns;
}

static void flood_at(struct report *report, unsigned khz)
{
	struct flood flood = flood_new_daemon((struct scenario){ .hz = khz * 1000 });
	double share = flood.clocks_per_second / bare_clocks_per_second(khz * 1000);
	char measure[64];

	snprintf(measure, sizeof(measure), "Bus kept busy, %u kHz", khz);
	report_row(report, measure, "97%; no chip starved", share >= 0.97 && flood.fairness > 0.98,
		   "%.1f%% of a bare write loop, %.1f frames a second; the chips' updates differ "
		   "by %.1f%%",
		   100 * share, flood.frames_per_second, 100 * (1 - flood.fairness));
	snprintf(measure, sizeof(measure), "Lag under that flood, %u kHz", khz);
	report_row(report, measure, "2, at p99", flood.p99_lag <= 2,
		   "%.2f frame times in the median, %.2f at p99, %.2f at most", flood.median_lag,
		   flood.p99_lag, flood.longest_lag);
}

void measure_flood(struct report *report)
{
	flood_at(report, 100);
	flood_at(report, 400);
}

void measure_buses(struct report *report)
{
	double one = flood_new_daemon((struct scenario){ .buses = 1 }).clocks_per_second;
	double four = flood_new_daemon((struct scenario){ .buses = 4 }).clocks_per_second;

	report_row(report, "Four buses", "3.8x", four / one >= 3.8, "%.2fx the throughput of one",
		   four / one);
}

/* In a process of its own. The first is never read from, and the others as fast as can be. */
static void watch(uint16_t port, int ready)
{
	struct pollfd sockets[WATCHERS];
	char bytes[1 << 16];

	for (size_t i = 0; i < WATCHERS; i++)
		sockets[i] = (struct pollfd){
			client_open(port, i % 2 ? "watch=leds" : "watch=frames").socket, POLLIN
		};
	close(ready);
	while (poll(sockets + 1, WATCHERS - 1, -1) > 0) {
		for (size_t i = 1; i < WATCHERS; i++) {
			if (sockets[i].revents && read(sockets[i].fd, bytes, sizeof(bytes)) <= 0)
				return;
		}
	}
}

void measure_watchers(struct report *report)
{
	double alone = flood_new_daemon((struct scenario){ 0 }).frames_per_second;
	struct subject subject = subject_start_probed((struct scenario){ 0 });
	int ready[2];

	require(pipe(ready) == 0, "a pipe");

	pid_t watchers = fork_bound();
	if (watchers == 0) {
		watch(subject.port, ready[1]);
		_exit(1);
	}
	close(ready[1]);
	require(read(ready[0], &(char){ 0 }, 1) == 0, "its watchers");
	close(ready[0]);

	double loss = 1 - flood_run(&subject, SECONDS).frames_per_second / alone;
	require(child_runs(watchers), "its watchers kept");
	kill_child(watchers);
	subject_stop(&subject);
	report_row(report, "20 watchers, one of them stalled", "Under 5%", loss < 0.05,
		   "%.1f%% off the frame rate", 100 * loss);
}
