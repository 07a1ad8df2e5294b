import { join } from "node:path";
import { afterAll, beforeAll, expect, it } from "vitest";
import { launchChromium, visit } from "../support/browser.ts";
import { homewire } from "../support/command.ts";
import { eventually, PASSWORD, runPanel, setPassword, TOKEN_FILE } from "../support/web.ts";

const thing = (id) => `[data-id="${id}"]`;
let browser = { close() {} };

beforeAll(async () => {
  browser = await launchChromium();
}, 60_000);
afterAll(() => browser.close());

async function arrive(options, look) {
  const panel = await runPanel(options);
  const visitor = await visit(browser, panel.link, look);
  await visitor.sees("h1", "Bench");
  return { ...panel, ...visitor };
}

it.for([
  ["phone", "light"],
  ["phone", "dark"],
  ["desktop", "light"],
  ["desktop", "dark"],
])("walks every page on a %s, in %s colours", async ([size, colorScheme]) => {
  const { page, button, sees, go, inspect, folder } = await arrive({ isStoring: false }, { size, colorScheme });
  expect(page.url()).toMatch(/\/#bench$/);
  await button("Press Hall button")[size === "phone" ? "tap" : "click"]();
  await sees(`.room${thing("light.hall")}`, "On");
  await page.getByLabel("Exact value of Lounge sensor").fill("17.5");
  await page.keyboard.press("Enter");
  await sees(`.room${thing("relay.heater")}`, "On");
  await page.getByRole("switch", { name: "Front contact open" }).click();
  await sees(`.room${thing("door.front")}`, "Forced");
  await inspect("bench-forced");
  await page.getByRole("switch", { name: "Front contact open" }).click();
  await button("stranger card").click();
  await sees(".screen", "unknown card");
  await button("owner card").click();
  await eventually(() => page.locator(".tips .done").count()).toBe(4);
  await inspect("bench");

  await go("House");
  await page.getByRole("slider", { name: "Hall light level" }).fill("40");
  await sees(thing("light.hall"), "On · 40%");
  await sees(thing("sensor.lounge"), "17.5 to 20 °C");
  await inspect("house");
  await page.locator(`${thing("light.hall")} .opener`).click();
  await sees("dialog", "because the panel sent set");
  await inspect("details");
  await button("Close", page.locator("dialog")).click();
  await button("Keypad").click();
  await inspect("keypad");
  for (const key of [..."048261", "Submit"]) await button(key).click();
  await sees(thing("alarm.home"), "Arming");
  await button("Disarm").click();
  await sees(thing("alarm.home"), "Disarmed");

  await go("Timeline");
  await button("10 min").click();
  await page.getByRole("slider", { name: "Changes of relay.heater" }).click();
  await page.keyboard.press("End");
  await sees(".why", /relay.heater: On.*thermostat.lounge/);
  await inspect("timeline");
  const [download] = await Promise.all([page.waitForEvent("download"), button("Download as scenario").click()]);
  await download.saveAs(join(folder, "r.scenario"));
  const replay = homewire(["simulate", "c.ini", "r.scenario"], folder);
  expect(replay).toMatchObject({ status: 0, stdout: expect.stringContaining("door.front forced") });

  await go("Wiring");
  await sees('[data-pin="GPIO26"]', /37.*high.*relay.heater/);
  await inspect("wiring");

  await go("Door");
  await sees(".audit", "the panel");
  await inspect("door");
  await button("Add a code").click();
  await page.getByText("Dates, uses and doors").click();
  await inspect("token-form");
});

it("enrols a card, sets its hours and revokes it", async () => {
  const { page, button, sees, go, read, inspect } = await arrive({}, { size: "phone" });
  await go("Door");
  await button("Enrol a card").click();
  await page.getByLabel("Whose it is").fill("guest");
  await button("Wait for the card").click();
  await inspect("enrol");
  await button("Show a simulated card").click();
  await sees(".tokens li", /guest.*any time/);

  await button("Set the hours of the card of guest").click();
  await page.getByRole("textbox", { name: "Hours" }).fill("whenever");
  await button("Save").click();
  await sees("dialog [role=alert]", "whenever");
  await button("Office hours").click();
  await button("Save").click();
  await sees(".tokens li", /guest.*Mon-Fri 08:00-18:00/);
  expect(read(TOKEN_FILE)).toMatch(/"guest".*"hours": "Mon-Fri 08:00-18:00"/);

  await button("Revoke the card of guest").click();
  await button("Revoke").click();
  await sees(".audit li", /guest.*the panel revoked a card/);
  expect(read(TOKEN_FILE)).not.toContain("guest");
});

it("is worked by keyboard alone, from the login to a held button and an unlocked door", async () => {
  const { url, folder } = await runPanel();
  setPassword(folder);
  const { page, sees, inspect } = await visit(browser, url);
  const { keyboard } = page;
  async function tabTo(name) {
    const focused = () => page.evaluate("document.activeElement.ariaLabel ?? document.activeElement.textContent");
    for (let presses = 0; (await focused()) !== name; presses++) {
      expect(presses, `Tab never reaches ${name}`).toBeLessThan(200);
      await keyboard.press("Tab");
    }
  }
  async function choose(name) {
    await tabTo(name);
    await keyboard.press("Enter");
  }
  await page.locator("input:focus").waitFor();
  await keyboard.type("not the password\n");
  await sees("[role=alert]", "That is not the password");
  await inspect("login");
  await keyboard.press("ControlOrMeta+a");
  await keyboard.type(`${PASSWORD}\n`);
  await sees("h1", "House");
  expect(await page.evaluate("document.cookie")).toBe("");

  await choose("Unlock");
  await sees("dialog", "Unlock Front door?");
  await keyboard.press("Escape");
  await sees(thing("door.front"), "Locked");
  await choose("Hold open");
  await sees("dialog", "Hold open");
  await choose("Hold open");
  await sees(`${thing("door.front")} .status`, /^Unlocked/);

  await choose("Bench");
  await sees("h1", "Bench");
  await tabTo("Press Exit button");
  await keyboard.down("Space");
  await sees(`.room${thing("alarm.home")}`, "Arming");
  await keyboard.up("Space");
  await sees(thing("button.exit"), "Released");
  await choose("Log out");
  await page.getByLabel("Password").waitFor();
});

it("says when the service has fallen silent, turns the controls off, and recovers", async () => {
  const { page, service, sees, go, button, inspect } = await arrive({}, { size: "phone" });
  await go("House");
  service.child.kill("SIGSTOP");
  await sees("[role=alert]", "Connection lost");
  expect(await button("Unlock").isDisabled()).toBe(true);
  await inspect("lost");
  service.type("do light.porch pulse 1h");
  service.child.kill("SIGCONT");
  await page.locator(".offline").waitFor({ state: "detached" });
  await sees(`${thing("light.porch")} .status`, /^On/);
  expect(await button("Unlock").isDisabled()).toBe(false);
});

it("keeps names as text, and follows a reload", async () => {
  const markup = "<img src=x onerror=alert(1)>";
  const files = { [TOKEN_FILE]: JSON.stringify([{ user: markup, type: "card", token: "0A0B0C0D" }]) };
  const { page, button, sees, go, reload } = await arrive({ files });
  await button(`${markup} card`).click();
  await sees(".screen", `Welcome, ${markup}`);
  await go("Door");
  for (const list of [".tokens", ".audit"]) await sees(list, markup);
  await go("House");
  expect(reload(`[sensor.odd]\nsource = w1:28-000000000002\nunit = <img>`).status).toBe(0);
  await sees(thing("sensor.odd"), "20 <img>");
  expect(await page.locator("main img").count()).toBe(0);
});

it("prints the wiring on one sheet, with the warnings of check", async () => {
  const { page, sees, go, reload, inspect } = await arrive({}, { colorScheme: "dark" });
  await go("Wiring");
  reload("[relay.pump]\npin = 8");
  await sees(".findings", /relay.pump.*GPIO8|GPIO8.*relay.pump/);
  await inspect("wiring-warning");
  for (const format of ["A4", "Letter"]) {
    const path = process.env.SCREENSHOTS && join(process.env.SCREENSHOTS, `wiring-${format}.pdf`);
    expect((await page.pdf({ format, path })).toString("latin1").match(/\/Type \/Page\b/g)).toHaveLength(1);
  }
});

const WORKSHOP = `
[service]\nname = workshop
[mqtt]\nurl = mqtt://127.0.0.1:1
[access]\ntokens = ${TOKEN_FILE}
[chip.dac]\ndevice = 1-0060
[rgb_light.desk]\nred = 17\ngreen = 27\nblue = 22
[encoder.desk]\na = 5\nb = 6
[dimmer.desk]\nencoder = desk\nlight = desk
[servo.vent]\npin = 12
[fan.vent]\npin = 13
[analog.valve]\npin = dac:0
[display.hall]\nline1 = Desk {rgb_light.desk}\nline2 = Air {remote.air}
[keypad.shop]\nrows = 16, 19, 20, 21\ncolumns = 23, 24, 25, 26
[strike.shop]\npin = 10
[door.shop]\nreader = shop\nstrike = shop
[remote.air]\ntopic = air\nas = sensor
[remote.gate]\nnode = yard\nid = door.gate
[remote.bell]\nnode = yard\nid = button.bell
[when.bell]\nevent = remote.bell click\ndo = servo.vent set 50%
`;

it.for(["phone", "desktop"])(
  "has controls for knobs, keypads, colours, displays and remotes, on a %s",
  async (size) => {
    const { page, button, sees, go, inspect } = await arrive({ house: WORKSHOP }, { size });
    for (const _ of ["once", "twice"]) await button("Turn Desk knob up").click();
    await sees(`.room${thing("rgb_light.desk")}`, "On · 10%");
    await button("Click", page.locator(thing("remote.bell"))).click();
    await sees(`.room${thing("servo.vent")}`, "50%");
    await button("Locked", page.locator(thing("remote.gate"))).click();
    await page.getByLabel("Exact value of Air").fill("12.5");
    await page.keyboard.press("Enter");
    await sees(".lcd", "Air 12.5");
    for (const key of "048261#") await button(key).click();
    await sees(".screen", "Welcome, owner");

    await go("House");
    await page.getByLabel("Desk light colour").fill("#0000ff");
    await page.getByRole("slider", { name: "Desk light level" }).fill("100");
    await page.getByRole("slider", { name: "Valve voltage level" }).fill("50");
    await sees(thing("analog.valve"), "1.65 V");
    await sees(thing("remote.gate"), "Locked");
    await sees(".page-head", "1 unavailable");
    await inspect("workshop-house");
    await go("Wiring");
    await sees('[data-pin="GPIO22"]', /high.*rgb_light.desk blue/);
    await sees('[data-pin="GPIO17"]', /low.*rgb_light.desk red/);
    await sees('[data-pin="GPIO19"]', "keypad.shop rows 2");
    await sees('[data-pin="dac:0"]', "analog.valve");
    await inspect("workshop-wiring");
    await go("Bench");
    await inspect("workshop-bench");
  },
);
