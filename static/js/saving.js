// Saves a step as it is typed, whatever its fields, and makes it plain when that has not worked.
"use strict";

(() => {
  const form = document.querySelector("form[data-live]");
  const banner = document.getElementById("unsaved");
  const part = (name) => banner.querySelector(`[data-part="${name}"]`);
  const status = document.getElementById("saved");
  const keystroke = form.elements.keystroke;
  const title = document.title;
  const PAUSE = 250, SLOW = 5_000, GIVE_UP = 40_000, LONGEST_RETRY = 30_000; // milliseconds
  const CAUSES = {
    unreachable: "You are offline, or the site cannot be reached. Keep this page open, and we will keep trying.",
    slow: "The site is slow to answer. Keep this page open.",
    "signed-out": "You have been signed out. Keep this page open, and it will save once you have signed in.",
    missing: "This worksheet has been discarded, or you are now signed in as someone who cannot open it.",
    "too-large": "There is too much text on this page. Shorten it.",
  };
  const OUTCOME_OF_STATUS = { 403: "signed-out", 404: "missing", 413: "too-large" };

  // The server shows the banner when it hands back answers that it could not save.
  let savedKeystroke = banner.hidden ? keystroke.value : null;
  let timer, underWay, failures = 0, isLeaving = false;
  const isUnsaved = () => savedKeystroke !== keystroke.value;

  function warn(cause, outcome) {
    if (part("cause").textContent !== cause) part("cause").textContent = cause; // or it is read out at every retry
    part("sign-in").hidden = outcome !== "signed-out";
    part("retry").hidden = outcome === "refused";
    banner.hidden = false;
    document.title = `Not saved – ${title}`;
    const textContent = outcome === "refused" || outcome === "again" ? "Not saved." : "Not saved, and not in the results below.";
    status.replaceChildren(Object.assign(document.createElement("span"), { className: "error", textContent }));
  }

  function stopWarning() {
    banner.hidden = part("leave").hidden = true;
    document.title = title;
  }

  const ask = (options) =>
    fetch(form.dataset.live, { headers: { "HX-Request": "true" }, signal: AbortSignal.timeout(GIVE_UP), ...options });
  const send = () => ask({ method: "POST", body: new URLSearchParams(new FormData(form)) });

  // Signing in again changes the CSRF token, for every form on the page.
  async function sendWithFreshToken() {
    const answer = await ask();
    if (!answer.ok) return answer;
    const { token } = await answer.json();
    for (const input of document.querySelectorAll("[name=csrfmiddlewaretoken]")) input.value = token;
    return send();
  }

  // Resolves to the server's outcome ("saved", "refused", "again" or "later"), "overtaken", or a key of CAUSES.
  async function attempt() {
    const sent = keystroke.value;
    let answer = await send();
    if (answer.status === 403) answer = await sendWithFreshToken();
    const outcome = answer.headers.get("Save-Outcome");
    if (!outcome) return OUTCOME_OF_STATUS[answer.status] ?? "unreachable";
    const page = await answer.text();
    if (outcome === "later") {
      CAUSES.later = `${page} Keep this page open, and we will keep trying.`;
      return outcome;
    }
    if (sent !== keystroke.value) return "overtaken"; // its readings are of what is no longer in the boxes
    htmx.swap("#paper", page, { swapStyle: "innerHTML" });
    if (outcome === "saved") savedKeystroke = sent;
    return outcome;
  }

  async function saveLatest() {
    const slow = setTimeout(() => banner.hidden && warn(CAUSES.slow), SLOW);
    let outcome;
    do outcome = await attempt().catch(() => "unreachable");
    while (outcome === "overtaken");
    clearTimeout(slow);
    clearTimeout(timer);
    failures = outcome === "saved" ? 0 : failures + 1;
    if (outcome === "saved") stopWarning();
    else warn(CAUSES[outcome] ?? status.querySelector("[data-cause]").textContent, outcome);
    if (outcome !== "saved" && outcome !== "refused") timer = setTimeout(save, Math.min(500 * 2 ** failures, LONGEST_RETRY));
    return outcome;
  }

  async function save() {
    if (!isUnsaved() || isLeaving) return "saved";
    underWay ??= saveLatest().finally(() => (underWay = null));
    return underWay;
  }

  form.addEventListener("input", ({ target }) => {
    keystroke.value = Number(keystroke.value) + 1;
    isLeaving = false;
    const field = target.closest(".has-error");
    field?.classList.remove("has-error");
    field?.querySelector(".error")?.replaceChildren();
    target.removeAttribute("aria-invalid");
    document.getElementById(`readback-${target.name}`)?.replaceChildren();
    for (const note of form.querySelectorAll("[data-until-typing]")) note.remove();
    if (banner.hidden) status.textContent = "Saving…";
    clearTimeout(timer);
    timer = setTimeout(save, PAUSE);
  });

  document.addEventListener("click", async (event) => {
    const link = event.target.closest("a[href]");
    const staysHere = link?.target || link?.getAttribute("href").startsWith("#") || event.ctrlKey || event.metaKey || event.shiftKey;
    if (!link || staysHere || !isUnsaved()) return;
    if (link === part("leave")) return void (isLeaving = true);
    event.preventDefault();
    if ((await save()) === "saved") return location.assign(link.href);
    Object.assign(part("leave"), { href: link.href, hidden: false });
    banner.focus();
  });

  document.addEventListener("submit", async (event) => {
    if (!isUnsaved() || isLeaving) return;
    event.preventDefault();
    const outcome = await save();
    // Waiting would not cure a refusal, which Continue explains. The server keeps the step of someone who is signed out.
    const isKept = event.target === form && outcome === "signed-out";
    if (outcome !== "saved" && outcome !== "refused" && !isKept) return banner.focus();
    isLeaving = true;
    event.target.requestSubmit(event.submitter);
  });

  part("retry").addEventListener("click", save);
  for (const chance of ["online", "focus"]) addEventListener(chance, save);
  addEventListener("pageshow", () => {
    isLeaving = false;
    save();
  });
  addEventListener("beforeunload", (event) => isUnsaved() && !banner.hidden && !isLeaving && event.preventDefault());
  // Back, the address bar and closing the tab cannot be made to wait for a save.
  const flush = () => isUnsaved() && !isLeaving && navigator.sendBeacon(form.dataset.live, new FormData(form));
  addEventListener("pagehide", flush);
  document.addEventListener("visibilitychange", () => (document.hidden ? flush() : save()));
})();
