import { useEffect, useState } from "preact/hooks";
import { get, problemOf } from "./api.ts";
import { boardNow, connection } from "./live.ts";

/** The board's time, which stands still while nothing is heard from it. */
export function useNow(everyMs: number): number {
  const [, setTicks] = useState(0);
  useEffect(() => {
    const timer = setInterval(() => setTicks((ticks) => ticks + 1), everyMs);
    return () => clearInterval(timer);
  }, [everyMs]);
  const { value } = connection;
  return value.is === "lost" ? boardNow() - (Date.now() - value.since) : boardNow();
}

export interface Fetched<Reply> {
  readonly data?: Reply | undefined;
  readonly problem?: string | undefined;
}

/** Fetches anew when the path or `revision` changes, and keeps the last reply meanwhile. A burst of changes asks once. */
export function useFetched<Reply>(path: string, revision: unknown): Fetched<Reply> {
  const [fetched, setFetched] = useState<Fetched<Reply>>({});
  const hasData = fetched.data !== undefined;
  useEffect(() => {
    let isWanted = true;
    const ask = (): Promise<unknown> =>
      get<Reply>(path).then(
        (data) => isWanted && setFetched({ data }),
        (error: unknown) => isWanted && setFetched(({ data }) => ({ data, problem: problemOf(error) })),
      );
    const timer = setTimeout(ask, hasData ? 120 : 0);
    return () => {
      isWanted = false;
      clearTimeout(timer);
    };
  }, [path, revision]);
  return fetched;
}
