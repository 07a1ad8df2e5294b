import type { Answerer, Oracle } from "../engine/oracle.ts";
import { type SensorAnswer, type SensorQuestion, type Source, sensorOracle } from "../inputs/sensor/source.ts";

/** Answers for all sensors: with the value that has been set for one, or else from `read`. */
export class Sensors implements Answerer<SensorQuestion, SensorAnswer> {
  readonly oracle: Oracle<SensorQuestion, SensorAnswer> = sensorOracle;
  /** How many reads are under way, each of which may be stuck on a thread. */
  reading = 0;
  private readonly read: (source: Source) => SensorAnswer | Promise<SensorAnswer>;
  private readonly simulated = new Map<string, SensorAnswer>();

  constructor(read: Sensors["read"] = () => ({ problem: "nothing has set its value" })) {
    this.read = read;
  }

  /** Undefined makes it fail. */
  set(id: string, value: number | undefined): void {
    this.simulated.set(id, value === undefined ? { problem: "it is set to fail" } : { value, isSimulated: true });
  }

  answer({ id, source }: SensorQuestion, reply: (answer: SensorAnswer) => void): void {
    const answer = this.simulated.get(id) ?? this.read(source);
    if (!(answer instanceof Promise)) {
      reply(answer);
      return;
    }
    this.reading++;
    void answer.then((settled) => {
      this.reading--;
      reply(settled);
    });
  }
}
