// Narrows the list of phrases while one types. Without this script the form's button does it.
"use strict";
document.querySelector("#find")?.addEventListener("input", async ({ currentTarget: form }) => {
  const address = () => `/talk?${new URLSearchParams(new FormData(form))}`, asked = address();
  const html = await fetch(asked).then((response) => response.text(), () => "");
  const found = new DOMParser().parseFromString(html, "text/html").querySelector("#phrases");
  if (found && asked === address()) document.querySelector("#phrases").replaceChildren(...found.childNodes);
});
