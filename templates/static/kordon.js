// Every page works without this script. It keeps pages live, counts deadlines down, and opens forms
// over the page, where no update can reach what is being typed.
"use strict";
(() => {
  const $ = (selector, root = document) => root.querySelector(selector);
  const $$ = (selector, root = document) => [...root.querySelectorAll(selector)];
  const parse = (html) => new DOMParser().parseFromString(html, "text/html");
  const root = document.documentElement;
  const MINUTE = 60000;
  const SILENCE = 5500; // The server speaks every two seconds.
  let skew = 0; // Deadlines go by the server's clock.
  const now = () => Date.now() + skew;

  if (localStorage.theme) root.dataset.theme = localStorage.theme;

  // Clocks and deadlines.

  function span(ms) {
    const minutes = Math.floor(Math.abs(ms) / MINUTE), hours = Math.floor(minutes / 60);
    const { hours: h, minutes: m } = document.body.dataset;
    return hours >= 10 ? `${hours} ${h}` : hours ? `${hours} ${h} ${minutes % 60} ${m}` : `${minutes} ${m}`;
  }

  const timeIn = (timeZone, at) => new Date(at).toLocaleTimeString("en-GB", { timeZone, timeStyle: "short" });
  const dayIn = (timeZone, at) => new Date(at).toLocaleDateString(root.lang, { timeZone, day: "numeric", month: "short" });

  function tick() {
    for (const clock of $$("[data-zone]")) {
      const { zone } = clock.dataset, day = dayIn(zone, now());
      clock.textContent = timeIn(zone, now());
      clock.dataset.day = day === dayIn(document.body.dataset.ownZone, now()) ? "" : day;
    }
    for (const time of $$("main:not(:has([data-past])) time.due")) {
      const left = Date.parse(time.dateTime) - now();
      time.dataset.left = (left < 0 ? "−" : "") + span(left);
      time.dataset.urgency = left < 0 ? "past" : left < 30 * MINUTE ? "soon" : "later";
    }
    for (const time of $$("main:not(:has([data-past])) time.since")) {
      const age = now() - Date.parse(time.dateTime);
      time.dataset.left = span(age);
      time.dataset.urgency = age > 3 * MINUTE ? "past" : age > MINUTE ? "soon" : "later";
    }
  }

  // Updating a page in place. Nodes are kept wherever they can be, so focus and typing survive; a
  // button or link is known by what it does, so one never turns into another.

  const keyOf = (n) => n.nodeName + (n.nodeType === 1 ? n.id || n.getAttribute("formaction") || n.getAttribute("href") || n.name || "" : "");

  function morph(old, fresh) {
    if (old.nodeType !== 1) {
      if (old.data !== fresh.data) old.data = fresh.data;
      return;
    }
    if (old.isEqualNode(fresh) || old.matches("textarea, select, input:not([type=hidden])")) return;
    for (const name of new Set([...old.getAttributeNames(), ...fresh.getAttributeNames()])) {
      if (name === "open" || name === "style" || old.getAttribute(name) === fresh.getAttribute(name)) continue;
      if (fresh.hasAttribute(name)) old.setAttribute(name, fresh.getAttribute(name));
      else old.removeAttribute(name);
    }
    const spare = Map.groupBy([...old.childNodes], keyOf);
    const wanted = [...fresh.childNodes].map((child) => {
      const kept = spare.get(keyOf(child))?.shift();
      if (kept) morph(kept, child);
      return kept ?? child;
    });
    for (const unused of [...spare.values()].flat()) if (!unused.matches?.(".unsent")) unused.remove(); // Being back online has not sent it.
    wanted.forEach((child, i) => child === old.childNodes[i] || old.insertBefore(child, old.childNodes[i] ?? null));
  }

  const pointer = { x: -1, y: -1 };
  let pinned = null; // The entry that is held still under the pointer.
  let deafUntil = 0; // A click this soon was meant for what was there before.
  const controlAtPointer = () => document.elementFromPoint(pointer.x, pointer.y)?.closest("main :is(button, a, summary)");

  function unpin() {
    pinned?.classList.remove("pinned");
    pinned?.removeAttribute("style");
    pinned = null;
  }

  const seqOf = (page) => Number($("#board", page)?.dataset.seq);

  // An earlier board is dropped if the stream has overtaken it. If it was asked for while the later one
  // was shown, the server has lost entries, and what it has now is the truth.
  function update(fresh, askedAt) {
    if (seqOf(fresh) < seqOf(document) && seqOf(document) !== askedAt) $("#board", fresh).remove();
    const control = controlAtPointer(), place = control?.getBoundingClientRect(), focus = document.activeElement;
    const entry = control?.closest("li, tr, .card") ?? control;
    unpin();
    for (const box of $$("[data-read-first]", fresh)) box.removeAttribute("checked"); // A row that is new has not been read.
    for (const region of $$("[data-live], #do")) {
      const next = fresh.getElementById(region.id);
      if (next) morph(region, next);
    }
    tick();
    if (focus !== document.activeElement && focus?.isConnected) focus.focus({ preventScroll: true });
    if (control?.isConnected) {
      const { x, y } = control.getBoundingClientRect();
      if (x !== place.x || y !== place.y) {
        pinned = entry;
        pinned.classList.add("pinned");
        pinned.style.translate = `${place.x - x}px ${place.y - y}px`;
      }
    }
    if (controlAtPointer() !== control) deafUntil = Date.now() + 800;
  }

  // What waits for a decision: a count in the tab's title, and a chime.

  const closed = () => $("#site-notice[data-closed]"); // Nobody can answer here.
  let waiting = null, chimed = 0, audio;
  const told = new Set();

  function chime() {
    chimed = Date.now();
    if (localStorage.muted) return;
    audio ??= new AudioContext();
    audio.resume();
    if (audio.state !== "running") return; // The browser allows no sound before the first click.
    [660, 880].forEach((pitch, i) => {
      const tone = new OscillatorNode(audio, { frequency: pitch }), gain = new GainNode(audio, { gain: 0.15 });
      tone.connect(gain).connect(audio.destination);
      tone.start(audio.currentTime + i * 0.2);
      tone.stop(audio.currentTime + i * 0.2 + 0.16);
    });
  }

  function count(ids) {
    const badge = $("#waiting-count");
    if (!badge) return;
    const fresh = waiting && ids.some((id) => !waiting.includes(id));
    const nagging = ids.length && $("[data-waiting] time.since[data-urgency=past]") && Date.now() - chimed > MINUTE;
    if (fresh || nagging) chime();
    waiting = ids;
    document.title = (ids.length ? `(${ids.length}) ` : "") + document.title.replace(/^\(\d+\) /, "");
    badge.hidden = !ids.length || Boolean($("#waiting"));
    $("b", badge).textContent = ids.length;
  }

  function tellSeen() {
    if (document.hidden) return;
    for (const { dataset: { seen } } of $$("[data-seen]")) {
      if (!told.has(seen)) send(seen, $("#do")).then(() => told.add(seen), () => {});
    }
  }

  function readBoard() {
    if (closed()) return count([]);
    if ("answers" in document.body.dataset) count($$("[data-waiting]").map((item) => item.dataset.waiting));
    tellSeen();
  }

  // Staying live.

  let heard = Date.now(), behind = false, head = null, refreshing = false, again = false;

  async function refresh() {
    if (refreshing) return void (again = true);
    refreshing = true;
    try {
      const get = async (url) => {
        const response = await fetch(url, { headers: { "X-Kordon": "refresh" }, signal: AbortSignal.timeout(SILENCE) });
        if (response.redirected) location.reload(); // He has been signed out.
        if (!response.ok) throw new Error(response.statusText);
        return response.text();
      };
      const shown = seqOf(document);
      if ($("[data-live]")) update(parse(await get(location.href)), shown);
      if ($("#waiting")) readBoard();
      else if ("answers" in document.body.dataset) count(closed() ? [] : JSON.parse(await get("/waiting")));
      behind = false;
    } catch {
      behind = true;
    }
    refreshing = false;
    if (again) {
      again = false;
      refresh();
    }
  }

  function hear({ type, data }) {
    $("[data-down]").hidden = type !== "down";
    if (type !== "head") return;
    const { seq, now, standing = "" } = JSON.parse(data), wasLost = Date.now() - heard > SILENCE;
    skew = now - Date.now();
    if (!behind) heard = Date.now();
    if ((seq !== head && !(seqOf(document) >= seq)) || seq < head || behind || wasLost) refresh();
    head = seq;
    if (standing !== $("#site-notice").dataset.digest) refreshStanding();
  }

  // If this fails, the next heartbeat asks again.
  async function refreshStanding() {
    const response = await fetch(`/standing?in=${root.lang}`, { signal: AbortSignal.timeout(SILENCE) }).catch(() => null);
    const fresh = response?.ok && $("#site-notice", parse(await response.text()));
    if (!fresh) return;
    const kind = ({ dataset }) => `${dataset.closed} ${dataset.outdated}`, changed = kind(fresh) !== kind($("#site-notice"));
    morph($("#site-notice"), fresh);
    if (changed) refresh(); // The page words an outdated state differently.
  }

  function watch() {
    const lost = Date.now() - heard > SILENCE, banner = $("#not-live");
    if (lost && banner.hidden) $("b span", banner).textContent = timeIn(document.body.dataset.ownZone, heard + skew);
    banner.hidden = !lost;
    root.classList.toggle("stale", lost);
  }

  // A browser allows six connections to a host, so one tab listens for all of them.
  function listen() {
    const tabs = new BroadcastChannel("kordon");
    tabs.onmessage = (message) => hear(message.data);
    const lead = () => new Promise(() => {
      let stream, last = 0;
      const connect = () => {
        if (Date.now() - last < SILENCE - 1000) return;
        if (stream?.readyState === EventSource.CLOSED) refresh(); // Turned away: find out why.
        stream?.close();
        last = Date.now();
        stream = new EventSource($("#board[data-own]") ? `/events?board=${root.lang}` : "/events");
        stream.addEventListener("board", ({ data }) => {
          update(parse(data));
          readBoard();
        });
        for (const type of ["head", "down"]) {
          stream.addEventListener(type, ({ data }) => {
            last = Date.now();
            hear({ type, data });
            tabs.postMessage({ type, data });
          });
        }
      };
      connect();
      setInterval(connect, 1000);
    });
    if (navigator.locks) navigator.locks.request("kordon-events", lead);
    else lead();
    setInterval(watch, 500);
    setInterval(refresh, 30000); // Time alone changes what can be done.
    document.addEventListener("visibilitychange", tellSeen);
  }

  // Commands.

  let toasting;
  function toast(text) {
    $("#toast").textContent = text;
    clearTimeout(toasting);
    toasting = setTimeout(() => ($("#toast").textContent = ""), 4000);
  }

  // What a command warned of stays until it is closed or another is given. It is stored, since the page may change first.
  function warn(text = sessionStorage.warning ?? "") {
    sessionStorage.warning = $("#warning span").textContent = text;
    $("#warning").hidden = !text;
  }

  function show(html) {
    const dialog = $("#dialog"), form = $("#command", parse(html));
    if (!form) return location.reload();
    if ($("main #command")) $("main #command").replaceWith(form);
    else {
      dialog.replaceChildren(form);
      if (!dialog.open) dialog.showModal();
    }
    const first = $("[aria-invalid]:not(fieldset), [aria-invalid] input", form) ?? $(".fields :is(input, select, textarea)", form);
    (first?.checkVisibility() ? first : $("[data-close]", form)).focus();
  }

  const send = (url, form, button) => fetch(url, {
    method: "POST", body: new URLSearchParams(new FormData(form, button)), headers: { "X-Kordon": "script" },
    signal: AbortSignal.timeout(20000),
  });

  async function submit(event) {
    const form = event.target, button = event.submitter;
    if (!("command" in form.dataset)) return;
    event.preventDefault();
    if (form.ariaBusy) return;
    form.ariaBusy = "true";
    $(".unsent", form)?.remove();
    const step = [button?.closest(".actions.tracks")?.ariaLabel, button?.textContent].filter(Boolean).join(" "); // A track's button has only its number.
    try {
      const response = await send(button?.getAttribute("formaction") ?? form.getAttribute("action"), form, button);
      if (response.status !== 204) {
        show(await response.text());
        return await refresh(); // For a new key: under the old one, the refusal would only be repeated.
      }
      warn(decodeURIComponent(response.headers.get("X-Warning") ?? ""));
      const next = response.headers.get("X-Then") ?? (form.matches("main #command") && form.elements._back.value);
      const printed = next && next.endsWith("/pdf") && open(next); // Beside the page, unless the browser forbids it.
      if (next && !printed) return location.assign(next);
      $("#dialog").close();
      toast(`${document.body.dataset.done} ${step}`);
      if (!$("[data-live]")) return location.reload();
      button?.closest("details.menu, [data-unsent] > details")?.removeAttribute("open");
      if (form.dataset.unsent) form.reset();
      await refresh();
    } catch {
      // The same form has the same key, so sending it again cannot do it twice.
      const note = Object.assign(document.createElement("p"), { className: "note alarm unsent", role: "alert", textContent: form.dataset.unsent ?? document.body.dataset.unsent });
      if (form.id === "do") toast(note.textContent);
      else form.append(note);
    } finally {
      form.ariaBusy = null;
    }
  }

  async function click(event) {
    const control = event.target.closest("button, a");
    for (const menu of $$("details.menu[open]")) if (!menu.contains(event.target) || control?.matches("a")) menu.open = false;
    if (!control) return;
    const acts = control.matches("[formaction], [data-ask]");
    if (acts && (event.detail > 1 || (event.detail && Date.now() < deafUntil))) return event.preventDefault();
    if (control.matches("dialog [data-close]")) {
      event.preventDefault();
      $("#dialog").close();
    } else if (control.matches("[data-ask]") && !event.ctrlKey && !event.metaKey && !$("main #command")) {
      event.preventDefault();
      try {
        show(await (await fetch(control.href)).text());
      } catch {
        toast(document.body.dataset.unsent);
      }
    }
  }

  // Alt+1 to Alt+9 go to the next step of each train on the board; Enter takes it.
  function key(event) {
    if (event.key === "Escape") for (const menu of $$("details.menu[open]")) menu.open = false;
    const digit = event.altKey && /^Digit([1-9])$/.exec(event.code);
    const entry = digit && !$("dialog[open]") && $$("[data-keyed]:not(#news *)")[digit[1] - 1];
    if (!entry) return;
    event.preventDefault();
    ($(".primary", entry) ?? entry).focus();
  }

  function settings() {
    const theme = $("#theme"), mute = $("#mute");
    theme.hidden = false;
    theme.onclick = () => {
      const dark = root.dataset.theme ? root.dataset.theme === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
      localStorage.theme = root.dataset.theme = dark ? "light" : "dark";
    };
    if (!mute) return;
    mute.hidden = false;
    mute.ariaPressed = String(Boolean(localStorage.muted));
    mute.onclick = () => {
      localStorage.muted = localStorage.muted ? "" : "yes";
      mute.ariaPressed = String(Boolean(localStorage.muted));
      chime();
    };
  }

  document.addEventListener("DOMContentLoaded", () => {
    settings();
    tick();
    setInterval(tick, 1000);
    const tour = $("#tour");
    if (tour) {
      tour.open = !sessionStorage.toured;
      tour.ontoggle = () => (sessionStorage.toured = tour.open ? "" : "yes");
    }
    document.addEventListener("click", click);
    document.addEventListener("keydown", key);
    if (!("signedIn" in document.body.dataset)) return sessionStorage.removeItem("warning"); // It is not for the next person.
    warn();
    sessionStorage.removeItem("warning"); // It follows to one page only.
    $("#warning button").onclick = () => warn("");
    document.addEventListener("submit", submit);
    // The wish to leave outlasts a sign-out that finds no signal: the next request ends the session.
    $("[data-leaving]").addEventListener("submit", ({ target }) => (document.cookie = target.dataset.leaving));
    document.addEventListener("pointermove", ({ clientX: x, clientY: y, target, pointerType }) => {
      Object.assign(pointer, pointerType === "touch" ? { x: -1, y: -1 } : { x, y }); // A finger does not rest where it left.
      if (pinned && !target.closest?.(".pinned :is(button, a, summary), :is(button, a).pinned")) unpin();
    });
    if ($("#waiting")) readBoard();
    listen();
  });
})();
