// Keep the server's answers in step with the spec: the linkage at once, and the verdict after.
/** @import { Answer, Design, Manner, Tables } from "./types.d.ts" */
import { ask, stages } from "./server.js";
import * as store from "./store.js";

/** All that is known of the spec as it is now. @type {Answer} */
export let answer = {};
/** The last design that was drawn, which may be of an earlier state. @type {Design | null} */
export let design = null;
/** The design to stay with. @type {Tables | null} */
export let near = null;

/** @type {((news: Answer) => void)[]} */
const listeners = [];
let slowWork = new AbortController();
/** The edit that waits for its linkage. Only the newest does. @type {Manner | null} */
let waiting = null;
let isFollowing = false;

/** @param {(news: Answer) => void} listener */
export const onAnswer = (listener) => listeners.push(listener);

/** @param {Answer} news @param {boolean} isCurrent if not, it is drawn but stays stale */
function take(news, isCurrent = true) {
  if (news.design || (news.design === null && news.verdict)) design = news.design;
  near = news.design?.near ?? near;
  if (isCurrent) answer = { ...answer, progress: undefined, ...news };
  for (const listener of listeners) listener(news);
}

/** @param {boolean} dragged */
async function getVerdict(dragged) {
  const { signal } = slowWork;
  for await (const stage of stages("verdict", { tables: store.tables, near, dragged }, signal)) {
    if (stage.keep) store.set(["near"], stage.keep, { isQuiet: true });
    take(stage);
  }
  // Another tab has taken the worker.
  if (!signal.aborted && !answer.done) {
    setTimeout(() => signal.aborted || getVerdict(dragged), 1000 + 4000 * Math.random());
  }
}

async function follow() {
  isFollowing = true;
  while (waiting) {
    const manner = waiting;
    waiting = null;
    /** @type {Answer} */
    const news = await ask("follow", { tables: store.tables, near });
    take(news, !waiting);
    if (waiting || manner.isUnfinished || news.errors) continue;
    const followed = !news.design?.faults.length && news.design?.near;
    if (manner.isMove && store.tables.near && followed) store.set(["near"], followed, { isQuiet: true });
    getVerdict(Boolean(manner.isMove && followed));
  }
  isFollowing = false;
}

/** @param {Manner} manner */
export function askAgain(manner = {}) {
  if (manner.isQuiet) return;
  slowWork.abort();
  slowWork = new AbortController();
  [answer, waiting] = [{}, manner];
  if (!manner.isMove) near = store.isTable(store.tables.near) ? store.tables.near : null;
  take({});
  if (!isFollowing) follow();
}

/** The solids of the present verdict, for the 3D view. */
export async function getSolids() {
  take({ done: false });
  for await (const stage of stages("solids", {}, slowWork.signal)) take(stage);
}
