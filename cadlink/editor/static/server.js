// Ask the server. A failure comes back as `errors`, like any bad input, and the page goes on.
/** @import { Answer, Value } from "./types.d.ts" */

/** @param {string} text */
const failure = (text) => ({ errors: [{ key: "", text }], done: true, isLost: true });
const GONE = failure("cadlink edit does not answer; is it still running in its terminal?");

/** @param {string} route @param {object} request @param {AbortSignal} [signal] */
const post = (route, request, signal) =>
  fetch(`api/${route}`, { method: "POST", body: JSON.stringify(request), signal });

/** @param {string} route @param {object} request @returns {Promise<Value>} */
export async function ask(route, request = {}) {
  try {
    const response = await post(route, request);
    return response.ok ? await response.json() : failure(await response.text());
  } catch {
    return GONE;
  }
}

/**
 * The stages of a slow answer. They end early if it is aborted or overtaken.
 * @param {string} route @param {object} request @param {AbortSignal} [signal] @returns {AsyncGenerator<Answer>}
 */
export async function* stages(route, request, signal) {
  try {
    const response = await post(route, request, signal);
    if (!response.ok || !response.body) return yield failure(await response.text());
    const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
    let rest = "";
    for (let piece = await reader.read(); !piece.done; piece = await reader.read()) {
      const lines = (rest + piece.value).split("\n");
      rest = lines.pop() ?? "";
      for (const line of lines) if (!signal?.aborted) yield JSON.parse(line);
    }
    if (rest && !signal?.aborted) yield JSON.parse(rest);
  } catch {
    if (!signal?.aborted) yield GONE;
  }
}

/** @type {import("./types.d.ts").Start} */
export const start = await ask("start");
