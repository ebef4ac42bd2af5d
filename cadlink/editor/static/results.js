// The verdict and the Result tab.
/** @import { Answer, Parts, Tables } from "./types.d.ts" */
import { answer, design } from "./answers.js";
import { byId, fill, html, picture, sentence } from "./dom.js";
import { showField } from "./forms.js";
import { unchosen } from "./edits.js";
import { taskKind } from "./items.js";
import { showFrame, stopAt } from "./motion.js";
import { edit, set, tables, valueAt } from "./store.js";
import { useTool } from "./tools.js";

/** Whether the spec began as an empty page. */
let isFresh = false;

/** @param {string} text @param {() => void} click */
const link = (text, click) => html("a", { click, role: "button", tabindex: 0 }, text);

/** @param {Node | string} item */
const listItem = (item) => html("li", {}, typeof item === "string" ? sentence(item) : item);

/** @param {string} title @param {string[]} lines */
const folded = (title, lines) =>
  lines.length > 0 &&
  html("details", {}, html("summary", {}, `${title} (${lines.length})`), html("ul", {}, ...lines.map(listItem)));

const lacksTargets = () => (tables.task?.poses?.length ?? 2) < 2 || (tables.task?.points?.length ?? 3) < 3;

/** For a spec that began as an empty page, until each is done. */
function steps() {
  const has = (/** @type {string[]} */ ...ways) => ways.some((way) => valueAt(way.split(".")) !== undefined);
  const isPath = taskKind() === "path";
  /** @type {[boolean, string, string, () => void][]} */
  const all = [
    [has("body.outline"), "Draw the body", " that moves, as it lies at first.", () => useTool("Body")],
    [has("pivots", "mounts.frame"), "Mark where the fixed pivots may be", ".", () => useTool("Ground pivots")],
    [
      has("mounts.body", "pivots.body"),
      "Mark the body's face",
      " that takes the brackets.",
      () => useTool("Mount face"),
    ],
    [!lacksTargets(), "Add a pose", " for each place it must reach. Two or three are best.", () => useTool("Pose")],
    [has("body.mass"), "Give the body's mass", ", and draw any obstacles.", () => showField("body.mass")],
  ];
  if (isPath && lacksTargets()) return [html("p", {}, link("Add three points or more", () => useTool("Point")), ".")];
  if (taskKind() !== "motion" || !isFresh || all.every(([isDone]) => isDone)) return [];
  const lines = all.map(([isDone, text, rest, act]) =>
    html("li", { class: isDone && "done" }, isDone ? text : link(text, act), rest)
  );
  const other = lacksTargets() &&
    html(
      "p",
      { class: "aside" },
      "For a path, or a linkage that you have: ",
      link("change the kind of task", () => showField("task.kind")),
      ".",
    );
  return [html("ol", {}, ...lines), other];
}

function headline() {
  const failed = answer.parts?.failed.length;
  if (lacksTargets()) return ["empty", "Say what is to move"];
  if (answer.isLost) return ["error", "No answer"];
  if (answer.errors) return ["error", "The spec needs a mend"];
  const words = {
    passed: `Passes all ${answer.parts?.groups.reduce((sum, group) => sum + group.count, 0)} checks`,
    failed: `Fails ${failed} ${failed === 1 ? "check" : "checks"}`,
    "not made": "It moves, but cannot be made",
    "no design": "No design meets the spec",
  };
  return answer.verdict ? [answer.verdict, words[answer.verdict]] : ["working", "Not checked yet"];
}

/** @param {Parts} parts */
function* ofParts({ groups, failed, facts }) {
  const boxes = groups.map(({ title, count, failed }) =>
    html(
      "div",
      { class: failed ? "bad" : count ? "" : "none" },
      `${sentence(title)}: ${failed ? "no" : count ? "yes" : "not asked"}`,
    )
  );
  yield html("div", { class: "groups" }, ...boxes);
  yield* failed.slice(0, 6).map(({ text, advice }) =>
    html("p", { class: "fault" }, sentence(text), html("br"), html("small", {}, advice))
  );
  yield folded("More that failed", failed.slice(6).map(({ text }) => text));
  yield html("ul", {}, ...facts.map(listItem));
}

/** @param {Parts["charts"][number]} chart */
function plot({ svg, box: [left, bottom, width, height] }) {
  const cursor = html("i", { class: "cursor", "data-from": left, "data-across": width });
  Object.assign(cursor.style, { bottom: `${100 * bottom}%`, height: `${100 * height}%` });
  return html("div", { class: "chart" }, picture(svg), cursor);
}

/** @param {Tables | null} near @param {number} number */
function pick(near, number) {
  const canBeKept = near && ["motion", "path", "function"].includes(taskKind());
  edit({ ...unchosen(), ...(canBeKept ? { near } : { design: number }) });
}

/** @param {NonNullable<Answer["candidates"]>} candidates */
function* ofCandidates(candidates) {
  if (tables.near || tables.design) {
    yield html(
      "p",
      { class: "mend" },
      "The spec keeps one design.",
      html("button", { click: () => edit(unchosen()) }, "Take the best"),
    );
  }
  if (candidates.length < 2) return;
  const buttons = candidates.map(({ picture: drawn, title, text, is_shown, near }, k) =>
    html(
      "button",
      { "aria-current": `${is_shown}`, "aria-label": `Design ${k + 1}`, click: () => pick(near, k + 1) },
      picture(drawn),
      title,
      html("br"),
      html("small", {}, text),
    )
  );
  yield html("h2", {}, "Designs, with their transmission angles");
  yield html("div", { class: "candidates" }, ...buttons);
}

function* result() {
  const { parts, clashes = [], reasons = [], mends = [] } = answer;
  for (const reason of reasons) {
    const clash = clashes.find(({ text }) => reason.includes(text));
    yield html(
      "p",
      { class: "fault" },
      sentence(reason),
      ". ",
      clash && html("button", { class: "small", click: () => stopAt(clash.frame) }, "Show"),
    );
  }
  if (parts) yield* ofParts(parts);
  if (mends.length) yield html("h2", {}, "What would mend it");
  for (const { text, key, value } of mends) {
    yield html(
      "p",
      { class: "mend" },
      sentence(text),
      html("button", { click: () => set(key.split("."), value) }, "Apply"),
    );
  }
  yield* ofCandidates(answer.candidates ?? []);
  yield folded("Notes", [...new Set([...(answer.warnings ?? []), ...(answer.notes ?? [])])]);
  yield folded("Not checked", parts?.not_checked ?? []);
  yield* (parts?.charts ?? []).map(plot);
}

/** @param {Answer} news */
export function drawResults(news) {
  isFresh ||= lacksTargets();
  const [state, words] = headline();
  const detail = answer.progress ? `${answer.progress} …` : answer.design ? sentence(answer.design.mechanism) : "";
  fill(byId("verdict"), words, html("small", {}, detail)).dataset.state = state;
  byId("verdict").dataset.done = `${Boolean(answer.done)}`;
  fill(byId("steps"), ...steps());
  const errors = lacksTargets() ? [] : answer.errors ?? [];
  fill(
    byId("errors"),
    ...errors.map(({ key, text }) =>
      html("p", { class: "fault" }, key && link(key, () => showField(key)), key && ": ", text)
    ),
  );

  const figures = (design?.figures ?? []).map(({ name, text, ok }) =>
    html("span", { class: !ok && "bad" }, `${name} `, html("b", {}, text))
  );
  const [fault] = design?.faults ?? [];
  fill(byId("figures"), fault && html("span", { class: "bad" }, sentence(fault)), ...figures).classList.toggle(
    "stale",
    !answer.design,
  );

  byId("result").classList.toggle("stale", !answer.verdict);
  if (answer.errors && !answer.verdict) fill(byId("result"));
  if (news.verdict || news.candidates || news.mends) {
    fill(byId("result"), ...result());
    showFrame();
  }
}
