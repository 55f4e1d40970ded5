// At the bench the outcome follows the typed cycles, until the user sets it. The server checks it.
document.addEventListener("input", ({ target }) => {
  const form = target.closest("form.bench");
  if (!form) return;
  if (target.name === "outcome") form.outcomeChosen = true;
  if (target.name !== "cycles" || form.outcomeChosen || !form.dataset.base) return;
  const typed = target.value
    .replace(/\s/g, "")
    .replace(/^10\^/, "1e")
    .replace(/[*x×·]10\^|е/i, "e")
    .replace(/^\d{1,3}([.,]\d{3}){2,}$/, (digits) => digits.replace(/\D/g, ""))
    .replace(",", ".");
  form.elements.outcome.value = Number(typed) >= Number(form.dataset.base) ? "runout" : "fracture";
});
