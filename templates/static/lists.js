// Verifies a wagon number's check digit as it is typed. The server verifies it again.
"use strict";
(() => {
  const form = document.getElementById("editor"), number = form.elements["w.number"];
  const note = document.getElementById("n-w.number");

  const luhn = (digits) => [...digits].reverse().reduce((sum, digit, i) => {
    const weighted = digit * (1 + (i % 2));
    return sum + (weighted > 9 ? weighted - 9 : weighted);
  }, 0) % 10 === 0;

  // Eight digits may be the start of twelve, so a wrong length counts only once the field is left.
  function verify(finished) {
    const digits = number.value.replace(/[\s-]/g, ""), whole = /^(\d{8}|\d{12})$/.test(digits);
    const right = whole && luhn(digits), wrong = !right && digits !== "" && (whole || finished || /\D|\d{13}/.test(digits));
    note.textContent = right ? form.dataset.right : !wrong ? "" : whole ? form.dataset.wrong : form.dataset.length;
    note.className = wrong ? "error" : "";
    number.ariaInvalid = wrong ? "true" : null;
  }

  note.ariaLive = "polite";
  number.addEventListener("input", () => verify(false));
  number.addEventListener("change", () => verify(true));
  if (document.getElementById("typing").open) (form.querySelector("#typing [aria-invalid]") ?? number).focus();
  form.querySelector("#typing details [aria-invalid]")?.closest("details").setAttribute("open", "");
})();
