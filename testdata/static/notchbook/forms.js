// Conveniences for forms. Every form also works without them.
(() => {
  const on = (type, selector, handle) =>
    document.addEventListener(type, (event) => {
      const element = event.target.closest?.(selector);
      if (element) handle(element, event);
    });

  // A choice with data-shows hides the fields that do not apply, and keeps them from being sent.
  // A field that depends on several choices is shown only if it applies under each of them.
  // A choice must stand before the fields that depend on it.
  function showApplicable(form) {
    const ruledOut = new Set();
    for (const choice of form.querySelectorAll("[data-shows]")) {
      const cases = JSON.parse(choice.dataset.shows);
      const { value } = form.elements[choice.name];
      const ofAnyValue = value ? cases["*"] : []; // "*" stands for any value but the empty one.
      const shown = choice.disabled ? [] : (cases[value] ?? ofAnyValue ?? []);
      for (const name of new Set(Object.values(cases).flat())) {
        if (!shown.includes(name)) ruledOut.add(name);
        const field = form.querySelector(`[data-field="${name}"]`);
        if (!field) continue;
        field.hidden = ruledOut.has(name) && !field.querySelector(".is-invalid");
        for (const input of field.querySelectorAll("input, select, textarea")) input.disabled = field.hidden;
      }
    }
  }
  const showAll = () => document.querySelectorAll("form:has([data-shows])").forEach(showApplicable);
  showAll();
  document.addEventListener("htmx:afterSwap", showAll);
  on("change", "[data-shows]", (choice) => showApplicable(choice.closest("form")));

  // A GET form with data-tidy leaves its empty fields out of the URL.
  on("formdata", "form[data-tidy]", (_form, { formData }) => {
    const entries = [...formData];
    for (const [name] of entries) formData.delete(name);
    for (const [name, value] of entries) if (value !== "") formData.append(name, value);
  });

  // A list with data-applies sends its form at once. Keys only walk through it, until Enter.
  on("keydown", "[data-applies]", (select, event) => {
    select.walking = event.key !== "Enter";
    if (!select.walking && select.value) select.form.requestSubmit();
  });
  on("pointerdown", "[data-applies]", (select) => (select.walking = false));
  on("change", "[data-applies]", (select) => {
    if (!select.walking) select.form.requestSubmit();
  });
  document.querySelector(".just-opened :is(input, select)")?.focus();

  // A file that the server would refuse is not sent, so the rest of the form stays as it was typed.
  const tooLarge = document.getElementById("file-too-large");
  on("submit", "form[enctype]", (form, event) => {
    const files = [...form.querySelectorAll("input[type=file]")].flatMap((input) => [...input.files]);
    tooLarge.hidden = files.every((file) => file.size <= tooLarge.dataset.mostBytes);
    if (tooLarge.hidden) return;
    event.preventDefault();
    tooLarge.scrollIntoView({ block: "center" });
  });

  // A second click or Enter while the page is being sent does not send it again.
  on("submit", "form[method=post]:not([hx-post])", (form, event) => {
    if (event.defaultPrevented) return;
    if (Date.now() - (form.sentAt ?? 0) < 2000) event.preventDefault();
    else form.sentAt = Date.now();
  });

  // Searching a long list of records.
  on("input", "[data-options]", async (box) => {
    const query = box.value;
    const response = await fetch(`${box.dataset.options}?${new URLSearchParams({ q: query })}`);
    if (!response.ok || query !== box.value) return;
    const select = box.parentElement.querySelector("select");
    const kept = [...select.options].filter((option) => !option.value || option.selected);
    const found = (await response.json()).options.filter(({ id }) => `${id}` !== select.value);
    select.replaceChildren(...kept, ...found.map(({ id, label }) => new Option(label, id)));
  });

  // Adding a linked record in a dialog, without leaving the form.
  on("click", "[data-add-url]", async (button) => {
    const select = button.parentElement.querySelector("select");
    const dialog = document.body.appendChild(document.createElement("dialog"));
    dialog.addEventListener("close", () => dialog.remove());
    dialog.addEventListener("recordAdded", ({ detail }) => {
      select.add(new Option(detail.label, detail.id, true, true));
      showAll();
      dialog.close();
      select.focus();
    });
    await htmx.ajax("GET", button.dataset.addUrl, { source: dialog, target: dialog });
    dialog.showModal();
  });
  on("click", "[data-close]", (button) => button.closest("dialog").close());
  on("click", "[data-print]", () => print());

  // A failed or redirected request (the sign-in expired) must not look like a saved one.
  const failure = document.getElementById("request-failed");
  document.addEventListener("htmx:beforeSwap", ({ detail }) => {
    if (detail.xhr.responseURL.includes("/sign-in/")) {
      detail.shouldSwap = false;
      detail.isError = true;
    }
  });
  document.addEventListener("htmx:afterRequest", ({ detail }) => {
    failure.hidden = detail.successful && !detail.xhr.responseURL.includes("/sign-in/");
    if (!failure.hidden) failure.scrollIntoView({ block: "center" });
  });
})();
