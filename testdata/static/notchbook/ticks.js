// Keeps the ticks of the list of batches while the user pages, sorts and filters it.
// The ticks on other pages go into the form as hidden inputs, and the page says how many there are.
(() => {
  const KEY = "ticked-batches";
  const form = document.getElementById("compare");
  const notice = document.getElementById("ticks");
  if (!form) return;
  const boxes = [...document.querySelectorAll("[type=checkbox][form=compare]")];

  // Coming to the list anew, other than by Back, starts without ticks.
  const [visit] = performance.getEntriesByType("navigation");
  const fromThisList = document.referrer && new URL(document.referrer).pathname === location.pathname;
  if (visit?.type === "navigate" && !fromThisList) sessionStorage.removeItem(KEY);
  const stored = () => new Set(JSON.parse(sessionStorage.getItem(KEY)));

  function show(ticked) {
    sessionStorage.setItem(KEY, JSON.stringify([...ticked]));
    for (const box of boxes) box.checked = ticked.has(box.value);
    const elsewhere = [...ticked].filter((value) => !boxes.some((box) => box.value === value));
    form.querySelectorAll("[type=hidden]").forEach((input) => input.remove());
    for (const value of elsewhere) {
      form.append(Object.assign(document.createElement("input"), { type: "hidden", name: "batch", value }));
    }
    notice.hidden = ticked.size === 0;
    notice.querySelector("[data-all]").textContent = ticked.size;
    notice.querySelector("[data-elsewhere]").textContent = elsewhere.length;
  }

  for (const box of boxes) {
    box.addEventListener("change", () => {
      const ticked = stored();
      if (box.checked) ticked.add(box.value);
      else ticked.delete(box.value);
      show(ticked);
    });
  }
  notice.querySelector("button").addEventListener("click", () => show(new Set()));
  show(stored());
  addEventListener("pageshow", () => show(stored()));
})();
