import { usesTls } from "../engine/login-options.ts";
import type { CallResult } from "../outputs/webhook/machine.ts";
import type { WebhookOptions } from "../outputs/webhook/options.ts";
import { formatDuration, MILLISECOND } from "../values/quantities.ts";
import { readSecrets } from "./login.ts";
import { explainNetworkError } from "./network-errors.ts";

const PASSING_REFUSALS = [408, 425, 429];

const base64 = (text: string): string => Buffer.from(text).toString("base64");

/** Anything but plain ASCII goes as an encoded word of RFC 2047, so that no text can end the header. */
function asHeader(text: string): string {
  return /^[ -~]*$/.test(text) ? text : `=?UTF-8?B?${base64(text)}?=`;
}

function headersOf({ format, title, username }: WebhookOptions, password: string | undefined): Record<string, string> {
  const authorization = username
    ? `Basic ${base64(`${username}:${password ?? ""}`)}`
    : password && `Bearer ${password}`;
  return {
    "User-Agent": "homewire",
    "Content-Type": format === "json" ? "application/json" : "text/plain; charset=utf-8",
    ...(title && format === "text" && { Title: asHeader(title) }),
    ...(authorization && { Authorization: authorization }),
  };
}

function judge(status: number, host: string): CallResult {
  if (status >= 200 && status < 300) return {};
  const problem = `got status ${status} from ${host}`;
  if (status >= 500 || PASSING_REFUSALS.includes(status)) return { problem };
  const fix = status < 400 ? "Put the address that it redirects to in url" : "Check the url and the password";
  return { problem: `${problem}. ${fix}`, isFinal: true };
}

export async function loadTransport(url: string): Promise<Pick<typeof import("node:https"), "request">> {
  return usesTls(url) ? import("node:https") : import("node:http");
}

/** One try. It never rejects, follows no redirect, and reads no body. `folder` is the config's. */
export async function callWebhook(options: WebhookOptions, message: string, folder: string): Promise<CallResult> {
  const { url, method, format, title, timeout } = options;
  const { host } = new URL(url);
  const signal = AbortSignal.timeout(Math.ceil(timeout / MILLISECOND));
  try {
    const [{ request }, { password, ca }] = await Promise.all([loadTransport(url), readSecrets(options, folder)]);
    return await new Promise((resolve, reject) => {
      const call = request(
        url,
        { method, headers: headersOf(options, password), ca, signal, agent: false },
        (response) => {
          resolve(judge(response.statusCode ?? 0, host));
          response.destroy();
        },
      );
      call.on("error", reject).on("close", () => reject(new Error("it hung up")));
      call.end(method === "get" ? undefined : format === "json" ? JSON.stringify({ title, message }) : message);
    });
  } catch (error) {
    if (signal.aborted) return { problem: `had no answer from ${host} within ${formatDuration(timeout)}` };
    return { problem: `cannot call ${host}: ${explainNetworkError(error)}` };
  }
}
