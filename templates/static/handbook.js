// Has the service worker keep this page's handbook and trip, and tells the age of a saved copy.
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

  const workers = navigator.serviceWorker; // Browsers offer it only over HTTPS and on localhost.
  if (!workers) return;
  workers.onmessage = () => document.querySelector("[data-ready]")?.removeAttribute("hidden");
  workers.register("/handbook/sw.js", { scope: "/" }).catch(() => {}); // Offline, the last one stays.
  workers.ready.then(({ active }) => active.postMessage({
    handbook: document.querySelector("[data-handbook]").dataset.handbook,
    trip: document.querySelector(".trip") && location.href,
  }));
})();
