// What the Django admin's own markup leaves out for keyboards and screen readers.
// Through its jQuery, so that this runs after the admin has built its widgets.
window.django?.jQuery?.(() => {
  for (const table of document.querySelectorAll(".inline-group .tabular")) {
    if (!table.querySelector("input:not([type=hidden])")) table.tabIndex = 0;
  }
  for (const select of document.querySelectorAll("select.admin-autocomplete")) {
    for (const box of select.parentElement.querySelectorAll("[role=combobox], [role=textbox]")) {
      box.removeAttribute("aria-labelledby");
      box.setAttribute("aria-label", select.labels[0].textContent);
    }
  }
});
