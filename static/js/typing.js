// Sending one form never drops what was typed in another: this tab holds it, and puts it back when that form is next shown.
// A page that is one form with sections sends everything, and the server keeps it (web/core/page_forms.py).
"use strict";

(() => {
  const KEY = "typing", KEPT_FOR = 30 * 60_000; // milliseconds
  const SECRET = "[type=password], [autocomplete=one-time-code], [name=code]";
  const NOT_TYPED = ["hidden", "file", "submit", "button"];
  const NOT_IDENTIFYING = ["csrfmiddlewaretoken", "section", "shown", "back", "next"];
  const NOTE = "What you entered here is not saved yet.";
  const user = document.body.dataset.user;
  const same = (some, others) => JSON.stringify(some?.toSorted()) === JSON.stringify(others?.toSorted());
  const isBox = (control) => control.type === "checkbox" || control.type === "radio";

  function valuesOf(controls, { asServed = false } = {}) {
    const values = controls.flatMap((control) => {
      if (isBox(control)) return (asServed ? control.defaultChecked : control.checked) ? [control.value] : [];
      if (!control.options) return [asServed ? control.defaultValue : control.value];
      const options = [...control.options];
      const chosen = options.filter((option) => (asServed ? option.defaultSelected : option.selected));
      return (chosen.length || control.multiple ? chosen : options.slice(0, 1)).map((option) => option.value);
    });
    return values.filter((value) => value.trim());
  }

  function show(controls, values) {
    for (const control of controls) {
      if (isBox(control)) control.checked = values.includes(control.value);
      else if (!control.options) control.value = values[0] ?? "";
      else for (const option of control.options) option.selected = values.includes(option.value);
    }
  }

  // A form, or a section of a page's one form. A form is known by where it goes and by its hidden fields.
  function describe(element) {
    const form = element.closest("form");
    const all = [...element.querySelectorAll("input[name], select[name], textarea[name]")];
    const fields = Map.groupBy(all.filter((control) => !NOT_TYPED.includes(control.type)), (control) => control.name);
    if (element !== form) {
      const { record, name, saved } = JSON.parse(element.querySelector("[name=section]").value);
      return { element, form, fields, saved, id: JSON.stringify([record, name]) };
    }
    const address = new URL(form.getAttribute("action") ?? "", location.href).pathname;
    const hidden = all.filter((control) => control.type === "hidden" && !NOT_IDENTIFYING.includes(control.name));
    const id = JSON.stringify([address, form.getAttribute("method"), form.getAttribute("id"), hidden.map(({ name, value }) => [name, value])]);
    const served = Object.fromEntries([...fields].map(([name, controls]) => [name, valuesOf(controls, { asServed: true })]));
    return { element, form, fields, id, saved: refused?.id === id ? refused.saved : served };
  }

  // A wizard's step saves itself, and nothing is kept of a form that asks for a password or a code.
  const formsAndSections = () =>
    [...document.querySelectorAll("form:not([data-live], [data-sections]), [data-section]")]
      .filter((element) => !element.querySelector(SECRET))
      .map(describe);

  function read() {
    try {
      const stored = JSON.parse(sessionStorage.getItem(KEY));
      if (stored.user === user) return { ...stored, kept: stored.kept.filter(({ at }) => Date.now() - at < KEPT_FOR) };
    } catch {} // nothing is stored, or the browser forbids storage
    return { kept: [] };
  }

  function write(kept, sent) {
    try {
      if (kept.length || sent) sessionStorage.setItem(KEY, JSON.stringify({ user, kept, sent }));
      else sessionStorage.removeItem(KEY);
    } catch {} // the form must be sent even so
  }

  const keptExcept = (ids) => read().kept.filter(({ id }) => !ids.includes(id));

  function keep(sentForm) {
    const onPage = formsAndSections(), sent = onPage.filter(({ form }) => form === sentForm);
    const kept = keptExcept(onPage.map(({ id }) => id));
    for (const { id, form, fields, saved } of onPage) {
      if (form === sentForm) continue;
      const typed = [...fields].map(([name, controls]) => ({ name, values: valuesOf(controls), saved: saved[name] }));
      const changed = typed.filter((field) => field.saved && !same(field.values, field.saved));
      if (changed.length) kept.push({ id, changed, at: Date.now() });
    }
    write(kept, sent.length === 1 ? { id: sent[0].id, saved: sent[0].saved } : undefined);
    otherTabs.postMessage(sent.map(({ id }) => id));
  }

  function putBack({ element, fields, saved }, changed) {
    // A field that the server now fills differently has been saved since.
    const unsaved = changed.filter((field) => fields.has(field.name) && same(field.saved, saved[field.name]));
    for (const { name, values } of unsaved) {
      show(fields.get(name), values);
      for (let fold = fields.get(name)[0].closest("details"); fold; fold = fold.parentElement.closest("details")) fold.open = true;
    }
    if (!unsaved.length || element.role === "search" || element.querySelector(".not-saved")) return;
    const note = Object.assign(document.createElement("p"), { className: "notice slim warning not-saved", role: "status", textContent: NOTE });
    const heading = element.querySelector(":scope > h2");
    if (heading) heading.after(note);
    else element.prepend(note);
  }

  // A form that comes back with errors shows what was typed as though it were saved.
  const refused = document.querySelector(".error-summary") ? read().sent : undefined;
  const otherTabs = new BroadcastChannel(KEY);
  otherTabs.onmessage = ({ data: sentIds }) => write(keptExcept(sentIds), read().sent);

  const shown = formsAndSections(), { kept } = read();
  for (const target of shown) putBack(target, kept.find(({ id }) => id === target.id)?.changed ?? []);
  write(keptExcept(shown.map(({ id }) => id)));

  addEventListener("submit", (event) => event.defaultPrevented || keep(event.target));

  addEventListener("click", (event) => {
    // Enter presses a form's first button. In a section that has a button of its own for that, it presses that one.
    const own = event.target.matches("[data-first-button]") && document.activeElement.closest("[data-section]")?.querySelector("[data-on-enter]");
    if (own) {
      event.preventDefault();
      setTimeout(() => own.click());
    }
    // Another page of a table, or one of its rows, is the same page to the person.
    const link = event.target.closest("a[href]");
    if (link?.pathname === location.pathname && link.search !== location.search && !event.defaultPrevented) keep(null);
  });
})();
