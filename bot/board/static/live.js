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

/** Whatever is being typed is carried over, with the focus. */
function swap(page, form, sent) {
  const wasSent = (input) => form && input.form === form && sent.get(input.name) === input.value;
  const focused = document.activeElement;
  const caret = [focused.selectionStart, focused.selectionEnd];
  for (const part of page.querySelectorAll("[data-live]")) {
    const old = document.getElementById(part.id);
    const isAnswer = form && (part.id === "notice" || old?.contains(form));
    if (!old || (!isAnswer && served.get(part.id) === part.outerHTML)) continue;
    served.set(part.id, part.outerHTML);
    const typed = [...old.querySelectorAll("input[id]")].filter(
      (input) => input.value !== input.defaultValue && !wasSent(input) && !input.closest("dialog"),
    );
    const { scrollTop } = old;
    old.replaceWith(part);
    part.scrollTop = scrollTop;
    for (const { id, value } of typed) {
      const twin = document.getElementById(id);
      if (twin) twin.value = value;
    }
  }
  const twin = !focused.isConnected && document.getElementById(focused.id);
  if (twin) {
    twin.focus({ preventScroll: true });
    twin.setSelectionRange?.(...caret);
  }
  document.dispatchEvent(new CustomEvent("swapped", { detail: form }));
}

on("submit", "form[data-swap]", (form, event) => {
  event.preventDefault();
  if (form.hasAttribute("aria-busy")) return;
  form.setAttribute("aria-busy", "true");
  load(form.action, { method: "POST", body: new FormData(form, event.submitter) }, form);
});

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
