// Conveniences only: every page works without this file, and no arithmetic happens here.
"use strict";

document.querySelector(".error-summary")?.focus();

document.addEventListener("click", (event) => {
  const link = event.target.closest(".error-summary a, [data-pin]");
  if (!link) return;
  if (link.dataset.pin) {
    event.preventDefault();
    document.getElementById("id_pin").value = link.dataset.pin;
    document.getElementById("id_text").focus();
  } else {
    document.getElementById(link.hash.slice(1))?.closest("details")?.setAttribute("open", "");
  }
});

// The open menu covers part of the page, so it closes on Escape, or once a click or the focus goes elsewhere.
for (const menu of document.querySelectorAll("details.menu")) {
  for (const type of ["click", "focusin"]) {
    document.addEventListener(type, ({ target }) => menu.contains(target) || (menu.open = false));
  }
  menu.addEventListener("keydown", ({ key }) => {
    if (key !== "Escape") return;
    menu.open = false;
    menu.querySelector("summary").focus();
  });
}

document.addEventListener("change", ({ target }) => {
  if (!target.dataset.largest) return;
  const largest = Number(target.dataset.largest);
  const tooLarge = target.files[0]?.size > largest;
  const note = document.getElementById(`${target.id}_size`);
  note.textContent = tooLarge ? `${target.files[0].name} is larger than ${largest / 2 ** 20} MB. Choose a smaller file.` : "";
  if (tooLarge) target.value = "";
});

// Work that takes a while says so.
for (const area of document.querySelectorAll("[data-busy]")) {
  const status = Object.assign(document.createElement("div"), { role: "status" });
  area.append(status);
  area.closest("form").addEventListener("submit", ({ submitter }) => {
    if (submitter?.name === "cancel" || (submitter && !area.contains(submitter))) return;
    const bar = Object.assign(document.createElement("progress"), { className: "w-100 mt-3", ariaLabel: "Working" });
    status.replaceChildren(bar, area.dataset.busy);
  });
}
