// The server draws every page. This fetches one and puts its [data-live] parts in place, with no reload.

const FOLLOW_MS = 4000;
const served = new Map([...document.querySelectorAll("[data-live]")].map((part) => [part.id, part.outerHTML]));
const offline = document.getElementById("offline");
let queue = Promise.resolve();

/** Calls `handle` with the nearest element that matches, so that it works for parts swapped in later. */
export function on(type, selector, handle, options) {
  const listen = (event) => {
    const element = event.target.closest?.(selector);
    if (element) handle(element, event);
  };
  document.addEventListener(type, listen, options);
}

export const pause = (ms) => new Promise((resume) => setTimeout(resume, ms));

/** In the order asked for, so that an older answer never replaces a newer one. */
export function load(address, request = {}, form = null) {
  queue = queue.then(async () => {
    try {
      const response = await fetch(address, request);
      if (form && response.redirected) return leaveFor(response.url, form);
      const page = new DOMParser().parseFromString(await response.text(), "text/html");
      offline.hidden = response.status !== 403; // started again, with a new link
      swap(page, form, request.body);
    } catch {
      offline.hidden = false;
    }
    form?.removeAttribute("aria-busy");
  });
  return queue;
}

function leaveFor(address, form) {
  form.reset(); // what it held is stored, and is no reason to stay
  location.assign(address);
}

const fieldsIn = (part) => [...part.querySelectorAll("form[data-swap] :is(input, select)[id]:not(#editor *)")];
const isTick = (field) => field.type === "checkbox";

/** Whether it differs from what the server drew. A tick that sends itself is never left waiting. */
function isEdited(field) {
  if (isTick(field)) return field.checked !== field.defaultChecked && !field.matches("[data-submits]");
  if (field.matches("select")) return field.selectedIndex > 0;
  return field.type !== "file" && field.value !== field.defaultValue;
}

/** A question stays under its row until it is answered, or that row has had another entry. */
function keepAsking(question) {
  const row = document.getElementById(`answer-${question.dataset.row}`);
  if (row && !row.hasChildNodes()) row.replaceWith(question);
}

/** Whatever is typed, ticked or unfolded is carried over with the focus, unless it has just been taken. */
function swap(page, form, sent) {
  const wasRefused = page.querySelector(".notice.refused, #desk .asking");
  const wasTaken = (field) => {
    if (!form || field.form !== form || wasRefused) return false;
    return sent.getAll(field.name).includes(field.value) === (!isTick(field) || field.checked);
  };
  const focused = document.activeElement;
  const caret = [focused.selectionStart, focused.selectionEnd];
  for (const part of page.querySelectorAll("[data-live]")) {
    const old = document.getElementById(part.id);
    const isAnswer = form && (part.id === "notice" || old?.contains(form));
    if (!old || (!isAnswer && served.get(part.id) === part.outerHTML)) continue;
    served.set(part.id, part.outerHTML);
    const edited = fieldsIn(old).filter((field) => isEdited(field) && !wasTaken(field));
    const folds = [...old.querySelectorAll("details[id]")];
    const questions = [...old.querySelectorAll(".answer:has(.asking)")].filter((asked) => !asked.contains(form));
    const { scrollTop } = old;
    old.replaceWith(part);
    for (const { id, value, checked } of edited) Object.assign(document.getElementById(id) ?? {}, { value, checked });
    for (const asked of questions) keepAsking(asked);
    for (const { id, open } of folds) Object.assign(document.getElementById(id) ?? {}, { open });
    part.scrollTop = scrollTop;
  }
  const twin = !focused.isConnected && document.getElementById(focused.id);
  if (twin) {
    twin.focus({ preventScroll: true });
    if (typeof caret[0] === "number") twin.setSelectionRange(...caret);
  }
  document.dispatchEvent(new CustomEvent("swapped", { detail: form }));
}

on("submit", "form[data-swap]", (form, event) => {
  event.preventDefault();
  if (form.hasAttribute("aria-busy")) return;
  form.setAttribute("aria-busy", "true");
  const address = event.submitter?.getAttribute("formaction") ?? form.action;
  load(address, { method: "POST", body: new FormData(form, event.submitter) }, form);
});

on("change", "[data-submits]", (tick) => tick.form.requestSubmit());
on("click", "[data-print]", () => print());

function markEdited() {
  for (const field of fieldsIn(document)) field.classList.toggle("edited", isEdited(field));
}

// A figure that was typed and not entered, or a question not answered, would be lost without a word.
addEventListener("beforeunload", (event) => {
  if (fieldsIn(document).some(isEdited) || document.querySelector(".answer .asking")) event.preventDefault();
});

document.addEventListener("input", markEdited);
document.addEventListener("swapped", markEdited);

on("click", "[data-dismiss]", (button) => button.closest(".notice").remove());

/** Asks for whatever keeps this page up to date. */
export async function catchUp() {
  await queue;
  const address = document.querySelector("[data-follow]")?.dataset.follow;
  if (address && !document.hidden) await load(address);
}

async function follow() {
  for (let took = 0; ; ) {
    await pause(Math.max(FOLLOW_MS, 10 * took)); // a large depot is asked less often
    const began = performance.now();
    await catchUp();
    took = Math.min(performance.now() - began, FOLLOW_MS);
  }
}

for (const { dataset } of document.querySelectorAll("[data-part]")) load(dataset.part);
follow();
