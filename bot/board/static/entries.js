// Typing figures row after row, and finding a row in a list.

import { on } from "./live.js";

const fold = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();

function step(input, rows) {
  const column = [...document.querySelectorAll(`[data-kind=${input.dataset.kind}]:not([hidden] *)`)];
  column[column.indexOf(input) + rows]?.focus();
}

on("keydown", "[data-kind]", (input, event) => {
  const rows = { Enter: 1, ArrowDown: 1, ArrowUp: -1 }[event.key];
  if (!rows) return;
  event.preventDefault();
  if (event.key === "Enter" && input.value.trim()) input.form.requestSubmit();
  step(input, rows);
});

function find() {
  const wanted = fold(document.getElementById("find")?.value.trim() ?? "");
  for (const row of document.querySelectorAll("[data-findable]")) {
    row.hidden = !fold((row.querySelector("[data-name]") ?? row).textContent).includes(wanted);
  }
}

on("input", "#find", find);
document.addEventListener("swapped", find);
