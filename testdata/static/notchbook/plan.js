// "Use this plan" stores the plan that is shown. Once the form differs from it, the button gives
// way until the plan is shown again, so that nothing typed is dropped.
document.getElementById("plan-form")?.addEventListener("input", () => {
  document.querySelector("#use-plan button")?.setAttribute("disabled", "");
  document.querySelector("#plan-form .form-actions button").classList.replace("btn-quiet", "btn-primary");
});
