// Has the service worker keep this page's handbook and trip, and tells the age of a saved copy.
// It also marks the quiz and searches a saved copy, neither of which may wait for a signal.
"use strict";
(() => {
  function age() {
    const saved = document.querySelector("[data-saved]:not([hidden])");
    if (!saved) return;
    const minutes = Math.max(0, Math.floor((Date.now() - saved.dataset.saved) / 60000));
    const [count, unit] = minutes < 120 ? [minutes, "minute"]
      : minutes < 2880 ? [Math.floor(minutes / 60), "hour"] : [Math.floor(minutes / 1440), "day"];
    const words = new Intl.RelativeTimeFormat(document.documentElement.lang).format(-count, unit);
    saved.querySelector("[data-age]").textContent = `(${words})`;
  }
  age();
  setInterval(age, 30000);

  const all = (selector, root = document) => [...root.querySelectorAll(selector)];

  document.querySelector("#quiz")?.addEventListener("submit", (event) => {
    event.preventDefault();
    const score = document.querySelector("#score"), right = all(".question").filter((question) => {
      const given = question.querySelector(":checked")?.value;
      const verdict = given === question.dataset.right ? "right" : given ? "wrong" : "blank";
      question.querySelector(".verdict").replaceChildren(document.querySelector(`#verdict-${verdict}`).content.cloneNode(true));
      question.querySelector("details").open = verdict !== "right";
      return verdict === "right";
    });
    Object.assign(score, { hidden: false, textContent: score.dataset.words.replaceAll("#", right.length) }).focus();
  });

  // Without a signal a search opens the one-page handbook, of which only what has every word stays.
  // A word as short as a signal's name is the same in look-alike letters of either alphabet.
  const latin = (word) => word.length > 2 ? word : word.replace(/./g, (letter) => "abehkmopctx"["авенкморстх".indexOf(letter)] ?? letter);
  const words = (text) => text.normalize("NFD").replace(/[\p{M}'’ʼ]/gu, "").toLowerCase().match(/[\p{L}\d]+/gu)?.map(latin) ?? [];
  const found = document.querySelector("#found"), query = new URLSearchParams(location.search).get("q");
  if (found && query) {
    const alike = JSON.parse(found.dataset.alike).map((group) => words(group.join(" ")));
    const wanted = words(query).map((word) => [word.replace(/(?<=.{4})[аеиіоуюяaeiou]+$/u, ""),
      ...alike.filter((group) => group.some((stem) => word.startsWith(stem))).flat()]);
    const parts = ".rule, .signal, .words tbody tr";
    for (const part of all(parts)) {
      const have = words(`${part.closest("section").querySelector("h2").textContent} ${part.innerText}`);
      part.hidden = !wanted.every((stems) => stems.some((stem) => have.some((word) => stem.length > 2 ? word.includes(stem) : word === stem)));
    }
    for (const heading of all(".hb section > h3")) heading.hidden = true;
    for (const section of all(".hb section")) section.hidden = all(parts, section).every((part) => part.hidden);
    document.querySelector("[name=q]").value = query;
    Object.assign(found, { hidden: false, textContent: found.textContent.replaceAll("#", all(parts).filter((part) => !part.hidden).length) });
  }

  const workers = navigator.serviceWorker; // Browsers offer it only over HTTPS and on localhost.
  if (!workers) return;
  workers.onmessage = () => document.querySelector("[data-ready]")?.removeAttribute("hidden");
  workers.register("/handbook/sw.js", { scope: "/" }).catch(() => {}); // Offline, the last one stays.
  workers.ready.then(({ active }) => active.postMessage({
    handbook: document.querySelector("[data-handbook]").dataset.handbook,
    trip: document.querySelector(".trip") && location.href,
  }));
})();
