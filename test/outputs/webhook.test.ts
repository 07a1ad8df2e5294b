import { once } from "node:events";
import { createServer } from "node:http";
import { describe, expect, it, onTestFinished } from "vitest";
import { createRunner, userCommand } from "../../src/engine/runner.ts";
import { SimulatedPort } from "../../src/hardware/simulated.ts";
import { MOST_WAITING, webhookOracle } from "../../src/outputs/webhook/machine.ts";
import { callWebhook } from "../../src/service/webhook-call.ts";
import { VirtualClock } from "../../src/simulate/virtual-clock.ts";
import { converse } from "../support/command.ts";
import { configOf, diagnose, play } from "../support/house.ts";
import { HOMEWIRE, scratchFolder } from "../support/project.ts";

const HOOK = "[webhook.phone]\nurl = http://127.0.0.1/secret-topic\n";

/** `judge` gives each call's result. Calls are "MS MESSAGE". */
function calling(judge, messages, more = "") {
  const [clock, calls] = [new VirtualClock(), []];
  const answer = ({ message }, reply) => reply(judge(calls.push(`${clock.now() / 1000} ${message}`)));
  const [{ house }, port] = [configOf(HOOK + more), new SimulatedPort(() => clock.now())];
  const runner = createRunner({
    house,
    clock,
    port,
    memories: new Map(),
    oracles: [{ oracle: webhookOracle, answer }],
    observe() {},
  });
  runner.start();
  for (const message of messages) runner.give("webhook.phone", userCommand({ name: "send", message }));
  clock.advanceTo(86_400e6);
  return { calls, state: runner.statusOf("webhook.phone").state };
}

async function serve(respond) {
  const requests = [];
  const server = createServer(async (request, response) => {
    const body = Buffer.concat(await request.toArray()).toString();
    requests.push({ method: request.method, url: request.url, ...request.headers, body });
    respond(response, requests.length);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => server.close().closeAllConnections());
  return { requests, server, host: `127.0.0.1:${server.address().port}` };
}

describe("in virtual time", () => {
  it("says what tripped the alarm", () => {
    const { states } = play(
      `${HOOK}[contact.w]\npin = 5\n[alarm.a]\nalways = w\n[when.w]\nevent = alarm.a triggered\ndo = phone send Alarm {Alarm.a} {x.y}`,
      "1s set w open",
    );
    expect(states("webhook.phone").at(-1)).toBe("1050 sent, Alarm triggered, tripped by contact.w {x.y}");
  });

  it("retries a bounded number of times, ever later, and then goes on to the next message", () => {
    expect(calling((count) => (count <= 7 ? { problem: "no" } : {}), ["a", "b"], "retries = 6")).toEqual({
      calls: ["0 a", "2000 a", "10000 a", "42000 a", "170000 a", "682000 a", "1282000 a", "1283000 b"],
      state: "sent",
    });
  });

  it("does not repeat a call that is refused for good", () => {
    expect(calling(() => ({ problem: "no", isFinal: true }), ["a"])).toEqual({ calls: ["0 a"], state: "failed" });
  });

  it("keeps the newest of a flood, and sends one a second", () => {
    const { calls } = calling(
      () => ({}),
      Array.from({ length: 1000 }, (_, index) => `m${index}`),
    );
    expect([calls.length, calls.at(-1)]).toEqual([MOST_WAITING + 1, "20000 m999"]);
  });

  it("has its faults found by check, which repeats no url", () => {
    expect(diagnose(`${HOOK}message = {light.none}`)).toEqual([
      expect.stringContaining('c:3: error: webhook.phone: "{light.none}" names nothing'),
    ]);
    expect(diagnose("[webhook.a]\nurl = ntfy.sh/secret").join()).toMatch(
      /^c:2: error: webhook.a: url: expected a URL(?!.*secret)/,
    );
  });
});

describe("a call", () => {
  const call = (host, more = "", folder = ".") =>
    callWebhook(
      configOf(`[webhook.a]\nurl = http://${host}/secret-topic\n${more}`).house.things[0].options,
      'Tür "auf"',
      folder,
    );

  it("carries the message, the title as text and the token", async () => {
    const { host, requests } = await serve((response) => response.end());
    const folder = scratchFolder({ token: Buffer.from("\ufefftk_1\r\n", "utf16le") });
    expect(await call(host, 'title = "a\\r\\nX-Evil: 1"\npassword_file = token', folder)).toEqual({});
    await call(host, "format = json\nmethod = put\ntitle = t\nusername = me\npassword_file = token", folder);
    expect(requests).toMatchObject([
      {
        method: "POST",
        url: "/secret-topic",
        body: 'Tür "auf"',
        authorization: "Bearer tk_1",
        title: "=?UTF-8?B?YQ0KWC1FdmlsOiAx?=",
      },
      { method: "PUT", body: '{"title":"t","message":"Tür \\"auf\\""}', authorization: "Basic bWU6dGtfMQ==" },
    ]);
  });

  it.for([
    [503, undefined],
    [429, undefined],
    [403, true],
    [302, true],
  ])("that gets status %i is final: %s", async ([status, isFinal]) => {
    const { host, requests } = await serve((response) => response.writeHead(status, { location: "/other" }).end());
    expect(await call(host)).toEqual({
      problem: expect.stringContaining(`got status ${status} from ${host}`),
      isFinal,
    });
    expect(requests).toHaveLength(1);
  });

  it("ends at its time-out, and says why it cannot be made", async () => {
    const { host, server } = await serve(() => undefined);
    expect(await call(host, "timeout = 200ms")).toEqual({ problem: `had no answer from ${host} within 200ms` });
    expect((await call(host, "password_file = none", "/nowhere")).problem).toMatch(
      "password_file /nowhere/none: there is no such file",
    );
    server.close();
    expect((await call(host)).problem).toBe(
      `cannot call ${host}: nothing listens there. Check the url, and that the server runs`,
    );
  });
});

it("in the service, holds up no rule while the server hangs, and logs no url", async () => {
  const { host, requests } = await serve((response, count) => count > 1 && response.end());
  const config = `[webhook.phone]\nurl = http://${host}/secret-topic\ntimeout = 2s\n[button.b]\npin = 5\n[light.l]\npin = 12
    [when.w]\nevent = b press\ndo = phone send hello, l on`;
  const service = converse(HOMEWIRE, ["run", "c.ini", "--simulated"], scratchFolder({ "c.ini": config }));
  await service.sees("runs 4 things");
  service.type("click b");
  await service.sees(/light.l on[\s\S]*had no answer from[\s\S]*webhook.phone sent, hello/);
  expect([requests.map(({ body }) => body), service.output.includes("secret-topic")]).toEqual([
    ["hello", "hello"],
    false,
  ]);
});
