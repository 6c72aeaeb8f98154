// Keeps the handbook and the driver's last trip page for when there is no signal. The network is always
// asked first, a copy always says that it is one, and no other page is ever kept.
"use strict";

const HANDBOOK = "kordon-handbook", TRIP = "kordon-trip";
const PATIENCE = 4000; // A poor signal hangs rather than fails.
const FRESH = 3600000; // How often the whole handbook is fetched again, at most.
const MARK = "data-saved hidden";
let person = 0; // Changes when somebody signs in or out, so that a late answer is not kept.

self.addEventListener("install", () => self.skipWaiting());
self.addEventListener("activate", (event) => event.waitUntil(self.clients.claim()));

const links = (html, pattern) => [...new Set([...html.matchAll(pattern)].map((match) => match[1]))];

// A handbook page is kept once for each language, whatever else its address says.
function keyOf(address) {
  const url = new URL(address, location), lang = url.searchParams.get("lang");
  return url.pathname + (lang ? `?lang=${lang}` : "");
}

async function keep(name, key, html, { headers }, wanted = () => true) {
  if (!html.includes(MARK)) return;
  const shelf = await caches.open(HANDBOOK);
  for (const asset of links(html, /"(\/static\/[^"]+)"/g)) {
    if (!(await shelf.match(asset))) await shelf.add(asset);
  }
  const copy = new Response(html.replace(MARK, `data-saved="${Date.now()}"`), { headers: {
    "Content-Type": headers.get("Content-Type"), "Content-Security-Policy": headers.get("Content-Security-Policy"),
    "Saved": Date.now(),
  } });
  const cache = wanted() && (await caches.open(name));
  if (wanted()) await cache.put(key, copy);
}

// The handbook is fetched without cookies, so that its copy has nobody's name on it. The contents
// are kept last: a download that broke off is then tried again.
async function keepHandbook(contents) {
  const kept = await caches.match(keyOf(contents), { cacheName: HANDBOOK });
  if (kept && Date.now() - kept.headers.get("Saved") < FRESH) return;
  const get = async (address) => {
    const response = await fetch(address, { credentials: "omit" });
    if (!response.ok) throw new Error(`${address}: ${response.status}`);
    return [await response.text(), response];
  };
  const first = await get(contents);
  for (const page of links(first[0], /href="(\/handbook\/[^"#.]+)"/g)) await keep(HANDBOOK, keyOf(page), ...(await get(page)));
  await keep(HANDBOOK, keyOf(contents), ...first);
}

function forgetTrip() {
  person++;
  return caches.delete(TRIP);
}

// A page that refreshes itself only updates a copy: one left open must not bring it back after a sign-out.
async function fetchTrip(request, opens) {
  const asker = person, response = await fetch(request);
  if (response.redirected || response.type === "opaqueredirect" || [401, 403].includes(response.status)) {
    await forgetTrip(); // The session has ended.
  } else if (response.ok && (opens || (await caches.has(TRIP)))) {
    await keep(TRIP, "/trip", await response.clone().text(), response, () => asker === person).catch(() => {});
  }
  return response;
}

async function savedPage({ pathname, href }) {
  const cache = await caches.open(HANDBOOK);
  const find = async (key) => (await cache.match(key)) ?? cache.match(key, { ignoreSearch: true });
  return find(keyOf(href).replace(pathname, pathname === "/handbook/search" ? "/handbook/all" : pathname));
}

// orSaved gives the network's answer if a good one comes in time, else the copy if there is one.
async function orSaved(answer, saved) {
  const late = new Promise((resolve) => setTimeout(resolve, PATIENCE));
  const response = await Promise.race([answer, late]).catch(() => null);
  return response && response.status < 500 ? response : (await saved()) ?? answer;
}

self.addEventListener("fetch", (event) => {
  const { request } = event, url = new URL(request.url), opens = request.mode === "navigate";
  const trip = () => caches.match("/trip", { cacheName: TRIP });
  if (url.origin !== location.origin) return;
  if (opens && /^\/(signout|signin|oidc|demo)\b/.test(url.pathname)) {
    // Whether or not the server can be reached, the trip goes.
    event.respondWith(forgetTrip().then(() => fetch(request)).finally(forgetTrip));
  } else if (request.method !== "GET") {
    return;
  } else if (url.pathname === "/trip") {
    // The page's own refreshing never gets the copy: it would pass for live.
    const answer = fetchTrip(request, opens);
    event.waitUntil(answer.catch(() => {}));
    event.respondWith(opens ? orSaved(answer, trip) : answer);
  } else if (opens && url.pathname === "/") {
    event.respondWith(fetch(request).catch(async () => (await trip()) ? Response.redirect("/trip") : Response.redirect("/handbook")));
  } else if (opens && /^\/handbook($|\/[^.]*$)/.test(url.pathname)) {
    event.respondWith(orSaved(fetch(request), () => savedPage(url)));
  } else if (url.pathname.startsWith("/static/")) {
    event.respondWith(caches.match(request, { cacheName: HANDBOOK }).then((kept) => kept ?? fetch(request)));
  }
});

self.addEventListener("message", (event) => event.waitUntil((async () => {
  const { handbook, trip } = event.data;
  if (trip) await fetchTrip(trip, true); // The first visit comes before this worker does.
  await keepHandbook(handbook);
  event.source.postMessage("kept");
})().catch(() => {})));
