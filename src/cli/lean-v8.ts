import { setFlagsFromString } from "node:v8";

// For the service, the optimising compiler costs 5 MiB to save microseconds, and a growing young generation up to
// 30 MiB more. This module is imported first, since loading the others would already bring both about.
if (process.argv[2] === "run") {
  setFlagsFromString("--no-opt");
  setFlagsFromString("--semi-space-growth-factor=1");
}
