// Saves staff some keys and clicks. Every page works without this.

// The next scan replaces the last.
document.querySelector("[data-select]")?.select();

if (document.querySelector("[data-reload]")) setTimeout(() => location.reload(), 500);

// Only while the focus is in the queue, so that the keys mean nothing elsewhere.
document.querySelector("main:has([data-keys])")?.addEventListener("keydown", (event) => {
  if (event.repeat || event.ctrlKey || event.altKey || event.metaKey) return;
  const controls = [...event.currentTarget.querySelectorAll("[data-key]")];
  controls.find((control) => control.dataset.key === event.key.toLowerCase())?.click();
});

// The Back button must not show what was on the screen before a sign-out.
addEventListener("pageshow", ({ persisted }) => {
  if (persisted && document.querySelector(".blocks")) {
    document.body.replaceChildren();
    location.reload();
  }
});

// A scanner does not wait for the next page, so scans are sent in turn while the box stays ready.
let scans = Promise.resolve();
let waiting = 0;
document.addEventListener("submit", (event) => {
  if (event.target.id !== "scan") return;
  event.preventDefault();
  const body = new URLSearchParams(new FormData(event.target, event.submitter));
  const followsAnother = waiting++ > 0;
  event.target.elements.code.value = "";
  scans = scans.then(() => send(body, followsAnother)).catch(() => alert(`The scan of ${body.get("code")} got no answer.`)).finally(() => waiting--);
});

// The scanner types wherever the focus is. A year that is still being typed is below 1000.
document.addEventListener("change", ({ target }) => {
  if (target.form?.id === "scan" && target.name !== "code" && !target.value.startsWith("0")) target.form.elements.code.focus();
});

async function send(body, followsAnother) {
  const response = await fetch(location.href, { method: "POST", body });
  const page = new DOMParser().parseFromString(await response.text(), "text/html");
  const typed = document.getElementById("scan-code")?.value ?? "";
  if (followsAnother) page.querySelector("h1")?.after(...document.querySelectorAll("main .done, main .notice[role=alert]"));
  history.replaceState(null, "", response.url);
  document.title = page.title;
  document.body.replaceWith(page.body);
  const box = document.getElementById("scan-code");
  box?.focus();
  box?.setRangeText(typed, 0, 0, "end");
}
