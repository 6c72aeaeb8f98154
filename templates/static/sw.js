// Keeps the handbook and the driver's trip pages for when there is no signal. The network is always
// asked first, a copy always says that it is one, and no other page is ever kept.
"use strict";

const HANDBOOK = "kordon-handbook", TRIP = "kordon-trip";
const PATIENCE = 4000; // A poor signal hangs rather than fails.
const FRESH = 3600000; // How often the whole handbook is fetched again, at most.
const TRIP_FRESH = 60000; // The same for the trips that he is not looking at.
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

const tripKey = (run) => `/trip?run=${run}`;

// Each of his trains is kept under its own address, and "/trip" only names the first. One train's
// orders must never pass for another's.
async function keepTrips(html, response, wanted) {
  const [shown] = links(html, /data-run="([^"]*)"/g), listed = links(html, /href="\/trip\?run=([^"&]+)"/g);
  await keep(TRIP, tripKey(shown), html, response, wanted);
  if (!wanted()) return;
  const cache = await caches.open(TRIP), keys = ["/trip", ...[shown, ...listed].map(tripKey)];
  await cache.put("/trip", new Response(listed[0] ?? shown));
  for (const kept of await cache.keys()) {
    if (!keys.some((key) => new URL(key, location).href === kept.url)) await cache.delete(kept);
  }
  for (const key of listed.map(tripKey)) {
    if (Date.now() - (await cache.match(key))?.headers.get("Saved") < TRIP_FRESH) continue;
    const other = await fetch(key);
    if (other.ok && !other.redirected) await keep(TRIP, key, await other.text(), other, wanted);
  }
}

async function savedTrip(url) {
  const find = (key) => caches.match(key, { cacheName: TRIP });
  const run = url.searchParams.get("run") ?? await (await find("/trip"))?.text();
  return find(tripKey(run));
}

// notice leads to the saved contents of the handbook, where the note with that id shows.
async function notice(id) {
  const contents = await (await caches.open(HANDBOOK)).keys("/handbook", { ignoreSearch: true });
  return contents.length ? Response.redirect(`${contents.at(-1).url}#${id}`, 303) : undefined;
}

// A page that refreshes itself only updates a copy: one left open must not bring it back after a sign-out.
async function fetchTrip(request, opens, event) {
  const asker = person, response = await fetch(request);
  if (response.redirected || response.type === "opaqueredirect" || [401, 403].includes(response.status)) {
    await forgetTrip(); // The session has ended.
  } else if (response.ok && (opens || (await caches.has(TRIP)))) {
    const kept = keepTrips(await response.clone().text(), response, () => asker === person).catch(() => {});
    if (event) event.waitUntil(kept);
    else await kept;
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
  if (url.origin !== location.origin) return;
  if (opens && /^\/(signout|signin|oidc|demo)\b/.test(url.pathname)) {
    // Whether or not the server can be reached, the trip goes.
    const answer = forgetTrip().then(() => fetch(request)).finally(forgetTrip);
    event.respondWith(url.pathname === "/signout" ? orSaved(answer, () => notice("signed_out")) : answer);
  } else if (request.method !== "GET") {
    return;
  } else if (url.pathname === "/trip") {
    // The page's own refreshing never gets the copy: it would pass for live.
    const answer = fetchTrip(request, opens, event);
    event.waitUntil(answer.catch(() => {}));
    event.respondWith(opens ? orSaved(answer, async () => (await savedTrip(url)) ?? notice("trip_unsaved")) : answer);
  } else if (opens && url.pathname === "/") {
    event.respondWith(fetch(request).catch(async () => (await savedTrip(url)) ? Response.redirect("/trip") : Response.redirect("/handbook")));
  } else if (opens && /^\/handbook($|\/[^.]*$)/.test(url.pathname)) {
    event.respondWith(orSaved(fetch(request), () => savedPage(url)));
  } else if (url.pathname.startsWith("/static/")) {
    event.respondWith(caches.match(request, { cacheName: HANDBOOK }).then((kept) => kept ?? fetch(request)));
  } else if (opens) {
    // From the browser's error page a driver has no way back to his orders.
    event.respondWith(fetch(request).catch(async (error) => {
      if (!(await savedTrip(url))) throw error;
      return Response.redirect(url.searchParams.has("run") ? tripKey(url.searchParams.get("run")) : "/trip");
    }));
  }
});

self.addEventListener("message", (event) => event.waitUntil((async () => {
  const { handbook, trip } = event.data;
  if (trip) await fetchTrip(trip, true); // The first visit comes before this worker does.
  await keepHandbook(handbook);
  event.source.postMessage("kept");
})().catch(() => {})));
