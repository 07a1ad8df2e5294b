import { defineOracle } from "./oracle.ts";

/** Asked with a thing's own id: whether each of its inputs is active, once its outputs have had their effect. */
export const samplingOracle = defineOracle<string, readonly boolean[]>("samples");
