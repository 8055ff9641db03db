#include "daemon/output/writer.h"

#include "daemon/base/memory.h"
#include "daemon/output/levels.h"
#include "daemon/output/pace.h"
#include "daemon/output/triage.h"

/* Every LED is written within this time, however small its error. */
#define SWEEP_NS 1e9

struct writer {
	size_t bus;
	const struct bus_status *status;
	struct mailbox *mailbox;
	struct supply *supply;
	struct runner *runners;
	size_t count;
	struct triage *triage;
	struct pace pace;
	uint64_t taken_ns, settle_ns;
	bool rises[]; /* by runner: whether the pass that is under way raises its draw */
};

/* One round of the chips. */
struct pass {
	enum {
		PASS_WHOLE,
		PASS_PART, /* the triage's choice */
		PASS_REST, /* all that is left after a part */
	} kind;
	bool gives_way; /* to a new frame */
	bool refreshed; /* a chip, along with the frame */
};

struct writer *writer_new(const struct runner_shared *shared, size_t bus, struct runner *runners,
			  struct mailbox *mailbox, struct supply *supply)
{
	const struct config *config = shared->config;
	size_t count = config->buses[bus].chip_count;
	struct writer *writer = memory_new(1, sizeof(*writer) + count * sizeof(bool));

	writer->bus = bus;
	writer->status = &shared->handle.status;
	writer->mailbox = mailbox;
	writer->supply = supply;
	writer->runners = runners;
	writer->count = count;
	writer->triage = triage_new(config, bus);
	writer->pace = pace_new(config->buses[bus].hz);
	writer->settle_ns = MAILBOX_NEVER;
	return writer;
}

void writer_free(struct writer *writer)
{
	if (writer)
		triage_free(writer->triage);
	free(writer);
}

/* NULL if the chip is to be dark, or cannot be written to. */
static const struct chip_frame *wanted_frame(const struct writer *writer, size_t chip)
{
	return writer->runners[chip].state == RUNNER_OFFLINE
		       ? NULL
		       : mailbox_current(writer->mailbox, chip);
}

static const struct chip_frame *frame_in(const struct writer *writer, const struct pass *pass,
					 size_t chip)
{
	return pass->kind == PASS_PART && wanted_frame(writer, chip)
		       ? triage_frame(writer->triage, chip)
		       : mailbox_current(writer->mailbox, chip);
}

/* Writes to the chips whose draw is, or is not, @rising. False if it has stopped early. */
static bool write_chips(struct writer *writer, struct pass *pass, bool rising)
{
	for (size_t turn = 0; turn < writer->count; turn++) {
		size_t chip =
			pass->kind == PASS_PART ? triage_chip_in_turn(writer->triage, turn) : turn;
		const struct chip_frame *frame = frame_in(writer, pass, chip);
		struct runner *runner = &writer->runners[chip];

		if (writer->rises[chip] != rising)
			continue;
		if (pass->gives_way && mailbox_has_newer(writer->mailbox))
			return false;
		if (!pass->refreshed)
			pass->refreshed = runner_refresh_with(runner, frame);
		if (pass->kind == PASS_WHOLE)
			runner_show(runner, frame);
		else
			runner_touch_up(runner, frame);
		if (!mailbox_report_runner(writer->mailbox, chip, runner))
			return false;
	}
	return true;
}

static double draw_ma(const struct runner *runner, const struct chip_frame *frame)
{
	return frame && runner->state != RUNNER_OFFLINE
		       ? levels_power_ma(&runner->config->wiring, frame)
		       : 0;
}

/*
 * Under a power limit, the chips whose draw falls make room for the others. The bus claims the draw
 * of the whole frame, since it may write the rest at any time.
 */
static bool run_pass(struct writer *writer, struct pass pass)
{
	uint64_t serial = mailbox_current_serial(writer->mailbox);
	bool limited = supply_is_limited(writer->supply);
	double fallen_ma = 0, wanted_ma = 0;

	for (size_t chip = 0; chip < writer->count; chip++) {
		const struct runner *runner = &writer->runners[chip];
		double before_ma = limited && runner->lit ? draw_ma(runner, &runner->frame) : 0;
		double whole_ma = draw_ma(runner, mailbox_current(writer->mailbox, chip));
		double after_ma = limited && pass.kind == PASS_PART
					  ? draw_ma(runner, frame_in(writer, &pass, chip))
					  : whole_ma;

		writer->rises[chip] = limited && after_ma > before_ma;
		fallen_ma += writer->rises[chip] ? before_ma : after_ma;
		wanted_ma += whole_ma;
	}
	if (!write_chips(writer, &pass, false))
		return false;
	supply_claim(writer->supply, writer->bus, serial, fallen_ma, wanted_ma);
	return write_chips(writer, &pass, true);
}

/* Returns the clocks of the whole frame. */
static double examine(struct writer *writer)
{
	double clocks = 0;

	for (size_t chip = 0; chip < writer->count; chip++) {
		const struct runner *runner = &writer->runners[chip];
		struct triage_change change = {
			.held = runner->lit && !runner->new_programs ? &runner->frame : NULL,
			.wanted = wanted_frame(writer, chip),
			.white = mailbox_current_white(writer->mailbox, chip),
		};

		clocks += triage_examine(writer->triage, chip, change, writer->status->traits);
	}
	return clocks;
}

/* Writes a frame that came while the bus was at work. Returns what it has put off. */
static struct put_off write_late(struct writer *writer, uint64_t now_ns)
{
	uint64_t busy_ns = writer->status->busy_ns;
	double whole_clocks = examine(writer);
	struct pass pass = { writer->settle_ns == MAILBOX_NEVER ? PASS_WHOLE : PASS_REST };
	struct triage_choice choice = { 0 };

	if (pace_is_behind(&writer->pace, whole_clocks)) {
		struct triage_terms terms = {
			.clocks = pace_clocks_left(&writer->pace, now_ns),
			.sweep = (double)(now_ns - writer->taken_ns) / SWEEP_NS,
			.saves_power = supply_is_limited(writer->supply),
		};

		choice = triage_choose(writer->triage, terms);
	}
	if (choice.leds > 0 &&
	    pace_allows_part(&writer->pace, choice.clocks, whole_clocks, now_ns)) {
		pass.kind = PASS_PART;
		writer->settle_ns = pace_settle_ns(&writer->pace, choice.rest_clocks, whole_clocks);
	} else {
		choice = (struct triage_choice){ .clocks = whole_clocks };
	}
	run_pass(writer, pass);
	pace_learn(&writer->pace, choice.clocks, writer->status->busy_ns - busy_ns);
	return (struct put_off){ choice.leds, choice.steps };
}

void writer_write_new(struct writer *writer)
{
	uint64_t now_ns = uv_hrtime();
	struct put_off put_off = { 0 };

	pace_take(&writer->pace, mailbox_current_mark(writer->mailbox));
	if (mailbox_may_put_off(writer->mailbox))
		put_off = write_late(writer, now_ns);
	else
		writer_write_again(writer);
	if (put_off.leds == 0)
		writer->settle_ns = MAILBOX_NEVER;
	writer->taken_ns = now_ns;
	mailbox_finish_frame(writer->mailbox, put_off);
}

uint64_t writer_settle_ns(const struct writer *writer)
{
	return writer->settle_ns;
}

void writer_settle(struct writer *writer, bool gives_way)
{
	if (writer->settle_ns == MAILBOX_NEVER ||
	    !run_pass(writer, (struct pass){ PASS_REST, gives_way }))
		return;
	writer->settle_ns = MAILBOX_NEVER;
	mailbox_finish_settling(writer->mailbox);
}

void writer_write_again(struct writer *writer)
{
	run_pass(writer, (struct pass){ PASS_WHOLE });
}
