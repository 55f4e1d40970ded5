// Keyboard entry at the bench. The server checks everything again.
(() => {
  const form = () => document.querySelector("form.bench");

  // The outcome follows the typed cycles, until the user sets it.
  document.addEventListener("input", ({ target }) => {
    const bench = target.closest("form.bench");
    if (!bench) return;
    if (target.name === "outcome") bench.outcomeChosen = true;
    if (target.name === "aim" || /^(stress|max|force|moment)_/.test(target.name)) readOut(bench, target);
    if (target.name !== "cycles" || "corrects" in bench.dataset || bench.outcomeChosen || !bench.dataset.base) return;
    const typed = target.value
      .replace(/\s/g, "")
      .replace(/^10\^/, "1e")
      .replace(/[*x×·]10\^|е/i, "e")
      .replace(/^\d{1,3}([.,]\d{3}){2,}$/, (digits) => digits.replace(/\D/g, ""))
      .replace(",", ".");
    bench.elements.outcome.value = Number(typed) >= Number(bench.dataset.base) ? "runout" : "fracture";
  });

  // A load and the stress that it is to give exclude each other, so typing one clears the other.
  async function readOut(bench, typed) {
    const { aim, force_amplitude_n: force, moment_amplitude_nm: moment } = bench.elements;
    if (aim && typed === aim) {
      const load = force ?? moment;
      load.value = "";
    } else if (aim) {
      aim.value = "";
    }
    const readout = bench.querySelector("[data-readout]");
    const query = new URLSearchParams(new FormData(bench));
    for (const name of ["csrfmiddlewaretoken", "notes"]) query.delete(name);
    readout.textContent = "";
    readout.asked = query;
    const response = await fetch(`${readout.dataset.readout}?${query}`);
    const html = await response.text();
    if (response.ok && !response.redirected && readout.asked === query) readout.innerHTML = html;
  }

  document.addEventListener("click", ({ target }) => {
    if (!target.dataset?.level) return;
    const level = form().querySelector(".field-grid input");
    level.value = target.dataset.level;
    level.dispatchEvent(new Event("input", { bubbles: true }));
    form().elements.cycles.focus();
  });

  // Keys pressed while a test is being stored belong to the next one. Half of a number must never
  // arrive, so they wait here and are then typed whole. If they cannot be (the server has a
  // question, or they move between fields), they are dropped until the user pauses, with a notice.
  const PAUSE_MS = 800;
  let waiting = null;
  let droppingUntil = 0;

  function hold(event) {
    if (event.ctrlKey || event.metaKey || event.altKey || event.key === "Shift") return;
    if (!waiting && Date.now() >= droppingUntil) return;
    event.preventDefault();
    if (waiting) waiting.push(event.key);
    else drop();
  }

  function drop() {
    droppingUntil = Date.now() + PAUSE_MS;
    document.getElementById("keys-dropped").hidden = false;
  }

  function release(stored) {
    let keys = waiting ?? [];
    waiting = null;
    while (keys[0] === "Enter") keys = keys.slice(1); // Ignore an Enter that was pressed twice.
    const field = form().querySelector("[autofocus]");
    field.focus();
    if (!keys.length) return;
    const typeable = keys.every((key) => key.length === 1 || key === "Enter" || key === "Backspace");
    if (!stored || !typeable || field.name !== "cycles") return drop();
    form().elements.typed_ahead.value = "yes";
    for (const [index, key] of keys.entries()) {
      if (key === "Enter") {
        form().requestSubmit();
        waiting = keys.slice(index + 1);
        return;
      }
      field.value = key === "Backspace" ? field.value.slice(0, -1) : field.value + key;
      field.dispatchEvent(new Event("input", { bubbles: true }));
    }
  }

  document.addEventListener("keydown", hold, true);
  document.addEventListener("htmx:beforeRequest", () => (waiting ??= []));
  document.addEventListener("htmx:afterSettle", () => release(!form().querySelector("[role=alert], .is-invalid")));
  document.addEventListener("htmx:afterRequest", ({ detail }) => {
    if (!detail.successful) release(false);
  });
})();
