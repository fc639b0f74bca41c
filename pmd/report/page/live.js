
// The service's page reloads itself, so that an open copy shows a new plan or a refusal.
// A page cannot read its own file, so it has no way to look for a change first.

const RELOAD_MS = 30_000;
const QUIET_MS = 10_000;

function keepCurrent(planDay) {
  const controls = [...document.querySelectorAll("select, input")];
  const nameOf = (control) => control.getAttribute("aria-label");
  let busyUntil = 0;

  for (const [name, value] of Object.entries(history.state?.choices ?? {})) {
    const control = controls.find((other) => nameOf(other) === name);
    if (control?.tagName === "SELECT") {
      choose(control, value);
    } else if (control) {
      control.value = value;
      control.dispatchEvent(new Event("input"));
    }
  }
  if (history.state) scrollTo(0, history.state.scroll);

  for (const event of ["keydown", "pointerdown", "wheel", "touchmove", "afterprint"]) {
    addEventListener(event, () => (busyUntil = Date.now() + QUIET_MS), { passive: true });
  }
  addEventListener("beforeprint", () => (busyUntil = Infinity));

  function reloadWhenQuiet() {
    if (Date.now() < busyUntil) return setTimeout(reloadWhenQuiet, QUIET_MS);
    const chosen = controls.filter((control) => control.selectedIndex ?? control.value);
    const choices = Object.fromEntries(chosen.map((control) => [nameOf(control), control.value]));
    history.replaceState({ choices, scroll: scrollY }, "");
    location.reload();
  }
  setTimeout(reloadWhenQuiet, RELOAD_MS);

  // This needs no service, so it shows even if the service has stopped.
  document.querySelector("#day-passed").hidden = new Date() <= new Date(`${planDay}T23:59:59`);
}

if (document.body.dataset.live) keepCurrent(document.body.dataset.live);
