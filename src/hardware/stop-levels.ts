import { messageOf } from "../text/errors.ts";
import { type Fraction, NEVER } from "../values/quantities.ts";
import { HardwareError, type OutputSpec, type Port } from "./port.ts";

export interface LineLevel {
  readonly spec: OutputSpec;
  readonly duty: Fraction;
}

/**
 * Applies levels to many lines. Loads go off before others go on, so that interlocked ones never overlap,
 * and one failing line does not keep the rest from being set.
 */
export function applyOffFirst<Level extends LineLevel>(levels: readonly Level[], apply: (level: Level) => void): void {
  const isOff = ({ spec, duty }: Level): boolean => duty === spec.offDuty;
  const problems: string[] = [];
  const attempt = (level: Level): void => {
    try {
      apply(level);
    } catch (error) {
      problems.push(messageOf(error));
    }
  };
  levels.filter(isOff).forEach(attempt);
  // A load that could not be switched off may be interlocked with one that is to go on.
  if (problems.length === 0) levels.filter((level) => !isOff(level)).forEach(attempt);
  if (problems.length > 0) throw new HardwareError(...problems);
}

/** Sets the levels that a crashed service could not set itself. */
export function restoreStopLevels(port: Port, levels: readonly LineLevel[]): void {
  applyOffFirst(levels, ({ spec, duty }) => port.openOutput(spec, duty, NEVER).close());
}
