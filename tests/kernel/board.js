// The test module in a guest: see module/test_board.c.
const FOLDER = "/sys/kernel/debug/test_board";

// The ET61128's registers, from its datasheet.
const RUN = 0x00;
const DISPLAY = 0x03;
const PWM = 0x10;
export const LED_COUNT = 128;

function parseEvent(line) {
  const [pid, uid, kind, target, value] = line.split(" ");
  return { pid: Number(pid), uid: Number(uid), kind, target: Number(target), value };
}

/** What `events` leave in the ET61128 at `address`: { runs, displays, pwm }. */
export function chipAfter(events, address) {
  // The sheet gives two reset values for PWM, so an LED that was never written counts as lit.
  const registers = Buffer.alloc(256).fill(0xff, PWM);

  for (const { kind, target, value } of events) {
    if (kind !== "write" || target !== address) continue;
    const bytes = Buffer.from(value, "hex");
    bytes.copy(registers, bytes[0], 1);
  }
  return {
    runs: Boolean(registers[RUN] & 1),
    displays: Boolean(registers[DISPLAY] & 1),
    pwm: registers.subarray(PWM, PWM + LED_COUNT),
  };
}

/** The levels that `events` give to a line, in order. */
export function levelsIn(events, offset) {
  return events
    .filter(({ kind, target }) => kind === "line" && target === offset)
    .map(({ value }) => Number(value));
}

export class Board {
  #guest;

  constructor(guest) {
    this.#guest = guest;
  }

  set(file, value) {
    return this.#guest.run(`echo ${value} >${FOLDER}/${file}`);
  }

  /** All that has happened: { pid, uid, kind, target, value }. */
  async events() {
    const trace = await this.#guest.run(`cat ${FOLDER}/trace`);
    return trace.split("\n").filter(Boolean).map(parseEvent);
  }
}
