// The admin's autocomplete boxes have no name for a screen reader. Each gets its field's label.
window.django?.jQuery(() => {
  for (const select of document.querySelectorAll("select.admin-autocomplete")) {
    for (const box of select.parentElement.querySelectorAll("[role=combobox], [role=textbox]")) {
      box.removeAttribute("aria-labelledby");
      box.ariaLabel = select.labels[0].textContent;
    }
  }
});
