// floor.c, with the onoff package. The header's first line has the sysfs number 512.
const { Gpio } = require("/job/peers/node_modules/onoff");

const [button, light] = [new Gpio(512 + 25, "in", "both"), new Gpio(512 + 12, "low")];
let level = 0;
button.watch((_error, value) => {
  if (value !== 0) return;
  level ^= 1;
  light.writeSync(level);
});
process.on("SIGTERM", () => {
  for (const line of [button, light]) line.unexport();
  process.exit();
});
