// The file: save it, notice when it or the files that it names change, and build from it.
/** @import { Fault, FileState, Tables } from "./types.d.ts" */
import { askAgain } from "./answers.js";
import { banner, dropNotice, notice } from "./banner.js";
import { byId, halfTypedField, html } from "./dom.js";
import { underlays } from "./items.js";
import { ask, stages } from "./server.js";
import * as store from "./store.js";

const POLL_TIME = 1000; // milliseconds
/** As it was last read or saved. */
let known = { stamp: "", tables: /** @type {Tables} */ ({}) };
/** How often a file that the spec names has changed. */
let fileChanges = 0;
/** What the banner tells of, so that it is told once. */
let told = "";
let activity = "";
/** Reading and saving take turns. @type {Promise<unknown>} */
let turn = Promise.resolve();
let namedFiles = "";
/** @type {() => void} */
let redraw = () => {};

const isUnsaved = () => Boolean(halfTypedField()) || !store.areEqual(store.tables, known.tables);

/** @template T @param {() => Promise<T>} work */
function inTurn(work) {
  const result = turn.then(work);
  turn = result;
  return result;
}

export function showState() {
  byId("file-state").textContent = activity || (isUnsaved() ? "not saved" : known.stamp === "none" ? "new" : "saved");
  byId("undo").disabled = !store.history.past.length;
  byId("redo").disabled = !store.history.future.length;
  document.title = `${isUnsaved() ? "• " : ""}${byId("file-name").textContent} – cadlink`;
}

/** @param {Fault[]} errors */
const inWords = (errors) => errors.map(({ key, text }) => (key ? `${key}: ${text}` : text)).join("\n");

/** It can be undone, like any edit. @param {FileState} file */
function takeFile({ stamp, tables }) {
  known = { stamp, tables: tables ?? known.tables };
  told = "";
  banner();
  store.edit(known.tables);
  showState();
}

/** @param {FileState} file */
function offerChoice(file) {
  told = file.stamp;
  const mine = html("button", { click: () => save(file.stamp) }, "Save mine over it");
  if (file.fault) return banner(file.fault, mine);
  const theirs = html("button", { click: () => takeFile(file) }, "Take the file's");
  banner(
    "The file has changed on disk, and you have changes that are not saved. Taking the file's can be undone.",
    theirs,
    mine,
  );
}

async function lookAtDisk() {
  /** @type {FileState} */
  const file = await ask("file", { stamp: known.stamp });
  if (file.errors) {
    if (told !== "gone") banner(inWords(file.errors), downloadButton());
    told = "gone";
  } else if (file.stamp === known.stamp) {
    if (told === "gone") askAgain();
    if (told) banner(told = "");
  } else if (!file.fault && (!isUnsaved() || store.areEqual(file.tables, store.tables))) takeFile(file);
  else if (told !== file.stamp) offerChoice(file);
  if (!file.errors && file.files !== fileChanges) {
    [fileChanges, namedFiles] = [file.files, ""];
    dropNotice();
    askAgain();
    await loadUnderlays();
  }
}

/** For when the server is gone: the values, at least. */
function offerDownload() {
  const href = URL.createObjectURL(new Blob([JSON.stringify(store.tables, null, 1)]));
  html("a", { href, download: "unsaved-spec.json" }).click();
}

const downloadButton = () => html("button", { click: offerDownload }, "Download my changes");

/** Gives whether it is saved. @param {string} [stamp] of a changed file that is to be replaced */
export const save = (stamp) =>
  inTurn(async () => {
    const { tables } = store;
    /** @type {FileState} */
    const file = await ask("save", { tables, stamp: stamp ?? known.stamp });
    if (file.errors) banner(`Not saved. ${inWords(file.errors)}`, file.isLost === true && downloadButton());
    else if (file.conflict) offerChoice(file);
    else {
      known = { stamp: file.stamp, tables };
      banner(told = "");
    }
    showState();
    return !file.errors && !file.conflict;
  });

export async function loadUnderlays() {
  // Only a text in the spec can name a file, or change how one is read.
  const texts = JSON.stringify(
    store.tables,
    (key, value) => (typeof value === "number" || key === "near" ? undefined : value),
  );
  if (texts === namedFiles) return;
  namedFiles = texts;
  const found = await ask("underlays", { tables: store.tables });
  if (texts !== namedFiles) return;
  underlays.clear();
  for (const { way, rows } of found.underlays ?? []) underlays.set(store.keyOf(way), rows);
  redraw();
}

/** The review's tab is opened at the click, since a browser allows it only then. */
async function build() {
  const tab = open("", "_blank");
  /** @param {string} text */
  const report = (text) => {
    activity = text;
    if (tab && !tab.closed && text) tab.document.title = tab.document.body.textContent = text;
    byId("build").disabled = Boolean(text);
    showState();
  };
  report("Building …");
  let folder = "";
  const isSaved = await save();
  const built = { tables: known.tables, fileChanges };
  for await (const stage of isSaved ? stages("build", { stamp: known.stamp }) : []) {
    if (stage.progress) report(`Building: ${stage.progress} …`);
    if (stage.errors) banner(`Not built. ${inWords(stage.errors)}`);
    if (!stage.folder) continue;
    folder = stage.folder;
    const verdict = stage.passed ? "It passes every check." : "NOT FOR MANUFACTURE: a check failed.";
    const isCurrent = store.areEqual(built.tables, store.tables) && built.fileChanges === fileChanges;
    notice(
      `The package is in ${folder}. ${isCurrent ? verdict : "It lacks your last changes."}`,
      html("a", { href: "package/review.html", target: "_blank" }, "Open its review"),
    );
  }
  report("");
  if (!folder) tab?.close();
  else if (tab && !tab.closed) {
    tab.opener = null;
    tab.location.replace(new URL("package/review.html", location.href));
  }
}

/** @param {FileState} file @param {() => void} draw after the underlays have changed */
export async function openFile(file, draw) {
  [known, fileChanges] = [{ stamp: file.stamp, tables: file.tables ?? {} }, file.files];
  redraw = draw;
  byId("file-name").textContent = file.path.split(/[\\/]/).slice(-2).join("/");
  byId("file-name").title = file.path;
  byId("save").addEventListener("click", () => save());
  byId("build").addEventListener("click", build);
  addEventListener("input", showState);
  addEventListener("focusout", () => setTimeout(showState));
  addEventListener("beforeunload", (event) => (isUnsaved() || activity) && event.preventDefault());
  store.begin(known.tables);
  if (file.fault) offerChoice(file);
  const poll = () => setTimeout(() => inTurn(lookAtDisk).then(poll), POLL_TIME);
  poll();
  await loadUnderlays();
}
