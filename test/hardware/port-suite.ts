// What every port must do. It runs on simulated pins with the unit tests, and on the kernel's in the system tests.
import assert from "node:assert/strict";

const MS = 1000;
const NEVER = Number.POSITIVE_INFINITY;
const input = (line, pull = "up") => ({ owner: `button.b${line}`, pin: { line }, pull });
const output = (line, extra = {}) => ({ owner: `relay.r${line}`, pin: { line }, offDuty: 0, ...extra });

/**
 * A rig has `port`, `now()`, `setInput(line, high)`, `levelOf(line)`, `dutyOver(line, ms)`,
 * `wait(ms)`, which lets the event loop turn, and `block(ms)`, which does not.
 */
export function portSuite(it, makeRig) {
  function test(name, body) {
    it(name, async () => {
      const rig = makeRig();
      const edges = [];
      const listen = (spec) =>
        rig.port.openInput(spec, {
          edge: (high, at) => edges.push({ line: spec.pin.line, high, at }),
          lost: () => assert.fail("no edge should be lost"),
        });
      try {
        await body({ ...rig, edges, listen });
      } finally {
        rig.port.close();
      }
    });
  }

  test("an input's first level is read, and is no edge", async ({ setInput, listen, wait, edges }) => {
    setInput(4, true);
    setInput(6, false);
    const levels = [input(4, "none"), input(6, "none"), input(20, "up"), input(21, "down")].map((spec) =>
      listen(spec).read(),
    );
    await wait(20);
    assert.deepEqual(levels, [true, false, true, false]);
    assert.deepEqual(edges, []);
  });

  test("edges of several lines keep their order and their times through a stall", async (rig) => {
    const { setInput, listen, block, wait, now, edges } = rig;
    listen(input(22));
    listen(input(23));
    const made = [23, 22, 23, 22].map((line, index) => {
      const edge = { line, high: index >= 2, at: now() };
      setInput(line, edge.high);
      block(50);
      return edge;
    });
    await wait(20);
    const withoutTime = ({ line, high }) => ({ line, high });
    assert.deepEqual(edges.map(withoutTime), made.map(withoutTime));
    for (const [index, { at }] of edges.entries()) assert.ok(at >= made[index].at && at < made[index].at + 25 * MS);
  });

  test("drain delivers waiting edges at once", ({ port, setInput, listen, block, edges }) => {
    listen(input(22));
    setInput(22, false);
    block(5);
    port.drain();
    assert.equal(edges.length, 1);
  });

  test("a closed input is silent, and free again", async ({ setInput, listen, wait, edges }) => {
    listen(input(22)).close();
    setInput(22, false);
    await wait(20);
    assert.deepEqual(edges, []);
    assert.equal(listen(input(22, "none")).read(), false);
  });

  test("a pair's pulses are numbered in order, through a stall, and rising edges are left out", async (rig) => {
    const { port, setInput, block, wait } = rig;
    const pulses = [];
    port.openPulses(input(19), input(13), (line, sequence) => pulses.push(`${sequence}: ${line}`));
    for (const line of [13, 19, 19, 13]) {
      for (const high of [false, true]) {
        setInput(line, high);
        block(1);
      }
    }
    await wait(20);
    assert.deepEqual(pulses, ["1: 1", "2: 0", "3: 0", "4: 1"]);
  });

  test("an output starts at the level asked for, and follows writes", ({ port, levelOf }) => {
    const line = port.openOutput(output(17, { offDuty: 1 }), 1, NEVER);
    const first = levelOf(17);
    line.write(0, NEVER);
    assert.deepEqual([first, levelOf(17)], [1, 0]);
  });

  test("a deadline is met while JavaScript is blocked", ({ port, now, block, levelOf }) => {
    port.openOutput(output(17), 1, now() + 100 * MS);
    port.openOutput(output(18, { offDuty: 1 }), 1, NEVER).write(0, now() + 100 * MS);
    block(80);
    const during = [levelOf(17), levelOf(18)];
    block(40);
    assert.deepEqual(
      [during, [levelOf(17), levelOf(18)]],
      [
        [1, 0],
        [0, 1],
      ],
    );
  });

  test("a later write lifts the deadline", ({ port, now, block, levelOf }) => {
    port.openOutput(output(17), 1, now() + 50 * MS).write(1, NEVER);
    block(100);
    assert.equal(levelOf(17), 1);
  });

  test("a write whose deadline has passed switches nothing on", ({ port, now, block, levelOf }) => {
    const deadline = now();
    const line = port.openOutput(output(17), 0, NEVER);
    block(5);
    line.write(1, deadline);
    assert.equal(levelOf(17), 0);
  });

  test("software PWM has its duty, and ends at its deadline", async ({ port, now, wait, dutyOver }) => {
    const line = port.openOutput(output(12, { pwm: { source: "software", hertz: 400 } }), 0.25, NEVER);
    const first = await dutyOver(12, 100);
    line.write(0.7, now() + 300 * MS);
    await wait(10);
    const second = await dutyOver(12, 100);
    await wait(300);
    assert.deepEqual(
      [first, second, await dutyOver(12, 100)].map((duty) => Math.round(duty * 100)),
      [25, 70, 0],
    );
  });

  test("all busy lines are refused at once, each with its holder", ({ port, listen }) => {
    listen(input(22));
    port.openOutput(output(17), 0, NEVER);
    assert.throws(
      () => port.verify([input(17), input(23)], [output(22)]),
      ({ problems }) => {
        assert.equal(problems.length, 2);
        assert.match(problems[0], /^button\.b17: GPIO17 is held by .*relay\.r17/);
        assert.match(problems[1], /^relay\.r22: GPIO22 is held by .*button\.b22/);
        return true;
      },
    );
  });

  test("a probe is answered", async ({ port, wait }) => {
    let answers = 0;
    port.probe(() => answers++);
    await wait(20);
    assert.equal(answers, 1);
  });
}
