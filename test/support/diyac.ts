/** Settings in the shape of DIYAC's. */
export function diyacSettings(changes = {}) {
  return JSON.stringify(
    {
      root: "/no/such/DIYAC/",
      allowedTokens: { path: "allowedTokens.json" },
      logging: { file: { level: "INFO", path: "log/logFile" }, display: { level: "INFO", colour: true } },
      pinDef: { pcbVersion: 2.1, readerLed: 7 },
      ...changes,
    },
    undefined,
    2,
  );
}
